"""The tables that buckling and vibration share: mode shapes, and the proof of completeness."""

from collections.abc import Iterator

import numpy as np

from fem_cli.analyses.spectrum import Spectrum
from fem_cli.arrays import Flags, Floats, Ints, positions
from fem_cli.elements.block import Response
from fem_cli.elements.diagrams import Diagrams
from fem_cli.freedoms import FREEDOMS, LENGTH_POWER
from fem_cli.model.assembly import Assembly
from fem_cli.model.model import Model
from fem_cli.numerics.polynomials import evaluate, ranges
from fem_cli.tables import Column, Table, key_columns

_NOISE = 1e-5  # of a mode's largest movement; its residual allows about that
_PROOF = ["limit", "counted", "unknowns", "inner_points"]


def shared_columns(model: Model) -> dict[str, list[str]]:
    names = [FREEDOMS[kind] for kind in model.freedoms]
    return {
        "shapes": ["mode", "node", *names],
        "member_shapes": ["mode", "element", "at", *(name for name in names if name != "warp")],
        "proof": _PROOF,
    }


def signs(assembly: Assembly, shapes: Floats) -> Floats:
    """What makes the largest translation positive or, in a mode of pure twist, the rotation.

    Nodes come before inner points, and among equals the first in the deck counts.
    """
    layout = assembly.model.layout
    kinds = np.concatenate([np.tile(layout.numbering.kinds, len(layout.points)), assembly.own.kind])
    size = abs(shapes) / assembly.scale[:, None]
    of_node = np.arange(assembly.size) < assembly.node_size
    chosen = np.full(shapes.shape[1], -1)
    for rows in (of_node & (kinds < 3), kinds < 3, of_node, kinds >= 0):
        candidates = size * rows[:, None]
        peak = candidates.max(axis=0)
        is_open = (chosen < 0) & (peak > 1e-4 * size.max(axis=0))
        chosen[is_open] = (candidates >= 0.99 * peak).argmax(axis=0)[is_open]
    sign: Floats = np.sign(shapes[chosen, np.arange(len(chosen))])
    return sign


def largest_movements(assembly: Assembly, shapes: Floats) -> Floats:
    """The greatest translation along any axis or, in a mode of pure twist, the rotation."""
    layout = assembly.model.layout
    peaks = np.zeros((7, shapes.shape[1]))
    of_nodes = shapes[: assembly.node_size].reshape(len(layout.points), -1, shapes.shape[1])
    peaks[list(layout.numbering.kinds)] = abs(of_nodes).max(axis=0)
    for diagrams in _diagrams(assembly, shapes, np.ones(len(layout.element_numbers), dtype=bool)):
        for kind, name in enumerate(FREEDOMS):
            if name in diagrams.curves:
                peaks[kind] = np.maximum(
                    peaks[kind], np.abs(ranges(diagrams.curves[name])).max((0, 1))
                )
    translation, rotation = peaks[:3].max(axis=0), peaks[3:6].max(axis=0)
    largest: Floats = np.where(translation > _NOISE * layout.size * rotation, translation, rotation)
    return largest


def shape_tables(
    assembly: Assembly, shapes: Floats, nodes: Ints, elements: Ints, stations: int, note: str
) -> dict[str, Table]:
    model, layout = assembly.model, assembly.model.layout
    modes = np.arange(1, shapes.shape[1] + 1)
    noise = _NOISE * abs(shapes / assembly.scale[:, None]).max(axis=0, initial=0.0)

    def column(kind: int, values: Floats) -> Column:
        floor = np.repeat(noise * layout.size ** LENGTH_POWER[kind], values[:1].size)
        return Column(FREEDOMS[kind], values.ravel(), noise=floor, digits=4)

    at_nodes = shapes[layout.numbering.of(nodes, model.freedoms)].transpose(1, 2, 0)
    of_nodes = key_columns(mode=modes, node=layout.node_names[nodes])
    of_nodes += map(column, model.freedoms, at_nodes)

    kinds, at = [kind for kind in model.freedoms if kind < 6], np.arange(stations) / (stations - 1)
    row = positions(elements, len(layout.element_numbers))
    along = np.zeros((len(kinds), len(modes), len(elements), stations))
    for diagrams in _diagrams(assembly, shapes, (row >= 0) & (len(modes) > 0)):
        piece, t = diagrams.locate(at)
        for values, kind in zip(along, kinds, strict=True):
            curves = diagrams.curves[FREEDOMS[kind]][piece].transpose(2, 0, 1, 3)
            values[:, row[diagrams.elements]] = evaluate(curves, t)
    of_members = key_columns(mode=modes, element=layout.element_names[elements], at=at)
    of_members += map(column, kinds, along)
    return {
        "shapes": Table(of_nodes, 2, note, detail=True),
        "member_shapes": Table(of_members, 3, note, detail=True),
    }


def proof_table(spectrum: Spectrum, limit: float, unit: str | None) -> Table:
    assembly = spectrum.assembly
    counts = (spectrum.roots.counted, len(assembly.kept), assembly.inner_points)
    columns = [Column("limit", np.array([limit]), unit)]
    columns += [Column(name, np.array([n])) for name, n in zip(_PROOF[1:], counts, strict=True)]
    note = "A Sturm count gives this many modes under the limit, and the search found as many."
    return Table(columns, 0, note, detail=True)


def _diagrams(assembly: Assembly, shapes: Floats, is_wanted: Flags) -> Iterator[Diagrams]:
    loads = assembly.model.loads.on_elements.without_loads()
    unloaded = np.zeros((len(loads.gravity), shapes.shape[1]))
    for placed in assembly.parts:
        if is_wanted[placed.block.elements].any():
            part, motion = placed.part, shapes[placed.freedoms]
            stresses = part.rigidity @ (part.deformation @ motion)
            yield from part.diagrams(is_wanted, Response(motion, stresses, loads, unloaded))
