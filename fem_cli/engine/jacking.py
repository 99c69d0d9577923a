"""Axial forces of members, and the strokes that bring them to wanted values."""

import numpy as np

from fem_cli.arrays import Floats, Ints
from fem_cli.engine.diagnosis import Stopped
from fem_cli.engine.newton import Point
from fem_cli.engine.structure import Structure
from fem_cli.engine.tangent import Tangent
from fem_cli.errors import listing
from fem_cli.numerics.factor import SingularMatrixError


def axial_forces(structure: Structure, stresses: Floats) -> Floats:
    """The mean along each element: the force that works on its stroke."""
    rows, count = structure.rows, len(structure.model.layout.element_numbers)
    return np.bincount(rows.element + 1, rows.stretch * stresses, count + 1)[1:].astype(float)


def strokes_for(point: Point, jacked: Ints, forces: Floats) -> Floats:
    """To first order, the strokes of these elements that would give them these forces."""
    balance = point.balance
    stance, shape = balance.stance, balance.shape
    structure, rows = stance.structure, stance.structure.rows
    is_jacked = np.isin(rows.element, jacked) & (rows.stretch > 0)
    try:
        # A slack tendon will be taut once it is stressed.
        tangent = Tangent(balance, balance.stresses, 1e-7 * point.ramp.is_limp, taut=is_jacked)
    except SingularMatrixError:
        raise Stopped("the structure is too near a mechanism to be jacked") from None
    response, held = np.zeros((len(jacked), len(jacked))), np.zeros(len(jacked))
    for column, element in enumerate(jacked):
        locked = tangent.rigidity @ (rows.stretch * (rows.element == element))
        motion = tangent.step(-(shape.transposed @ locked), 0 * balance.gaps)
        change = tangent.rigidity @ (shape.matrix @ motion) - locked
        response[:, column] = axial_forces(structure, change)[jacked]
        held[column] = axial_forces(structure, locked)[element]
    left, sizes, right = np.linalg.svd(response / np.sqrt(np.outer(held, held)))
    missing = forces - axial_forces(structure, np.where(is_jacked, balance.trial, 0.0))[jacked]
    shares, is_free = left.T @ (missing / held**0.5), sizes < 1e-9
    # Guys round a mast balance one another, so only some sets of forces can be had.
    if (abs(shares[is_free]) > 1e-3 * np.linalg.norm(forces / held**0.5)).any():
        names = listing(list(stance.model.layout.element_names[jacked]), 5)
        raise Stopped(
            f"{names} cannot be jacked to those forces, for equilibrium fixes them, or ties them "
            "to one another; stress fewer members, or use stroke"
        )
    strokes: Floats = right[~is_free].T @ (shares[~is_free] / sizes[~is_free]) / held**0.5
    return strokes
