"""YAML text to mappings, lists and strings.

Every scalar stays the text that was typed, for only the schema knows whether `010` or `no` is a
number, a truth value or a name. A key with no value gives None.
"""

import re
from typing import Any, NoReturn

import yaml

from fem_cli.deck.findings import Findings
from fem_cli.deck.source import KeyPath, Loader, Source
from fem_cli.errors import DeckError, Remark

_MAX_DEPTH = 40
_ODD_SPACE = re.compile("(?:^ *|[:-])[\u00a0\u2000-\u200b\u202f\u3000]")


class Mapping(dict[str, Any]):
    """A mapping that knows where in the deck it was written."""

    __slots__ = ("path",)
    path: KeyPath


def read_yaml(findings: Findings) -> Any:
    source = findings.source
    try:
        return _Reader(findings).document()
    except yaml.MarkedYAMLError as error:
        raise DeckError([_syntax_fault(error, source)]) from None
    except yaml.reader.ReaderError as error:
        line = source.text.encode().count(b"\n", 0, error.position)
        message = "the deck holds a control character; save it as plain UTF-8 text"
        raise DeckError([source.remark_at(line, 0, message)]) from None


def _syntax_fault(error: yaml.MarkedYAMLError, source: Source) -> Remark:
    problem, opening = f"{error.problem}", error.context_mark
    mark = error.problem_mark or opening
    # A missing colon shows only on the next line, and an open quote or bracket at the very end.
    is_at_end = mark is not None and not "".join(source.lines[mark.line :]).strip()
    if opening and (is_at_end or "expected ':'" in problem):
        mark = opening
    line, column = (mark.line, mark.column) if mark else (0, 0)
    line = min(line, len(source.lines) - 1)
    while line and not source.lines[line].strip():
        line -= 1
    text = source.lines[line]
    nearby = source.lines[max(line - 1, 0) : line + 1]
    cure = "check the indentation, the brackets and the space after each colon"
    if odd := [n for n, each in enumerate(nearby, max(line - 1, 0)) if _ODD_SPACE.search(each)]:
        line, cure = odd[0], "this line has a non-breaking or wide space; type a plain one"
    elif "\t" in text and "character" in problem:
        cure = "indent with spaces, not tabs"
    elif text.startswith("```"):
        cure = "remove the ``` lines round the deck"
    elif "quoted" in f"{error.context}":
        cure = "close the quote, and put text that has a backslash in 'single' quotes"
    elif "mapping values" in problem and text.count(": ") > 1:
        cure = "put text that has a colon in quotes, or a mapping in {braces}"
    elif opening and opening.line != line and "block" not in f"{error.context}":
        cure += f" from line {opening.line + 1} on"
    return source.remark_at(line, column, f"this is not valid YAML: {problem}; {cure}")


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
                self._findings.drop((*path, key), value)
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
        again = f" and on line {mark.line + 1}" if mark.line != first_line else ""
        cure = "remove or rename one"
        if path[-1] == "<<":
            cure = "merge several as <<: [*first, *second]"
        elif len(path) == 1:
            cure = "keep one, with everything under it"
        message = f"{path[-1]!r} is given twice, on line {first_line + 1}{again}; {cure}"
        remark = self._findings.source.remark_at(mark.line, mark.column, message, path)
        self._findings.faults[remark] = None

    def _stop(self, event: Any, message: str) -> NoReturn:
        mark = event.start_mark
        raise DeckError([self._findings.source.remark_at(mark.line, mark.column, message)])
