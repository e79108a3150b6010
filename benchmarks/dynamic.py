"""Dynamic traffic on the 11 standard cases of spectrum allocation: the published checks, the loads, and the speed.

python benchmarks/dynamic.py [first-fit] [loads] [speed] [--data FOLDER] [--jobs N] [--seed N]
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any, cast

from harness import Runner, Target, main, table

import wavecol
from wavecol.cli import main as program

TUNED_ON = "deeprmsa-nsfnet", "maskrsa-nsfnet", "ptrnet40-usnet", "ptrnet80-cost239"  # the constants of priced routing


def cases(data: Path) -> list[dict[str, str]]:
    return table(data / "dynamic" / "published.csv")


def simulate(data: Path, run: Runner, case: dict[str, str], load: float | None, **options: Any) -> wavecol.Simulation:
    """A case gives its traffic as flags of the command. The runner holds the benchmark's own arguments."""
    file, arguments = data / "dynamic" / f"{case['instance']}.json", cast(partial[Any], run).args[0]
    flags = program.commands["simulate"].make_context("simulate", [str(file), *case["requests"].split()]).params
    traffic = {name: flags[name] for name in wavecol.Traffic.declarations()}
    chosen = traffic | {"seed": arguments.seed, "jobs": arguments.jobs} | options
    return wavecol.simulate(wavecol.read(file), load, **chosen)


def first_fit(data: Path, run: Runner) -> Iterator[Target]:
    for case in (case for case in cases(data) if case["check_load"]):
        found = simulate(data, run, case, float(case["check_load"]), routing="k-shortest", routes=5).runs[0]
        published, deviation = float(case["check_percent"]), float(case["check_deviation"])
        figures = f"{found.blocking:.2%} ({found.interval[0]:.2%} to {found.interval[1]:.2%})"
        close = abs(100 * found.blocking - published) <= deviation
        yield f"{case['instance']}: {figures}, published {published}% ± {deviation}", close


def loads(data: Path, run: Runner) -> Iterator[Target]:
    gains = {}
    for case in cases(data):
        search = partial(simulate, data, run, case, None, target_blocking=0.001)
        plain, priced = search(routing="k-shortest", routes=50, order="hops").target, search(routing="priced").target
        if plain is None or priced is None:
            raise KeyboardInterrupt
        name, published = case["instance"], float(case["transformer"])
        gains[name] = priced.load / published - 1
        figures = f"{priced.load:.1f} Erlang ({priced.interval[0]:.1f} to {priced.interval[1]:.1f})"
        others = f"{gains[name]:+.1%} on the transformer's {published:g}; first-fit on 50 routes has {plain.load:.1f}"
        yield f"{name}: {figures}, {others}", priced.load > published
    yield f"a mean gain of {mean(gains.values()):.1%}, at least 5%", mean(gains.values()) >= 0.05
    for label, tuned in (("that the constants were chosen on", True), ("held out", False)):
        yield f"{mean(gain for name, gain in gains.items() if (name in TUNED_ON) == tuned):.1%} on those {label}", None


def speed(data: Path, run: Runner) -> Iterator[Target]:
    case = next(case for case in cases(data) if case["instance"] == "deeprmsa-nsfnet")
    for routing, least in (("k-shortest", 500_000), ("priced", 100_000)):
        simulate(data, run, case, 1, routing=routing, arrivals=100)  # loads the kernels
        rate = 4 * least / simulate(data, run, case, 250, routing=routing, arrivals=4 * least, jobs=1).seconds
        yield f"{routing}: {rate:,.0f} arrivals a second on one thread, at least {least:,}", rate >= least


if __name__ == "__main__":
    main(__doc__, {"first-fit": first_fit, "loads": loads, "speed": speed})
