"""What a second core gains: for batches of many runs, and for the search.

python benchmarks/throughput.py [batches] [search] [--data FOLDER]
"""

import re
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean, mean

from harness import Runner, Target, main, seconds
from rwa import min_rwa_cases

import wavecol


def batches(_data: Path, _run: Runner) -> Iterator[Target]:
    with tempfile.TemporaryDirectory() as name:
        (folder := Path(name) / "in").mkdir()
        for seed in range(200):
            wavecol.write(wavecol.generate("mesh", nodes=20, pattern="random", seed=seed), folder / f"{seed}.json")
        wavecol.solve(wavecol.read("nsf-uniform"), method="cg")
        alone = seconds(lambda: [wavecol.solve(wavecol.read(file), method="cg", jobs=1) for file in folder.iterdir()])
        one, two = (seconds(partial(wavecol.batch, folder, Path(name) / str(n), method="cg", jobs=n)) for n in (1, 2))
    overhead = 1000 * (one - alone) / 200
    yield f"{overhead:.0f} ms of overhead on runs of {5 * alone:.0f} ms, at most 50 ms", overhead <= 50
    yield f"two workers {one / two:.2f} times as fast as one, at least 1.7", one / two >= 1.7


def seconds_to(value: float, instance: wavecol.Instance, seed: int, jobs: int) -> float:
    """When min-RWA first has a plan of this value, or 20 s if it has none by then."""

    def reached(progress: wavecol.Progress) -> bool:
        return progress.objective is not None and progress.objective <= value

    result = wavecol.solve(instance, time_limit=20, seed=seed, jobs=jobs, shorten=False, on_progress=reached)
    return next((progress.seconds for progress in result.history if reached(progress)), 20.0)


def search(data: Path, _run: Runner) -> Iterator[Target]:
    """On one network of set Y, five seeds race to the value that another seed reaches in 3 s on one core."""
    ratios = []
    for case in (case for case in min_rwa_cases(data, "Y") if re.fullmatch(r"Y\.4\.\d+\.1", case.name)):
        instance = wavecol.read(*case.files)
        value = wavecol.solve(instance, time_limit=3, seed=5, jobs=1, shorten=False).objective or 0
        one, two = zip(
            *([seconds_to(value, instance, seed, jobs) for jobs in (1, 2)] for seed in range(5)), strict=True
        )
        ratios.append(sum(one) / sum(two))
        yield f"{case.name}: {value:.0f} after a mean of {mean(one):.2f} s on one core, {mean(two):.2f} s on two", None
    yield f"two cores {geometric_mean(ratios):.2f} times sooner, at least 1.5", geometric_mean(ratios) >= 1.5


if __name__ == "__main__":
    main(__doc__, {"batches": batches, "search": search})
