"""Batches of many runs.

python benchmarks/throughput.py [batches] [--data FOLDER]
"""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from harness import Runner, Target, main, seconds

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


if __name__ == "__main__":
    main(__doc__, {"batches": batches})
