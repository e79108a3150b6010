"""Reading large files, and batches of many runs.

python benchmarks/throughput.py [reading] [batches] [--data FOLDER]
"""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from harness import Runner, Target, main, seconds

import wavecol


def reading(_data: Path, _run: Runner) -> Iterator[Target]:
    """A million requests on 10,000 nodes, nearly each between a pair of its own."""
    instance = wavecol.generate("torus", nodes=10_000, pattern="random", requests=1_000_000)
    index = instance.node_index
    links = [(index[link.source], index[link.target]) for link in instance.links]
    requests = [(index[d.source], index[d.target]) for d in instance.demands for _ in range(d.count)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        wavecol.write(instance, folder / "i.json")
        del instance
        (folder / "i.net").write_text(f"10000 {2 * len(links)}\n" + "".join(f"{u} {v}\n{v} {u}\n" for u, v in links))
        (folder / "i.trf").write_text(f"{len(requests)}\n" + "".join(f"{u} {v}\n" for u, v in requests))
        (folder / "i.csv").write_text("source,target,count\n" + "".join(f"{u},{v},1\n" for u, v in requests))
        del requests
        for files in (("i.json",), ("i.net", "i.trf"), ("i.net", "i.csv")):
            took = seconds(partial(wavecol.read, *(folder / file for file in files)))
            yield f"{files[-1][1:]}: {took:.1f} s, within 5 s", took <= 5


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
    main(__doc__, {"reading": reading, "batches": batches})
