"""The vectors that a sparse matrix takes to zero."""

import numpy as np
import scipy.sparse as sp

from fem_cli.arrays import Floats, Ints, Sparse, diagonal, spread, stack_rows
from fem_cli.numerics.factor import factorise
from fem_cli.numerics.neighbours import components

_SHIFT = 1e-13


def some_null_vectors(matrix: Sparse, clusters: Ints, most: int, tolerance: float) -> Floats:
    """Up to `most` orthonormal columns v with |matrix @ v| under `tolerance`.

    Rows should be of about unit size. With more null vectors than that, these are a random mix of
    all, so every unknown that can move does.
    """
    size = matrix.shape[1]
    normal = sp.csr_array(matrix.T @ matrix)
    factor = factorise(normal + diagonal(_SHIFT * np.maximum(normal.diagonal(), 1.0)), clusters)
    vectors = np.random.default_rng(0).standard_normal((size, min(size, most + 4)))
    for _ in range(8):
        # Inverse iteration, written as a correction so that the rounding in `normal` drops out.
        vectors = np.linalg.qr(vectors - factor.solve(matrix.T @ (matrix @ vectors)))[0]
    padding = np.zeros((vectors.shape[1], vectors.shape[1]))
    _, strain, mix = np.linalg.svd(np.vstack([matrix @ vectors, padding]), full_matrices=False)
    null: Floats = vectors @ mix[strain < tolerance][-most:].T
    return null


def local_null_vectors(matrix: Sparse, tolerance: float) -> Sparse:
    """All null vectors, as rows, of a matrix whose columns are coupled only in small clusters."""
    normal = sp.csr_array(matrix.T @ matrix)
    size = normal.shape[0]
    cluster = np.unique(components(np.array(normal.nonzero()), size), return_inverse=True)[1]
    order, sizes = np.argsort(cluster, kind="stable"), np.bincount(cluster)
    place = np.empty(size, dtype=np.intp)
    place[order] = spread(sizes)[1]
    found = [sp.csr_array((0, size))]
    for width in np.unique(sizes):
        columns = order[sizes[cluster[order]] == width].reshape(-1, width)
        entries = normal[columns.ravel()].tocoo()
        blocks = np.zeros((columns.size, width))
        blocks[entries.row, place[entries.col]] = entries.data
        values, vectors = np.linalg.eigh(blocks.reshape(-1, width, width))
        block, which = np.nonzero(values < tolerance**2)
        found.append(stack_rows(vectors[block, :, which][:, None], columns[block], size))
    return sp.vstack(found, format="csr")
