"""Joins straight walls into a network, splitting them wherever they meet or cross."""

from dataclasses import dataclass

import numpy as np

from fem_cli.arrays import Floats, Ints
from fem_cli.numerics.neighbours import components
from fem_cli.sections.section import SectionError


@dataclass(frozen=True)
class Midline:
    points: Floats  # (points, 2): y and z
    walls: Ints  # (walls, 2): the points at their ends
    thickness: Floats


def cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def join_walls(ends: Floats, thickness: Floats) -> Midline:
    """`ends` is (walls, 2, 2). Points closer than a hundredth of the thinnest wall are one."""
    tolerance = min(0.01 * thickness.min(), 1e-4 * np.ptp(ends.reshape(-1, 2), axis=0).max())
    real = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) > tolerance
    if not real.any():
        raise SectionError("the walls have no length; give each two different points")
    ends, thickness = ends[real], thickness[real]
    points = np.concatenate([ends.reshape(-1, 2), _crossings(ends)])
    same = np.linalg.norm(points[:, None] - points, axis=2) <= tolerance
    points = points[same.argmax(axis=1) == np.arange(len(points))]

    walls, thicknesses = [], []
    for (start, end), t in zip(ends, thickness, strict=True):
        length = np.linalg.norm(end - start)
        direction = (end - start) / length
        along, off = (points - start) @ direction, cross(direction, points - start)
        on_wall = (abs(off) <= tolerance) & (along >= -tolerance) & (along <= length + tolerance)
        chain = np.flatnonzero(on_wall)[np.argsort(along[on_wall])]
        walls.append(np.column_stack([chain[:-1], chain[1:]]))
        thicknesses.append(np.full(len(chain) - 1, t))
    joined = np.concatenate(walls)
    parts = len(set(components(joined.T, len(points))))
    if parts > 1:
        raise SectionError(f"the walls fall into {parts} parts; extend their mid-lines to meet")
    return Midline(points, joined, np.concatenate(thicknesses))


def _crossings(ends: Floats) -> Floats:
    start, run = ends[:, 0], ends[:, 1] - ends[:, 0]
    first, second = np.triu_indices(len(ends), 1)
    gap, turn = start[second] - start[first], cross(run[first], run[second])
    lengths = np.linalg.norm(run, axis=1)
    turn = np.where(abs(turn) > 1e-9 * lengths[first] * lengths[second], turn, np.inf)
    on_first, on_second = cross(gap, run[second]) / turn, cross(gap, run[first]) / turn
    inside = (on_first > 0) & (on_first < 1) & (on_second > 0) & (on_second < 1)
    crossings: Floats = (start[first] + on_first[:, None] * run[first])[inside]
    return crossings
