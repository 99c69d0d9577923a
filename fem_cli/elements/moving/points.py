"""Where the points of beams are under large rotations, from their nodes, arms and joints.

A joint first slips along the end's axes, and then turns about z, y and x in that order, as a
Cardan joint does.
"""

from dataclasses import dataclass

import numpy as np

from fem_cli.arrays import Floats, Ints, Sparse, cross_matrices, stack_rows
from fem_cli.elements.axes import swing
from fem_cli.elements.moving.mover import Pose
from fem_cli.freedoms import KINDS, RX, RY, RZ, WARP
from fem_cli.numerics.rotations import turned

_OWN = KINDS  # added to a kind, for the point's own freedom in place of its node's


@dataclass(frozen=True)
class Anchors:
    """How each point was placed when its member was born. Vectors are global."""

    node: Ints  # -1 for an inner point
    columns: Ints  # (points, 2 KINDS): its node's freedoms, then its own; -1 where there is none
    spinner: Ints  # its rotation in the pose: its node's, or its own
    frame: Floats  # (points, 3, 3)
    arm: Floats
    shift: Floats  # from where it is drawn
    motion: Floats  # (points, 2 KINDS): what those freedoms held
    turn: Floats  # (points, 3, 3): what that rotation was


class Points:
    def __init__(self, anchors: Anchors, pose: Pose) -> None:
        self._anchors, self._size = anchors, len(pose.motion)
        motion = np.append(pose.motion, 0.0)[anchors.columns] - anchors.motion
        own, self._is_end = motion[:, _OWN:], anchors.node >= 0
        is_end = self._is_end[:, None, None]
        turn = pose.turns[anchors.spinner] @ anchors.turn.mT
        carrier = np.where(is_end, turn @ anchors.frame, anchors.frame)
        slip = (carrier @ own[:, :3, None])[..., 0]
        self._arm = ((turn @ anchors.arm[..., None])[..., 0] + slip) * self._is_end[:, None]
        self.shift = (
            anchors.shift + motion[:, :3] + np.where(is_end[:, 0], self._arm - anchors.arm, slip)
        )
        self.warp = motion[:, WARP] + own[:, WARP]
        self.frame = np.where(is_end, carrier, carrier @ turn)

        # (points, KINDS, 2 KINDS): the global shift and turn, and the warping, per freedom.
        self._rate = rate = np.tile(np.eye(KINDS), (len(motion), 1, 2))
        rate[:, :3, 3:6] = -cross_matrices(self._arm)
        rate[:, :3, _OWN : _OWN + 3] = rate[:, 3:6, _OWN + 3 : _OWN + 6] = carrier
        for kind in (RZ, RY, RX):
            hinged = np.flatnonzero(self._is_end & (anchors.columns[:, _OWN + kind] >= 0))
            rate[hinged, 3:6, _OWN + kind] = self.frame[hinged, :, kind - 3]
            self.frame[hinged] @= turned(np.outer(own[hinged, kind], np.eye(3)[kind - 3]))
        self.rate = self._on_freedoms(rate, slice(None))

    def hessian(self, forces: Floats) -> Sparse | None:
        """Of the work of constant (points, KINDS) global forces, on arms and in joints."""
        is_jointed = (self._anchors.columns[:, _OWN:] >= 0).any(axis=1) | self._arm.any(axis=1)
        ends = np.flatnonzero(self._is_end & is_jointed)
        if not len(ends):
            return None
        force, moment, rate = forces[ends, :3], forces[ends, 3:6], self._rate[ends]
        blocks = np.zeros((len(ends), 2 * KINDS, 2 * KINDS))
        blocks[:, 3:6, _OWN : _OWN + 3] = -cross_matrices(force) @ rate[:, :3, _OWN : _OWN + 3]
        # Each turn carries the axes of those after it.
        chain = [RX, RY, RZ, _OWN + RZ, _OWN + RY, _OWN + RX]
        axes = rate[:, 3:6, chain]
        carried = np.triu(-axes.mT @ cross_matrices(moment) @ axes / 2, 1)
        carried[:, :3, :3] = 0.0
        blocks[np.ix_(np.arange(len(ends)), np.array(chain), np.array(chain))] += carried
        blocks += blocks.mT.copy()
        blocks[:, 3:6, 3:6] = swing(force, self._arm[ends])
        picked = self._on_freedoms(np.tile(np.eye(2 * KINDS), (len(ends), 1, 1)), ends)
        return picked.T @ self._on_freedoms(blocks, ends)

    def _on_freedoms(self, matrices: Floats, points: Ints | slice) -> Sparse:
        columns = self._anchors.columns[points]
        return stack_rows(matrices * (columns >= 0)[:, None], columns, self._size)
