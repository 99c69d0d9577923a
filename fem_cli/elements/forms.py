"""What eigenanalyses ask of elements, and what they get back."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import scipy.sparse as sp

from fem_cli.arrays import Flags, Floats, Ints, Sparse, block_diagonal, diagonal_join


@dataclass(frozen=True)
class Division:
    """How finely an analysis wants elements divided. A group's own `divisions` comes first."""

    counts: Ints  # segments, for every element of the model
    cuts: Floats | None = None  # (n, 2): elements, and fractions at which a segment should end


@dataclass(frozen=True)
class Form:
    """The matrix Q' W Q, kept in parts so that its energy can be shared out among elements."""

    motion: Sparse  # Q: (rows, freedoms)
    weight: Sparse  # W
    element: Ints  # of each row; -1 for what belongs to none

    @classmethod
    def of_blocks(cls, motion: Sparse, blocks: Floats, element: Ints) -> "Form":
        """With (n, r, r) blocks along the diagonal of W, each belonging to one element."""
        return cls(motion, block_diagonal(blocks), np.repeat(element, blocks.shape[1]))

    @classmethod
    def joined(cls, forms: Sequence["Form"]) -> "Form":
        """The sum of forms on the same freedoms."""
        return cls(
            sp.vstack([form.motion for form in forms], format="csr"),
            diagonal_join([form.weight for form in forms]),
            np.concatenate([form.element for form in forms]),
        )

    @property
    def matrix(self) -> Sparse:
        return self.motion.T.tocsr() @ (self.weight @ self.motion)

    def energies(self, vectors: Floats, elements: int) -> Floats:
        """The (elements, n) values of x' Q' W Q x."""
        motion = self.motion @ vectors
        energies = np.zeros((elements + 1, vectors.shape[1]))
        np.add.at(energies, self.element, motion * (self.weight @ motion))
        return energies[:-1]


class Effects(Enum):
    """What the geometric stiffness takes in."""

    ALL = auto()
    FLEXURAL = auto()  # axial force alone
    CHORD = auto()  # the mean axial force of each segment, on the turning of its chord alone
    CHORD_BOUND = auto()  # the same with the greatest compression in each segment


@dataclass(frozen=True)
class AddedMass:
    """Mass on members beyond their own, such as loads stand for. Places are fractions."""

    element: Ints
    extent: Floats  # (rows, 2)
    spread: Floats  # (rows, 2): mass per length at those places
    position: Floats
    point: Floats

    @classmethod
    def none(cls) -> "AddedMass":
        pairs, singles = np.zeros((0, 2)), np.zeros(0)
        return cls(np.zeros(0, dtype=np.intp), pairs, pairs, singles, singles)


@dataclass(frozen=True)
class Struts:
    """What a buckling report says of members."""

    element: Ints
    length: Floats
    compression: Floats  # the greatest along each
    moments: Floats  # (members, 2): the greatest My and Mz, in size
    rigidity: Floats  # (members, 2): E Iy and E Iz, or the principal ones nearest them; 0 unknown
    polar_radius: Floats
    stays_straight: Flags
    warping_left_out: Flags  # its section may have an Iw that the deck does not bring in

    @classmethod
    def none(cls) -> "Struts":
        singles, pairs, flags = np.zeros(0), np.zeros((0, 2)), np.zeros(0, dtype=bool)
        return cls(
            np.zeros(0, dtype=np.intp), singles, singles, pairs, pairs, singles, flags, flags
        )


class Prestress(ABC):
    """The forces that a block carries before it buckles or vibrates."""

    @abstractmethod
    def segments_needed(self, effects: Effects) -> Floats:
        """For each element, were these forces critical; 0 if the deck fixes the number."""

    @abstractmethod
    def may_buckle_within(self, effects: Effects) -> Flags:
        """The elements in which more segments may bring more modes."""

    @abstractmethod
    def struts(self) -> Struts: ...
