"""Many polynomials at once. The last axis holds the coefficients of 1, t, t^2, ... for t 0 to 1."""

from functools import cache
from math import comb

import numpy as np

from fem_cli.arrays import Floats, Ints

_MOST_HALVINGS = 24


def evaluate(polynomials: Floats, t: Floats | float) -> Floats:
    value: Floats = polynomials[..., -1] + np.zeros_like(t)
    for power in range(polynomials.shape[-1] - 2, -1, -1):
        value = value * t + polynomials[..., power]
    return value


def derivative(polynomials: Floats) -> Floats:
    if polynomials.shape[-1] == 1:
        return np.zeros_like(polynomials)
    return polynomials[..., 1:] * np.arange(1, polynomials.shape[-1])


def product(first: Floats, second: Floats) -> Floats:
    terms = second.shape[-1]
    shape = np.broadcast_shapes(first.shape[:-1], second.shape[:-1])
    result = np.zeros((*shape, first.shape[-1] + terms - 1))
    for power in range(first.shape[-1]):
        result[..., power : power + terms] += first[..., power, None] * second
    return result


def total(*polynomials: Floats) -> Floats:
    shape = np.broadcast_shapes(*(each.shape[:-1] for each in polynomials))
    result = np.zeros((*shape, max(each.shape[-1] for each in polynomials)))
    for each in polynomials:
        result[..., : each.shape[-1]] += each
    return result


def trimmed(polynomials: Floats) -> Floats:
    """Without the highest powers that none of them has."""
    is_used = polynomials.any(axis=tuple(range(polynomials.ndim - 1)))
    return polynomials[..., : np.flatnonzero(is_used).max(initial=0) + 1]


def sign_changes(polynomials: Floats) -> tuple[Ints, Floats]:
    """Which of (n, terms) polynomials, and where, for every change of sign inside 0 to 1.

    Further points may be listed. A polynomial has no more roots in an interval than its Bernstein
    coefficients have changes of sign, so intervals are halved until each holds one at most.
    """
    polynomials = trimmed(polynomials)
    to_bernstein, to_left, to_right = _bernstein_matrices(polynomials.shape[1] - 1)
    owner, low, width = np.arange(len(polynomials)), np.zeros(len(polynomials)), 1.0
    control = polynomials @ to_bernstein
    owners: list[Ints] = [owner[:0]]
    places: list[Floats] = [low[:0]]
    for _ in range(_MOST_HALVINGS):
        changes = np.count_nonzero(np.diff(control > 0, axis=1), axis=1)
        # A zero at an end is no use as one side of a bracket.
        is_single = (changes == 1) & (control[:, 0] != 0) & (control[:, -1] != 0)
        single = polynomials[owner[is_single]]
        places.append(_root(single, low[is_single], width, control[is_single, 0] > 0))
        is_open = ~is_single & (control.max(axis=1) > 0) & (control.min(axis=1) < 0)
        owners += [owner[is_single], owner[is_open]]
        width /= 2
        owner, low, control = owner[is_open], low[is_open], control[is_open]
        places.append(low + width)
        if not len(owner):
            break
        owner, low = np.tile(owner, 2), np.concatenate([low, low + width])
        control = np.vstack([control @ to_left, control @ to_right])
    return np.concatenate(owners), np.concatenate(places)


def _root(polynomials: Floats, low: Floats, width: float, falls: np.ndarray) -> Floats:
    """The one root in each interval: Newton's method, which bisects if it leaves the bracket."""
    slopes, high = derivative(polynomials), low + width
    roots, active = low + width / 2, np.arange(len(low))
    for _ in range(60):
        t = roots[active]
        value = evaluate(polynomials[active], t)
        is_before = (value > 0) == falls[active]
        low, high = np.where(is_before, t, low), np.where(is_before, high, t)
        with np.errstate(all="ignore"):
            newton = t - value / evaluate(slopes[active], t)
        roots[active] = np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
        moves = abs(roots[active] - t) > 1e-13
        active, low, high = active[moves], low[moves], high[moves]
        if not len(active):
            break
    return roots


@cache
def _bernstein_matrices(degree: int) -> tuple[Floats, Floats, Floats]:
    """From powers to Bernstein coefficients, and from those to each half's (de Casteljau)."""
    terms = range(degree + 1)
    binomial = np.array([[float(comb(j, i)) for j in terms] for i in terms])
    left = binomial / 2.0 ** np.arange(degree + 1)
    return binomial / binomial[:, -1:], left, left[::-1, ::-1]


def ranges(polynomials: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest value of each, from 0 to 1."""
    flat = polynomials.reshape(-1, polynomials.shape[-1])
    ends = flat[:, 0], flat.sum(axis=1)
    low, high = np.minimum(*ends), np.maximum(*ends)
    owner, t = sign_changes(derivative(flat))
    np.minimum.at(low, owner, evaluate(flat[owner], t))
    np.maximum.at(high, owner, evaluate(flat[owner], t))
    return low.reshape(polynomials.shape[:-1]), high.reshape(polynomials.shape[:-1])


def restricted(polynomials: Floats, start: Floats, end: Floats) -> Floats:
    """(n, terms) polynomials between two values of t each, with that stretch as their 0 to 1."""
    line, result = np.column_stack([start, end - start]), polynomials[:, -1:]
    for power in range(polynomials.shape[1] - 2, -1, -1):
        result = total(product(line, result), polynomials[:, power, None])
    return result
