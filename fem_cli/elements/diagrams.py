"""Results along elements, as piecewise polynomials."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from fem_cli.arrays import Flags, Floats, Ints
from fem_cli.numerics.polynomials import derivative, evaluate, product, total

_SAME_PLACE = 1e-9


@dataclass(frozen=True)
class FibreStress:
    """The normal stress `axial + y per_y + z per_z + omega per_omega`."""

    axial: Floats  # (pieces, cases, terms), as are the next three
    per_y: Floats
    per_z: Floats
    per_omega: Floats
    fibres: Floats  # (pieces, fibres, 3): y, z and omega
    radius: Floats  # (pieces,): of a round section, else 0
    is_known: Flags  # (elements,)

    def range_at(self, piece: Ints, case: Ints, t: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest stress on the section."""
        terms = (self.axial, self.per_y, self.per_z, self.per_omega)
        axial, per_y, per_z, per_omega = (evaluate(term[piece, case], t) for term in terms)
        y, z, omega = np.moveaxis(self.fibres[piece], -1, 0)
        bending = y * per_y[..., None] + z * per_z[..., None] + omega * per_omega[..., None]
        rim = self.radius[piece] * np.hypot(per_y, per_z)
        return axial + bending.min(axis=-1) - rim, axial + bending.max(axis=-1) + rim

    def slopes(self) -> Iterator[Floats]:
        """Polynomials, one of which changes sign wherever the stress peaks."""
        axial, per_y, per_z = self.axial, self.per_y, self.per_z
        for y, z, omega in self.fibres.transpose(1, 2, 0)[..., None, None]:
            yield derivative(total(axial, y * per_y, z * per_z, omega * self.per_omega))
        if self.radius.any():
            square = self.radius[:, None, None] ** 2 * total(
                product(per_y, per_y), product(per_z, per_z)
            )
            # (axial +- sqrt(square))' = 0, squared. Without axial load its roots are double.
            rate, half = derivative(axial), derivative(square) / 2
            yield half
            yield total(product(product(rate, rate), square), -product(half, half))


@dataclass(frozen=True)
class Diagrams:
    """Pieces lie in order along each element, and each has its own coordinate t from 0 to 1."""

    elements: Ints  # their numbers in the model
    owner: Ints  # (pieces,): a place in `elements`
    extent: Floats  # (pieces, 2): fractions of the element's length
    curves: Mapping[str, Floats]  # (pieces, cases, terms); a result that is absent is zero
    stress: FibreStress | None = None

    def locate(self, fractions: Floats) -> tuple[Ints, Floats]:
        """The (elements, fractions) pieces and t. At a jump, the side before it; at 0, after."""
        owner = np.arange(len(self.elements))[:, None]
        before = np.maximum(fractions - _SAME_PLACE, _SAME_PLACE)
        piece = np.searchsorted(self.owner + self.extent[:, 0] / 2, owner + before / 2) - 1
        start, end = self.extent[piece, 0], self.extent[piece, 1]
        return piece, np.clip((fractions - start) / (end - start), 0.0, 1.0)
