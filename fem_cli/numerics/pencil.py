"""The matrices of an eigenproblem S x = root A x."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem_cli.arrays import Floats, Ints, Sparse, diagonal
from fem_cli.numerics.factor import Factor, SingularMatrixError, Solver, factorise, rough_solver


@dataclass(frozen=True, eq=False)
class Pencil:
    """S = B' D B + `extra` is positive definite. A may be singular or indefinite."""

    deformation: Sparse  # B
    rigidity: Sparse  # D
    extra: Sparse
    other: Sparse  # A
    clusters: Ints

    @cached_property
    def stiffness(self) -> Sparse:
        return self._transposed @ (self.rigidity @ self.deformation) + self.extra

    def forces(self, vectors: Floats) -> Floats:
        """S @ vectors, by way of the deformations, which keeps digits that S itself has lost."""
        forces: Floats = self._transposed @ (self.rigidity @ (self.deformation @ vectors))
        return forces + self.extra @ vectors if self.extra.nnz else forces

    def quick_solver(self) -> Solver | None:
        """A rough solver of S, if it proves good enough. That also shows S to be regular."""
        solve = rough_solver(self.stiffness, self.clusters)
        if solve is None:
            return None
        # Refinement must wipe out a random error. Its part along a null vector would stay.
        weight = self.stiffness.diagonal()[:, None] ** 0.5
        error = np.random.default_rng(0).standard_normal(weight.shape) / weight
        for _ in range(6):
            error = error - solve(self.forces(error))
            if np.linalg.norm(weight * error) < 1e-6:
                return solve
        return None

    def shifted(self, shift: float) -> "Shifted":
        """S - shift A, factorised. A shift that falls on a root is moved off it."""
        for nudge in (0.0, 1e-9, 1e-7, 1e-5):
            moved = shift * (1 - nudge)
            scale = (self.stiffness.diagonal() + abs(moved * self.other.diagonal())) ** -0.5
            matrix = diagonal(scale) @ (self.stiffness - moved * self.other) @ diagonal(scale)
            try:
                return Shifted(moved, factorise(matrix, self.clusters, definite=False), scale)
            except SingularMatrixError:
                continue
        raise SingularMatrixError("no shift can be factorised")

    @cached_property
    def _transposed(self) -> Sparse:
        return self.deformation.T.tocsr()


@dataclass(frozen=True)
class Shifted:
    shift: float
    factor: Factor
    scale: Floats

    @property
    def roots_below(self) -> int:
        """How many roots lie between 0 and the shift: the Sturm count."""
        return self.factor.negative_pivots()

    def solve(self, right: Floats) -> Floats:
        return self.scale[:, None] * self.factor.solve(self.scale[:, None] * right)


def dots(first: Floats, second: Floats) -> Floats:
    """Column by column."""
    products: Floats = np.einsum("ij,ij->j", first, second)
    return products
