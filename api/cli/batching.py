"""The command for many solves."""

import sys
from collections import Counter
from pathlib import Path
from typing import Any

import click

import wavecol
from wavecol.cli import options as shared


def _numbers(_context: object, _parameter: object, texts: tuple[str, ...]) -> list[int] | None:
    """8,16 and 0..4 are sweeps."""
    numbers: list[int] = []
    for word in (word for text in texts for word in text.split(",")):
        first, _, last = word.partition("..")
        if not (
            first.strip().isdecimal()
            and (last or first).strip().isdecimal()
            and 0 <= int(last or first) - int(first) < 10**4
        ):
            raise click.BadParameter(f'expected whole numbers, such as 8,16 or 0..4, found "{word}"')
        numbers += range(int(first), int(last or first) + 1)
    return numbers or None


def _words(_context: object, _parameter: object, texts: tuple[str, ...]) -> list[str] | None:
    return [word.strip() for text in texts for word in text.split(",")] or None


@click.command(cls=shared.Listing)
@click.argument("inputs", metavar="INPUTS...", nargs=-1, required=True)
@click.option("-o", "--output", metavar="DIR", required=True, help="For the results and summary.csv.")
@click.option("-w", "--wavelengths", metavar="W,W", multiple=True, callback=_numbers, help="One, a list, or 8..16.")
@click.option(
    "--method", "--methods", metavar="NAME,NAME", multiple=True, callback=_words, help="One or a list. [auto]"
)
@click.option("--seed", "--seeds", metavar="N,N", multiple=True, callback=_numbers, help="One, a list, or 0..4. [0]")
@click.option("--jobs", type=int, metavar="N", help="Worker processes, each on one thread. [one a core]")
@click.option("--scheduler", metavar="ADDRESS", help="Solve on the workers of this Dask scheduler.")
@click.option("--hard-limit", type=float, metavar="S", help="End a run as hung. [1.5 times its time limit, and 120]")
@click.option("--memory-limit", type=float, metavar="MB", help="End a run that uses more.")
@shared.reading
@shared.unswept
def batch(inputs: tuple[str, ...], output: str, **options: Any) -> None:
    """Solve files, folders or manifests. The same command again goes on with what is missing or has changed.

    The exit status is 1 if a run failed or found no plan.
    """
    try:
        done = wavecol.batch(inputs, output, progress=True, **shared.given(options))
    except KeyboardInterrupt:
        click.echo("wavecol: interrupted; the same command goes on from here", err=True)
        sys.exit(130)
    for run in done.failed:
        click.echo(f"wavecol: {run.name}: {run.error}", err=True)
    counts = ", ".join(f"{count} {status}" for status, count in Counter(run.status for run in done.runs).most_common())
    click.echo(f"{Path(output) / 'summary.csv'}: {counts}; {done.reused} of {len(done.runs)} were finished already")
    sys.exit(any(run.objective is None for run in done.runs))
