"""Takes the rigid motion out of segments, by a frame halfway between those of their two ends.

The midway frame and its variation follow Crisfield and Jelenic (1999, Proc. R. Soc. A). Frames
are (n, 3, 3), with the local axes as columns.
"""

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from fem_cli.arrays import Floats, cross_matrices
from fem_cli.numerics.rotations import small_rotation_vectors, turned

# With a the angle between the ends, in powers of a^2: (a / 2 / sin(a / 2) - 1) / a^2, and
# tan(a / 4) / (2 a). Both are good to 1e-9 up to a radian.
_STRETCH = np.array([1 / 24, 7 / 5760, 31 / 967680, 127 / 154828800, 73 / 3503554560])
_LEAN = np.array([1, 1 / 48, 1 / 1920, 17 / 1290240, 31 / 92897280]) / 8

# These pick from the shift and the turn of the first end, then those of the second.
_SHIFT = np.kron([[-1.0, 0.0, 1.0, 0.0]], np.eye(3))
_TURN = np.kron([[0.0, -1.0, 0.0, 1.0]], np.eye(3))
_MEAN_TURN = abs(_TURN) / 2


class Corotated:
    """`gap` is (n, 6): the chord, and the rotation from end to end, both in the `middle` frame.
    `rate` is its (n, 6, 12) derivative by global shifts and turns of the ends."""

    def __init__(self, chord: Floats, first: Floats, last: Floats) -> None:
        self._bend = bend = small_rotation_vectors(first.mT @ last)
        self.middle = first @ turned(bend / 2)
        self._chord = (chord[:, None] @ self.middle)[:, 0]
        self.gap = np.hstack([self._chord, bend])
        self._square = (bend**2).sum(axis=1)[:, None, None]
        cross = cross_matrices(bend)
        self._spin = _MEAN_TURN - polyval(self._square, _LEAN) * cross @ _TURN
        self._unbend = np.eye(3) - polyval(self._square, _STRETCH) * cross @ cross
        self._chord_rate = _SHIFT + cross_matrices(self._chord) @ self._spin
        self.rate = self._global(np.concatenate([self._chord_rate, self._unbend @ _TURN], axis=1))

    def hessian(self, forces: Floats) -> Floats:
        """(n, 12, 12): the second derivative of the work of (n, 6) constant forces on the gap."""
        force, moment, bend = forces[:, :3], forces[:, 3:], self._bend
        couple = np.cross(force, self._chord)
        lean, stretch = polyval(self._square, _LEAN), polyval(self._square, _STRETCH)
        across = np.cross(bend, couple)
        bending = (self._unbend @ moment[..., None])[..., 0] + lean[:, 0] * across

        outer = bend[:, :, None] * moment[:, None]
        inner = np.trace(outer, axis1=1, axis2=2)[:, None, None] * np.eye(3)
        twice = np.cross(bend, np.cross(bend, moment))[..., None]
        by_angle = polyval(self._square, polyder(_LEAN)) * across[..., None]
        by_angle -= polyval(self._square, polyder(_STRETCH)) * twice
        by_bend = 2 * by_angle * bend[:, None] - stretch * (outer + inner - 2 * outer.mT)
        by_bend -= lean * cross_matrices(couple)

        of_couple = cross_matrices(force) @ self._chord_rate
        of_bending = by_bend @ self._unbend @ _TURN + lean * cross_matrices(bend) @ of_couple
        of_force = cross_matrices(force) @ self._spin
        of_first = of_couple / 2 - of_bending - cross_matrices(couple / 2 - bending) @ self._spin
        of_last = of_couple / 2 + of_bending - cross_matrices(couple / 2 + bending) @ self._spin
        local = np.concatenate([of_force, of_first, -of_force, of_last], axis=1)
        whole = self._global(self._global(local).mT)
        return (whole + whole.mT) / 2

    def _global(self, matrices: Floats) -> Floats:
        """From the middle frame to global axes, in the columns."""
        return (matrices.reshape(len(matrices), -1, 3) @ self.middle.mT).reshape(matrices.shape)
