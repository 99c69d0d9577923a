"""YAML text to mappings, lists and strings.

Every scalar stays the text that was typed, for only the schema knows whether `010` or `no` is a
number, a truth value or a name. A key with no value gives None.
"""

from typing import Any, NoReturn

import yaml

from fem_cli.deck.findings import Findings
from fem_cli.deck.source import KeyPath, Loader
from fem_cli.errors import DeckError

_MAX_DEPTH = 40


class Mapping(dict[str, Any]):
    """A mapping that knows where in the deck it was written."""

    __slots__ = ("path",)
    path: KeyPath


def read_yaml(findings: Findings) -> Any:
    source = findings.source
    try:
        return _Reader(findings).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line, column = (mark.line, mark.column) if mark else (0, 0)
        cure = "check the indentation, the brackets and the space after each colon"
        if "\t" in source.text and "character" in f"{error.problem}":
            cure = "indent with spaces, not tabs"
        elif error.context_mark and error.context_mark.line != line:
            cure += f" from line {error.context_mark.line + 1} on"
        message = f"this is not valid YAML: {error.problem}; {cure}"
        raise DeckError([source.remark_at(line, column, message)]) from None
    except yaml.reader.ReaderError as error:
        line = source.text.encode().count(b"\n", 0, error.position)
        message = "the deck holds a control character; save it as plain UTF-8 text"
        raise DeckError([source.remark_at(line, 0, message)]) from None


class _Reader:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._next: Any = Loader(findings.source.text).get_event
        self._anchors: dict[str, Any] = {}

    def document(self) -> Any:
        self._next()
        if isinstance(self._next(), yaml.StreamEndEvent):
            return None
        value = self._value(self._next(), ())
        self._next()
        if not isinstance(event := self._next(), yaml.StreamEndEvent):
            self._stop(event, "a second YAML document starts here; keep one deck to a file")
        return value

    def _value(self, event: Any, path: KeyPath) -> Any:
        kind = type(event)
        if kind is yaml.AliasEvent:
            if event.anchor not in self._anchors:
                self._stop(event, f"no anchor &{event.anchor} ends before this; define it above")
            return self._anchors[event.anchor]
        if event.tag and event.tag != "tag:yaml.org,2002:str":
            self._stop(event, "a deck takes no YAML tags; remove it, or quote the text")
        if len(path) > _MAX_DEPTH:
            self._stop(event, f"nested more than {_MAX_DEPTH} deep; check the brackets")
        value: Any
        if kind is yaml.ScalarEvent:
            value = event.value if event.value or event.style else None
        else:
            value = self._list(path) if kind is yaml.SequenceStartEvent else self._mapping(path)
        if event.anchor:
            if event.anchor in self._anchors:
                self._stop(event, f"the anchor &{event.anchor} is defined twice; rename one")
            self._anchors[event.anchor] = value
        return value

    def _list(self, path: KeyPath) -> list[Any]:
        items: list[Any] = []
        while (kind := type(event := self._next())) is not yaml.SequenceEndEvent:
            # Nearly all of a large deck is bare scalars in lists, which skip the general route.
            if kind is yaml.ScalarEvent and event.value and not (event.anchor or event.tag):
                items.append(event.value)
            else:
                items.append(self._value(event, (*path, len(items))))
        return items

    def _mapping(self, path: KeyPath) -> Mapping:
        mapping = Mapping()
        mapping.path = path
        lines: dict[str, int] = {}
        merged: list[Mapping] = []
        while type(event := self._next()) is not yaml.MappingEndEvent:
            key = self._value(event, path)
            if not isinstance(key, str):
                self._stop(event, "a key must be a single name; check the brackets and colons")
            value = self._value(self._next(), (*path, key))
            if key in lines:
                self._repeated(event, (*path, key), lines[key])
                continue
            lines[key] = event.start_mark.line
            if key != "<<":
                mapping[key] = value
                continue
            merged = value if isinstance(value, list) else [value]
            if not all(isinstance(other, Mapping) for other in merged):
                self._stop(event, "<< merges mappings only; write <<: *anchor")
        for other in merged:
            mapping.update(other | mapping)
        return mapping

    def _repeated(self, event: Any, path: KeyPath, first_line: int) -> None:
        mark = event.start_mark
        message = (
            f"{path[-1]!r} is given twice, on line {first_line + 1} and on line {mark.line + 1}; "
            "remove or rename one"
        )
        remark = self._findings.source.remark_at(mark.line, mark.column, message, path)
        self._findings.faults[remark] = None

    def _stop(self, event: Any, message: str) -> NoReturn:
        mark = event.start_mark
        raise DeckError([self._findings.source.remark_at(mark.line, mark.column, message)])
