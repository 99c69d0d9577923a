"""Tables as CSV, at full precision."""

import csv
import io
from collections.abc import Iterator

from fem_cli.tables import Table


def csv_chunks(table: Table) -> Iterator[str]:
    yield _lines([table.names])
    yield from map(_lines, table.row_batches())


def _lines(rows: list[list[str]] | list[tuple[str | int | float, ...]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
