"""Section properties by thin-walled theory, for open outlines and any number of cells.

Warping and shear flow are both potential problems on the network of walls. Linear elements, one
to a wall, give the exact values at its corners.
"""

import numpy as np

from fem_cli.arrays import Floats, Ints
from fem_cli.sections.midline import Midline, cross
from fem_cli.sections.section import Section, SectionError, cleaned

_ABSCISSAE, _WEIGHTS = np.polynomial.legendre.leggauss(3)
_ALONG = (_ABSCISSAE + 1) / 2


class _Network:
    """Integration over the walls, with coordinates taken from the centroid."""

    def __init__(self, midline: Midline) -> None:
        self.walls, self.thickness = midline.walls, midline.thickness
        ends = midline.points[self.walls]
        self.length = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        self.weights = (self.length * self.thickness)[:, None] * _WEIGHTS / 2  # (walls, 3)
        self.area = float(self.weights.sum())
        self.centroid = self.integral(self.sampled(midline.points)) / self.area
        self.points = midline.points - self.centroid
        identity = np.eye(len(self.points))
        self.rise = identity[self.walls[:, 1]] - identity[self.walls[:, 0]]  # (walls, points)

    def sampled(self, values: Floats) -> Floats:
        """(points, n) corner values at the (walls, 3, n) integration points."""
        first, last = values[self.walls[:, 0], None], values[self.walls[:, 1], None]
        return first + _ALONG[:, None] * (last - first)

    def integral(self, samples: Floats) -> Floats:
        return np.tensordot(self.weights, samples, 2)

    def products(self, first: Floats, second: Floats) -> Floats:
        return self.integral(first[..., :, None] * second[..., None, :])

    def potential(self, sources: Floats) -> Floats:
        """The (points, n) potential that balances the sources, with a mean of zero."""
        conductance = self.rise.T @ (self.rise * (self.thickness / self.length)[:, None])
        values = np.zeros_like(sources)
        try:
            values[1:] = np.linalg.solve(conductance[1:, 1:], sources[1:])
        except np.linalg.LinAlgError:
            raise SectionError("one wall is far thinner than the rest; check the units") from None
        return values - self.integral(self.sampled(values)) / self.area


def thin_walled(midline: Midline) -> Section:
    """Mid-line properties: terms in the square of the thickness are left out, save in J."""
    network = _Network(midline)
    position = network.sampled(network.points)
    inertia = network.products(position, position)
    polar = float(np.trace(inertia))
    if np.linalg.det(inertia) < 1e-12 * polar**2:
        raise SectionError("the walls lie on one line; use shape: rectangle for a flat bar")
    size = (polar / network.area) ** 0.5

    # Twice the area that each wall sweeps about the centroid: the rise of warping in an open wall.
    swept = cross(network.points[network.walls[:, 0]], network.points[network.walls[:, 1]])
    conductance = network.thickness / network.length
    warping = network.potential((network.rise.T @ (conductance * swept))[:, None])
    cell_torsion = conductance @ (swept - network.rise @ warping[:, 0]) ** 2
    # About the shear centre, warping stresses carry no bending moment.
    tilt = np.linalg.solve(inertia, network.products(position, network.sampled(warping)))
    warping -= network.points @ tilt
    sampled_warping = network.sampled(warping)[..., 0]

    centre = np.array([tilt[1, 0], -tilt[0, 0]])
    square = ((position - centre) ** 2).sum(axis=2)
    monosymmetry = network.integral(position * square[..., None]) / np.diag(inertia)
    warping_constant = cleaned(float(network.integral(sampled_warping**2)), polar * size**2)
    asymmetry = network.integral(sampled_warping * square) / (warping_constant or np.inf)

    shear = _shear_flexibility(network, inertia)
    corners, corner_points = _corners(network)
    return Section(
        A=network.area,
        Iz=float(inertia[0, 0]),
        Iy=float(inertia[1, 1]),
        Iyz=cleaned(inertia[0, 1], polar),
        J=float(cell_torsion + network.length @ network.thickness**3 / 3),
        Iw=warping_constant,
        Ay=float(1 / shear[0, 0]),
        Az=float(1 / shear[1, 1]),
        shear_coupling=cleaned(shear[0, 1] / (shear[0, 0] * shear[1, 1]) ** 0.5, 1.0),
        centroid=(cleaned(network.centroid[0], size), cleaned(network.centroid[1], size)),
        shear_centre=(cleaned(centre[0], size), cleaned(centre[1], size)),
        monosymmetry=(cleaned(monosymmetry[0], size), cleaned(monosymmetry[1], size)),
        warping_asymmetry=cleaned(float(asymmetry), 1.0),
        fibres=corners,
        sectorial=warping[corner_points, 0],
    )


def _corners(network: _Network) -> tuple[Floats, Ints]:
    """The four corners of each wall's faces, and the mid-line point that each belongs to."""
    walls, half = network.walls, network.thickness / 2
    run = (network.rise @ network.points) / network.length[:, None]
    # A wall runs on to the far face of those that it meets at an angle.
    meets = (walls[:, :, None, None] == walls).any(axis=3)
    overrun = (meets * half * abs(cross(run[:, None], run))[:, None]).max(axis=2)
    ends = network.points[walls] + (overrun * [-1, 1])[..., None] * run[:, None]
    across = (half[:, None] * run[:, ::-1] * [-1, 1])[:, None]
    return np.concatenate([ends + across, ends - across]).reshape(-1, 2), np.tile(walls.ravel(), 2)


def _shear_flexibility(network: _Network, inertia: Floats) -> Floats:
    """G times the (2, 2) shear strain per shear force, from the energy of the shear flow."""
    # The rate of normal stress along the member, for a unit force along y and along z.
    rate = np.linalg.solve(inertia, network.points.T).T
    first, last = rate[network.walls[:, 0]], rate[network.walls[:, 1]]
    area = (network.length * network.thickness)[:, None]
    sources = np.zeros_like(rate)
    np.add.at(sources, network.walls[:, 0], area * (2 * first + last) / 6)
    np.add.at(sources, network.walls[:, 1], area * (first + 2 * last) / 6)
    mean = network.rise @ network.potential(sources) / network.length[:, None]
    along, length = _ALONG[:, None], network.length[:, None, None]
    stress = mean[:, None] - length * (
        first[:, None] * (along - 1 / 2) + (last - first)[:, None] * (along**2 / 2 - 1 / 6)
    )
    return network.products(stress, stress)
