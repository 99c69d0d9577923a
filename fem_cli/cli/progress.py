"""Shows how far a long run has come, on a terminal alone."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_PATIENCE = 1.0  # seconds


@contextmanager
def progress_line() -> Iterator[Callable[[str], None] | None]:
    """The line appears only once the run has proved long, and is wiped at its end."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return
    start, status = time.monotonic(), list[Any]()
    with ExitStack() as stack:

        def show(words: str) -> None:
            if time.monotonic() - start > _PATIENCE:
                from rich.console import Console
                from rich.text import Text

                if not status:
                    status.append(stack.enter_context(Console(stderr=True).status("")))
                status[0].update(Text(words))

        yield show
