"""What the commands do with each deck, and what they say on standard error."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import click

from fem_cli.api import Job
from fem_cli.cli.output import Output, write_out
from fem_cli.deck.source import Source
from fem_cli.errors import DeckError, FemError, Remark, counted
from fem_cli.tables import Results

_INTERRUPTED = 130


def solve_decks(decks: Sequence[str], output: Output) -> int:
    """Gives the worst exit code."""
    if len(decks) > 1 and (output.form == "csv" or output.folder):
        raise click.UsageError("CSV and --out take one deck at a time; run fem once for each")

    def solve(job: Job, name: str) -> int:
        narrowed = output.for_tables(job.columns)
        results = job.solve()
        try:
            narrowed.write(results, name if len(decks) > 1 else None)
        finally:
            _say("warning", results.warnings)
        _say_verdicts(results)
        return 0 if results.passed else 1

    return _each(decks, solve)


def check_decks(decks: Sequence[str]) -> int:
    def check(job: Job, name: str) -> int:
        results = job.checked
        _say("warning", results.warnings)
        summary = results["model/summary"]
        counts = [counted(summary[f"{noun}s"][0], noun) for noun in ("node", "element", "case")]
        warnings = counted(len(results.warnings), "warning")
        write_out([f"{name}: no faults, {warnings} ({', '.join(counts)})\n"])
        return 0

    return _each(decks, check)


def _each(decks: Sequence[str], action: Callable[[Job, str], int]) -> int:
    worst = 0
    for deck in decks:
        try:
            source = _source(deck)
            worst = max(worst, action(Job(source), source.name))
        except FemError as error:
            _say("warning", error.warnings)
            _say("error", error.faults if isinstance(error, DeckError) else [Remark(str(error))])
            worst = max(worst, error.exit_code)
        except KeyboardInterrupt:
            _say("error", [Remark("interrupted")])
            return _INTERRUPTED
    return worst


def _source(deck: str) -> Source:
    if deck == "-":
        return Source.from_bytes("<stdin>", sys.stdin.buffer.read())
    return Source.from_file(Path(deck))


def _say_verdicts(results: Results) -> None:
    failed = [verdict.remark for verdict in results.expectations if not verdict.holds]
    _say("failed", failed)
    if total := len(results.expectations):
        click.echo(f"{total - len(failed)} of {counted(total, 'expectation')} met", err=True)


def _say(kind: str, remarks: Sequence[Remark]) -> None:
    label = click.style(f"{kind}:", fg="yellow" if kind == "warning" else "red", bold=True)
    for remark in remarks:
        click.echo(f"{label} {remark.in_full()}", err=True)
