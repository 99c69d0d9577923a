"""From a deck's text to its validated entries."""

from typing import Any

from pydantic import ValidationError

from fem_cli.deck.findings import Findings, nearest
from fem_cli.deck.reader import Mapping, read_yaml
from fem_cli.deck.schema.deck import Deck, Header
from fem_cli.deck.schema.entry import Context
from fem_cli.deck.units import Units
from fem_cli.errors import DeckError, Remark


def load_deck(findings: Findings) -> tuple[Deck, Context]:
    """The sound entries of a deck. Its faults go to `findings`."""
    data = read_yaml(findings)
    if not isinstance(data, Mapping):
        message = (
            "this is not a deck; write a YAML mapping with nodes, elements, supports and loads"
        )
        raise DeckError([Remark(message, findings.source.name, 1)])
    if findings.is_damaged(("elements",)):
        # A second list of elements is left out, so what the nodes join is not known.
        findings.damage(("nodes",))
    meant = {nearest(key, Deck.model_fields): value for key, value in data.items()} | data
    context = _context(meant, findings)
    if data.get("analyses") == {}:
        message = "this lists no analysis; add one, or remove it to get a static analysis"
        findings.fault(("analyses",), message)
        findings.drop(("analyses",), None)
    elif "analyses" not in meant:
        data["analyses"] = _mapping(("analyses",), static=_mapping((), type="static"))
    try:
        return Deck.model_validate(data, context=context), context
    except ValidationError:
        findings.raise_faults()
        raise


def _mapping(path: tuple[str, ...], **values: Any) -> Mapping:
    mapping = Mapping(values)
    mapping.path = path
    return mapping


def _context(meant: dict[str | None, Any], findings: Findings) -> Context:
    """Read the header ahead of the rest. Its faults are reported later, with the whole deck's."""
    typed = _mapping((), **{key: meant[key] for key in Header.model_fields if key in meant})
    header = Header.model_validate(typed, context=Context(Findings(findings.source), Units(), 3))
    units = Units(**dict(header.units)) if header.units else Units()
    dimensions = 2 if header.space == "2d" else 3
    # One fault, in place of one for every node.
    if dimensions == 3 and _all_have(2, meant.get("nodes")):
        if header.given("space"):
            findings.fault(("space",), "every node has two coordinates; write space: 2d, or add z")
        elif "space" not in meant:
            message = "the nodes have two coordinates, but a deck is 3d by default; add space: 2d"
            findings.fault(("nodes",), message)
        dimensions = 2
    elif dimensions == 2 and _all_have(3, meant.get("nodes")):
        message = "every node has three coordinates; write each as [x, y], or use space: 3d"
        findings.fault(("space",), message)
        findings.raise_faults()  # the rest may be written for either
    return Context(findings, units, dimensions)


def _all_have(coordinates: int, nodes: Any) -> bool:
    points = nodes.values() if isinstance(nodes, dict) else ()
    return bool(points) and all(isinstance(p, list) and len(p) == coordinates for p in points)
