"""What can go wrong, in the terms a user is told."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Remark:
    """A fault or a warning, with its place in the deck if it has one."""

    message: str
    file: str = ""
    line: int | None = None
    key: str = ""
    excerpt: str = ""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return ": ".join(part for part in (place, self.key, self.message) if part)

    def in_full(self) -> str:
        return f"{self}\n  {self.line} | {self.excerpt}" if self.excerpt else str(self)


class FemError(Exception):
    """A failure that the user can put right."""

    exit_code = 2
    warnings: Sequence[Remark] = ()


class DeckError(FemError):
    """The deck is wrong. `faults` holds every fault found, in the order of the file."""

    def __init__(self, faults: Sequence[Remark]) -> None:
        super().__init__("\n".join(fault.in_full() for fault in faults))
        self.faults = tuple(faults)

    def __reduce__(self) -> tuple[object, ...]:
        # A process pool rebuilds an error from its arguments, which here are not the message.
        return type(self), (self.faults,), self.__dict__


class AnalysisError(FemError):
    """The deck is valid, but the structure has no answer that can be trusted."""

    exit_code = 3
    partial: Any = None  # the Results as far as they were reached, if any were


def listing(items: Sequence[str], limit: int = 8) -> str:
    """Items joined for a message, and cut short when there are many."""
    shown = ", ".join(items[:limit])
    return shown if len(items) <= limit else f"{shown} and {len(items) - limit} more"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
