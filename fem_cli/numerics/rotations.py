"""Finite rotations, many at once."""

import numpy as np

from fem_cli.arrays import Floats, cross_matrices


def turned(vectors: Floats) -> Floats:
    """The (n, 3, 3) matrices of rotation vectors, by Rodrigues's formula."""
    cross = cross_matrices(vectors)
    angle = np.linalg.norm(vectors, axis=-1)[..., None, None] / np.pi
    matrices: Floats = (
        np.eye(3) + np.sinc(angle) * cross + np.sinc(angle / 2) ** 2 / 2 * cross @ cross
    )
    return matrices


def small_rotation_vectors(matrices: Floats) -> Floats:
    """For angles well under half a turn, as within a segment."""
    axial = (matrices - matrices.mT)[:, [2, 0, 1], [1, 2, 0]] / 2
    cosine = (np.trace(matrices, axis1=1, axis2=2) - 1) / 2
    angle = np.arctan2(np.linalg.norm(axial, axis=1), cosine)
    vectors: Floats = axial / np.maximum(np.sinc(angle / np.pi), 1e-8)[:, None]
    return vectors


def rotation_vectors(matrices: Floats, near: Floats) -> Floats:
    """Of the vectors that differ by whole turns, those nearest to the (n, 3) given."""
    if not len(matrices):
        return near
    from scipy.spatial.transform import Rotation

    vectors = Rotation.from_matrix(matrices).as_rotvec()
    # After whole turns the matrix says nothing of the axis.
    axis = np.where(np.linalg.norm(vectors, axis=1, keepdims=True) > 1e-7, vectors, near)
    axis /= np.maximum(np.linalg.norm(axis, axis=1, keepdims=True), 1e-300)
    turns = np.round(((near - vectors) * axis).sum(axis=1, keepdims=True) / (2 * np.pi))
    unwound: Floats = vectors + 2 * np.pi * turns * axis
    return unwound


def aligning(old: Floats, new: Floats) -> Floats:
    """The least rotations that take (n, 3) directions to others."""
    normal = np.cross(old, new)
    size = np.linalg.norm(normal, axis=1, keepdims=True)
    angle = np.arctan2(size, (old * new).sum(axis=1, keepdims=True))
    return turned(normal * angle / np.maximum(size, 1e-300))
