"""Lets a structure whose bracing has gone slack lean over until some of it is taut again.

Its tangent is then indefinite, and Newton's method would climb to the upright, unstable state.
"""

from collections.abc import Callable

import numpy as np

from fem_cli.arrays import Floats
from fem_cli.engine.balance import Balance
from fem_cli.engine.tangent import Tangent

_FIRST, _FURTHEST = 1e-7, 0.1  # of the model's size


def leaned(tangent: Tangent, moved: Callable[[Floats], Balance]) -> Balance | None:
    """Just past where the energy stops falling; None if no slack member would ever stop it."""
    balance = tangent.balance
    if not balance.is_slack.any() or (way := _way_down(tangent)) is None:
        return None
    low, high = 0.0, _FIRST
    while not _is_caught(after := moved(high * way), balance, way):
        low, high = high, 3 * high
        if high > _FURTHEST:
            return None
    for _ in range(4):
        middle = (low + high) / 2
        if _is_caught(nearer := moved(middle * way), balance, way):
            high, after = middle, nearer
        else:
            low = middle
    return after


def _is_caught(after: Balance, before: Balance, way: Floats) -> bool:
    return bool(way @ after.unbalanced > 0 and (before.is_slack & ~after.is_slack).any())


def _way_down(tangent: Tangent) -> Floats | None:
    """A motion of negative stiffness that only slack members would resist, with a size of 1."""
    balance, scale = tangent.balance, tangent.balance.stance.scale
    braced = Tangent(balance, balance.stresses, 0.0, taut=balance.is_slack)
    if braced.unstable_modes:
        return None
    still, bracing = 0 * balance.gaps, braced.matrix - tangent.matrix
    # The way that the loads already push; a little chance breaks a perfect symmetry.
    chance = np.random.default_rng(0).standard_normal(len(scale)) / scale
    way = braced.step(balance.unbalanced + 1e-10 * balance.scales[0] * chance, still)
    for _ in range(30):
        way = braced.step(-(bracing @ way), still)
        way /= max(abs(way / scale).max(), 1e-300)
        if way @ (tangent.matrix @ way) < 0:
            return -way if way @ balance.unbalanced > 0 else way
    return None
