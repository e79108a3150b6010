"""The network-design benchmarks. Each run is a process of its own, on one thread.

python benchmarks/design.py [small] [six] [ten] [twenty] [large] [limit] [--data FOLDER] [--workers N] [--keep FOLDER]
"""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory

from harness import Case, Runner, Target, main, table

import wavecol

UNLIMITED = 10**9  # the tabu searches get all of the time, not only the paper's 1000 iterations
PROFILES = "2/2/0.1", "4/2/0.1", "4/4/0.1", "4/4/0.2"


def case(data: Path, name: str, published: dict[str, str], method: str, seconds: float) -> Case:
    options = {"method": method, "time_limit": seconds, "jobs": 1}
    return Case(
        name,
        (data / "gwndp" / f"{name}.json",),
        published,
        options | {"iterations": UNLIMITED} if "ts-" in method else options,
    )


def generated(folder: str, instance: wavecol.Instance, **options: object) -> Case:
    wavecol.write(instance, path := Path(folder) / f"{instance.name}.json")
    return Case(instance.name, (path,), {}, {"jobs": 1} | options)


def small(data: Path, run: Runner) -> Iterator[Target]:
    rows = table(data / "gwndp" / "optima.csv")
    for method in ("auto", "branch-and-price", "gwndp"):
        outcomes = run([case(data, row["instance"], row, method, 60) for row in rows])
        proven, seconds = sum(o.proves("optimum") for o in outcomes), [o.seconds for o in outcomes]
        gaps = [o.result.gap for o in outcomes if o.result.gap is not None]
        text = f"{method} proves {proven} of {len(rows)}; median {median(seconds):.1f} s, at most {max(seconds):.1f} s"
        if method == "gwndp":
            yield f"{text}; {len(gaps)} plans, mean gap {mean(gaps or [0]):.1%}", None
        else:
            yield text, proven == len(rows) and max(seconds) <= 60 and (method != "auto" or median(seconds) < 10)


def six(_: Path, run: Runner) -> Iterator[Target]:
    """The paper's six sites, and six at random."""
    instances = [
        wavecol.generate(network, nodes=nodes, profile=profile, seed=seed)
        for network, nodes in (("paper", None), ("sites", 6))
        for seed, profile in enumerate(2 * PROFILES, start=10)
    ]
    with TemporaryDirectory() as folder:
        outcomes = run([generated(folder, instance, time_limit=60) for instance in instances])
    proven, seconds = sum(o.result.status == "optimal" for o in outcomes), [o.seconds for o in outcomes]
    text = f"auto proves {proven} of {len(outcomes)}; median {median(seconds):.1f} s, at most {max(seconds):.1f} s"
    yield text, proven == len(outcomes)


def ten(data: Path, run: Runner) -> Iterator[Target]:
    outcomes = run([case(data, f"n10-s{scenario}", {}, "auto", 25) for scenario in (1, 2, 3, 4)])
    gap = mean(o.gap for o in outcomes)
    yield f"a mean gap of {gap:.2%} after 25 s, at most 2.5%", gap <= 0.025
    ratio = outcomes[1].objective / run([case(data, "n10-s2", {}, "ts-h2", 25)])[0].objective
    yield f"n10-s2 costs {ratio:.3f} of what ts-h2 finds, at most 0.9", ratio <= 0.9


def twenty(data: Path, run: Runner) -> Iterator[Target]:
    for outcome in run([case(data, name, {}, "auto", 25) for name in ("n15-s2", "n20-s2")]):
        yield f"{outcome.case.name}: a gap of {outcome.gap:.1%} after 25 s", None


def limit(_: Path, run: Runner) -> Iterator[Target]:
    instance, seconds = wavecol.generate("sites", nodes=60, profile=PROFILES[-1]), 4
    methods = "auto", "lagrangean", "cg", "branch-and-price", "ts-h1"
    settings = [{"method": method} for method in methods] + [{"survivable": True}]
    with TemporaryDirectory() as folder:
        outcomes = run([generated(folder, instance, time_limit=seconds, **options) for options in settings])
    longest = max(o.seconds for o in outcomes)
    yield f"60 nodes take at most {longest:.1f} s under a limit of {seconds} s", longest <= seconds + 1


def large(data: Path, run: Runner) -> Iterator[Target]:
    names = [f"n{nodes}-s{scenario}" for nodes in (10, 15, 20) for scenario in (1, 2, 3, 4)]
    first, second, auto = (run([case(data, name, {}, m, 120) for name in names]) for m in ("ts-h1", "ts-h2", "auto"))
    savings = [
        1 - ours.objective / min(a.objective, b.objective) for ours, a, b in zip(auto, first, second, strict=True)
    ]
    yield f"never dearer than the better tabu search: at least {min(savings):.1%} cheaper", min(savings) >= 0
    yield f"on average {mean(savings):.1%} cheaper, at least 10%", mean(savings) >= 0.1
    for nodes, most in ((10, 0.15), (20, 0.25)):
        worst = max(o.gap for o in auto if o.case.name.startswith(f"n{nodes}-"))
        yield f"a proven gap of {worst:.1%} at {nodes} nodes, at most {most:.0%}", worst <= most
    peak = max(o.megabytes for o in auto)
    yield f"peak memory {peak:.0f} MB, under 2 GB", peak < 2000


if __name__ == "__main__":
    main(__doc__, {"small": small, "six": six, "ten": ten, "twenty": twenty, "large": large, "limit": limit})
