"""The commands that run many processes."""

import sys
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

import click

import wavecol
from wavecol.batching.compiling import compile_kernels
from wavecol.batching.sweeps import SWEPT, split_list, whole_numbers
from wavecol.cli import flags
from wavecol.cli import options as shared
from wavecol.cli.help import Flag, command

_workers = partial(click.option, cls=Flag, heading="Workers")


def _numbers(_context: object, _parameter: object, texts: tuple[str, ...]) -> list[int] | None:
    """8,16 and 0..4 are sweeps."""
    try:
        return [number for text in texts for number in whole_numbers(text)] or None
    except wavecol.InputError as error:
        raise click.BadParameter(str(error)) from None


def _words(_context: object, _parameter: object, texts: tuple[str, ...]) -> list[str] | None:
    return [word for text in texts for word in split_list(text) or [text]] or None


@command(example="nsf-sym nsf-asym -w 8,16 --method first-fit -o results")
@click.argument("inputs", metavar="INPUTS...", nargs=-1, required=True)
@click.option("-o", "--output", metavar="DIR", required=True, help="For the results and summary.csv.")
@click.option("-w", "--wavelengths", metavar="W,W", multiple=True, callback=_numbers, help="One, a list, or 8..16.")
@click.option(
    "--method", "--methods", metavar="NAME,NAME", multiple=True, callback=_words, help="One or a list. [auto]"
)
@click.option("--seed", "--seeds", metavar="N,N", multiple=True, callback=_numbers, help="One, a list, or 0..4. [0]")
@_workers("--jobs", type=int, metavar="N", help="Worker processes, each on one thread. [one a core]")
@_workers("--scheduler", metavar="ADDRESS", help="Solve on the workers of this Dask scheduler.")
@_workers("--hard-limit", type=float, metavar="S", help="End a run as hung. [1.5 times its time limit, and 120]")
@_workers("--memory-limit", type=float, metavar="MB", help="End a run that uses more.")
@flags.problem
@flags.solver(without=(*SWEPT, "jobs"))
@flags.reading
def batch(inputs: tuple[str, ...], output: str, **options: Any) -> None:
    """Solve files, folders or manifests. The same command again goes on with what is missing or has changed.

    The exit status is 1 if a run failed or found no plan (with --relax, no bound).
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
    planless = (run.file for run in done.runs if run.objective is None)
    sys.exit(not all(file and shared.is_answer(wavecol.read_result(Path(output) / file)) for file in planless))


@command("compile", example="--jobs 2")
@click.option("--jobs", type=int, metavar="N", help="The most processes. [one a core]")
def compile_all(jobs: int | None) -> None:
    """Compile every kernel now, so that no solve has to.

    Run it when you build an image, or once for a cluster. The cache is in NUMBA_CACHE_DIR if that is set, and it
    serves machines with the same model of processor.
    """
    kernels = compile_kernels(jobs)
    click.echo(f"{len(kernels.compiled)} kernels compiled, {len(kernels.loaded)} cached already")
    click.echo(f"The cache is under {kernels.cache}")
