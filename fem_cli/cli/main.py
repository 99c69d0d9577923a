"""The `fem` command."""

from collections.abc import Sequence
from pathlib import Path

import click

from fem_cli.cli.startup import tune_process

_EXIT_CODES = """\b
Exit codes:
  0  solved, and every expectation holds
  1  solved, but an expectation fails
  2  the command or the deck is wrong
  3  the analysis fails, as for a mechanism"""

_decks = click.argument("decks", nargs=-1, required=True, metavar="DECK...")


@click.group(context_settings={"help_option_names": ["-h", "--help"]}, epilog=_EXIT_CODES)
@click.version_option(package_name="fem-cli", prog_name="fem")
def main() -> None:
    """Finite element analysis of structures, from a YAML deck to tables."""


@main.command(epilog=_EXIT_CODES)
@_decks
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "json", "csv"]),
    help="table is for reading; json and csv have every digit.  [default: table; csv with --out]",
)
@click.option(
    "--table",
    "tables",
    multiple=True,
    metavar="ANALYSIS/TABLE",
    help="Give only this table. May be repeated.",
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Write each table to DIR/ANALYSIS/TABLE.csv, or JSON to DIR/results.json.",
)
@click.option("--all-rows", is_flag=True, help="List long tables whole, not by their extremes.")
def solve(
    decks: Sequence[str], form: str | None, tables: Sequence[str], out: Path | None, all_rows: bool
) -> None:
    """Run the analyses of each DECK. A DECK of - is read from standard input."""
    tune_process()
    from fem_cli.cli.commands import solve_decks
    from fem_cli.cli.output import Output

    output = Output(form or ("csv" if out else "table"), tables, out, all_rows)
    raise SystemExit(solve_decks(decks, output))


@main.command()
@_decks
def check(decks: Sequence[str]) -> None:
    """Find the faults in each DECK, without solving it."""
    tune_process()
    from fem_cli.cli.commands import check_decks

    raise SystemExit(check_decks(decks))
