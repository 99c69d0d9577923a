"""A growing set of trial vectors, and the best eigenvectors that it holds (Rayleigh-Ritz)."""

import numpy as np

from fem_cli.arrays import Floats
from fem_cli.numerics.pencil import Pencil, dots

_DEPENDENT = 1e-14  # the energy left of a unit vector that adds nothing new
_ORTHOGONAL = 0.02


class Subspace:
    """Its basis is nearly orthonormal in the energy x' S x; `_gram` holds the rest."""

    def __init__(self, pencil: Pencil, capacity: int) -> None:
        self._pencil, self.capacity, self.size = pencil, capacity, 0
        self._basis = np.empty((capacity, pencil.other.shape[0]))
        self._gram, self._projected = np.zeros((2, capacity, capacity))

    def add(self, block: Floats) -> int:
        """Takes what is new in (unknowns, n) vectors, and says how many that is."""
        pencil, basis = self._pencil, self._basis[: self.size]
        block = np.ascontiguousarray(block[:, : self.capacity - self.size])
        for attempt in range(5):
            forces = pencil.forces(block)
            size = np.ones(block.shape[1]) if attempt else np.sqrt(abs(dots(block, forces)))
            size = np.where(size > 0, size, 1.0)
            energies, mix = np.linalg.eigh(block.T @ forces / np.outer(size, size))
            is_new = energies > _DEPENDENT
            if not is_new.any():
                return 0
            mix = mix[:, is_new] / np.sqrt(energies[is_new]) / size[:, None]
            block, forces = block @ mix, forces @ mix
            overlap = basis @ forces
            if np.linalg.norm(overlap) < _ORTHOGONAL and energies[is_new][0] > 1e-8:
                self._append(block, forces, overlap)
                return int(block.shape[1])
            block -= basis.T @ overlap
        return 0

    def ritz(self) -> tuple[Floats, Floats]:
        """The inverses of the roots, greatest first, and their (size, size) coordinates."""
        used = slice(self.size)
        whiten = np.linalg.inv(np.linalg.cholesky(self._gram[used, used]))
        inverses, mix = np.linalg.eigh(whiten @ self._projected[used, used] @ whiten.T)
        return inverses[::-1], whiten.T @ mix[:, ::-1]

    def vectors(self, coordinates: Floats) -> Floats:
        return np.ascontiguousarray((coordinates.T @ self._basis[: self.size]).T)

    def keep(self, count: int) -> None:
        """Shrinks to the best few vectors, to make room."""
        inverses, coordinates = self.ritz()
        count = min(count, self.size)
        self._basis[:count] = coordinates[:, :count].T @ self._basis[: self.size]
        self._gram[:count, :count] = np.eye(count)
        self._projected[:count, :count] = np.diag(inverses[:count])
        self.size = count

    def _append(self, block: Floats, forces: Floats, overlap: Floats) -> None:
        new = slice(self.size, self.size + block.shape[1])
        self._basis[new], self.size = block.T, new.stop
        gram = np.vstack([overlap, block.T @ forces])
        projected = self._basis[: self.size] @ (self._pencil.other @ block)
        for matrix, columns in ((self._gram, gram), (self._projected, projected)):
            matrix[: self.size, new], matrix[new, : self.size] = columns, columns.T
