"""A thousand nodes, two cores, and start-up. Run it with nothing else running.

python benchmarks/scale.py [size] [cores] [start]
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from harness import Case, Runner, Target, main, seconds

import wavecol
from wavecol.models.optical.options import RouteRules
from wavecol.models.rwa.statement import min_rwa


def mesh(nodes: int, requests: int) -> wavecol.Instance:
    return wavecol.generate("mesh", nodes=nodes, pattern="random", requests=requests)


def size(_data: Path, run: Runner) -> Iterator[Target]:
    with tempfile.TemporaryDirectory() as folder:
        for nodes in (100, 1000):
            wavecol.write(mesh(nodes, 100 * nodes), path := Path(folder) / f"{nodes}.json")
            wavecol.solve(mesh(300, 300), iterations=1)  # compiles what only a large network needs
            (outcome,) = run(
                [Case(f"mesh of {nodes}", (path,), {}, {"time_limit": 300, "gap": 0.05, "shorten": False})]
            )
            first = next(step.seconds for step in outcome.result.history if step.objective is not None)
            text = f"a plan after {first:.1f} s, a gap of {outcome.gap:.1%} after {outcome.seconds:.1f} s"
            text += f", {outcome.megabytes:.0f} MB"
            yield f"{nodes} nodes: {text}", first <= 15 and outcome.gap <= 0.05 and outcome.megabytes < 4000


def cores(_data: Path, _run: Runner) -> Iterator[Target]:
    """The least of several times, taken in turn on one and on two workers."""
    for instance, repeats, least in ((mesh(1000, 100_000), 1, 1.6), (wavecol.read("nsf-uniform"), 2000, 0.95)):
        problems = [min_rwa(instance, RouteRules(), jobs) for jobs in (1, 2)]
        prices = [np.random.default_rng(0).random(problems[0].network.spans)] * repeats
        one, two = np.min([[seconds(partial(list, map(p.route, prices))) for p in problems] for _ in range(9)], axis=0)
        yield (
            f"pricing on {len(instance.nodes)} nodes: {one / two:.2f} times as fast on two, at least {least}",
            one / two >= least,
        )

    torus, rates = wavecol.generate("torus", nodes=100, pattern="random", requests=4000), []
    for jobs in (1, 2):
        phases: list[wavecol.Progress] = []
        result = wavecol.solve(torus, wavelengths=25, time_limit=6, jobs=jobs, shorten=False, on_progress=phases.append)
        began = next(step.seconds for step in phases if step.phase == "search")
        rates.append((result.statistics.moves or 0) / (result.seconds - began) / 1e6)
    yield (
        f"search on a torus of 100 nodes: {rates[0]:.2f} million moves a second on one thread, {rates[1]:.2f} on two",
        None,
    )


_FIRST_SOLVE = """
import time, wavecol
began = time.perf_counter()
wavecol.solve(wavecol.read("nsf-uniform"), wavelengths=12)
print(time.perf_counter() - began)
from wavecol.models.rwa.search.moves import make_moves
print(*make_moves.inspect_asm().values())
"""


def start(_data: Path, _run: Runner) -> Iterator[Target]:
    for words in (["-c", "import wavecol"], ["-m", "wavecol", "--help"]):
        took = min(
            seconds(partial(subprocess.run, [sys.executable, *words], capture_output=True, check=True))
            for _ in range(5)
        )
        yield f"{words[-1]}: {took:.2f} s, within 0.5 s", took <= 0.5
    with tempfile.TemporaryDirectory() as folder:
        empty_cache = os.environ | {"NUMBA_CACHE_DIR": folder}
        took_text, assembly = subprocess.check_output(
            [sys.executable, "-c", _FIRST_SOLVE], env=empty_cache, text=True
        ).split("\n", 1)
    yield f"the first solve with its compile: {float(took_text):.0f} s, within 30 s", float(took_text) <= 30
    found = re.findall(r"vpminsd.*[yz]mm|smin\s+v\d+\.4s", assembly)
    yield (
        f"the search's code has {len(found)} vector minimum instructions, such as {' '.join(found[:1])!r}",
        bool(found),
    )


if __name__ == "__main__":
    main(__doc__, {"size": size, "cores": cores, "start": start})
