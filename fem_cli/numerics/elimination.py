"""Linear constraints, solved for some unknowns in terms of the others."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from fem_cli.arrays import Floats, Ints, Sparse, diagonal, picker, row_maxima, run_starts, spread

_CANCELLED = 1e-10
_PIVOT_SHARE = 0.3


@dataclass(frozen=True)
class Elimination:
    """Every x = `expand` @ q + `follow` @ g meets the constraints, if `conflicts` @ g is zero.

    q holds the unknowns numbered in `kept`, and g the values that the constraints prescribe.
    """

    expand: Sparse
    follow: Sparse
    conflicts: Sparse
    kept: Ints
    scale: Floats  # what is a comparable size for each of x

    @classmethod
    def unconstrained(cls, scale: Floats, prescribed: int) -> "Elimination":
        size = len(scale)
        follow, conflicts = sp.csr_array((size, prescribed)), sp.csr_array((0, prescribed))
        return cls(diagonal(np.ones(size)), follow, conflicts, np.arange(size), scale)

    def constrained(self, left: Sparse, right: Sparse | None = None) -> "Elimination":
        """With `left` @ x = `right` @ g added. A constraint that repeats others is dropped."""
        if left.shape[0] == 0:
            return self
        size, prescribed = self.expand.shape[1], self.follow.shape[1]
        if right is None:
            right = sp.csr_array((left.shape[0], prescribed))
        # The prescribed values ride along as further columns, which are never pivots.
        whole = sp.hstack([self.expand, self.follow], format="csr")
        known = sp.hstack([sp.csr_array((left.shape[0], size)), right], format="csr")
        normal = diagonal(1 / np.maximum(row_maxima(left @ diagonal(self.scale)), 1e-300))
        rows = normal @ (left @ whole - known)
        kept, conflicts = self.kept, [self.conflicts]
        while True:
            weighted = _pruned(rows[:, : len(kept)] @ diagonal(self.scale[kept]))
            is_live = np.diff(weighted.indptr) > 0
            conflicts.append(_pruned(rows[~is_live][:, len(kept) :]))
            if not is_live.any():
                break
            rows, weighted = rows[is_live], weighted[is_live]
            chosen, pivots = _independent_pivots(weighted)
            remaining = np.delete(np.arange(rows.shape[1]), pivots)
            solved = diagonal(-1 / rows[chosen, pivots]) @ rows[chosen][:, remaining]
            step = picker(remaining, rows.shape[1]).T + picker(pivots, rows.shape[1]).T @ solved
            rows = rows[np.delete(np.arange(rows.shape[0]), chosen)] @ step
            whole, kept = whole @ step, np.delete(kept, pivots)
        found = sp.vstack(conflicts, format="csr")
        found = found[np.diff(found.indptr) > 0]
        return Elimination(whole[:, : len(kept)], whole[:, len(kept) :], found, kept, self.scale)


def _pruned(matrix: Sparse) -> Sparse:
    matrix = sp.csr_array(matrix, copy=True)
    matrix.data[abs(matrix.data) < _CANCELLED] = 0
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return matrix


def _independent_pivots(rows: Sparse) -> tuple[Ints, Ints]:
    """Rows and their pivot columns, such that no chosen row holds another's pivot."""
    count, width = rows.shape
    row, column = spread(np.diff(rows.indptr))[0], rows.indices
    is_small = abs(rows.data) < _PIVOT_SHARE * row_maxima(rows)[row]
    # The least shared of a row's large entries makes the least fill.
    sharing = np.bincount(column, minlength=width)[column]
    pivot = column[np.lexsort((-column, sharing, is_small, row))[run_starts(row)]]

    # Rows compete by a shuffled rank, so that a chain of n ties takes about log n rounds.
    rank = np.random.default_rng(0).permutation(count)
    best = np.full(width, -1)
    np.maximum.at(best, column, rank[row])
    wins = best[pivot] == rank
    is_taken = np.zeros(width, dtype=bool)
    is_taken[pivot[wins]] = True
    wins[row[is_taken[column] & (column != pivot[row])]] = False
    return np.flatnonzero(wins), pivot[wins]
