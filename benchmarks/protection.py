"""Short routes, protection, and proofs on small networks that are live or protected.

python benchmarks/protection.py [short] [protected] [small] [--data FOLDER] [--jobs N] [--seed N]
"""

import random
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from statistics import mean, median
from typing import Any

from harness import Case, Runner, Target, main, table

import wavecol

SMALL_CASES = 200


def cases(data: Path, **options: Any) -> list[Case]:
    folder, label = data / "protection", options.get("protection", "")
    return [
        Case(f"{row['instance']} {label}".strip(), (folder / f"{row['instance']}.json",), row, options)
        for row in table(folder / "trial.csv")
    ]


def short(data: Path, run: Runner) -> Iterator[Target]:
    excess, extra = [], []
    for raced, shortened in zip(run(cases(data, shorten=False)), run(cases(data)), strict=True):
        least, result = float(shortened.case.published["lp_km"]), shortened.result
        before, after = ((outcome.result.length or 0) / least - 1 for outcome in (raced, shortened))
        excess.append(after)
        extra.append(shortened.seconds - raced.seconds)
        figures = f"{after:.2%} above the LP, from {before:.1%}, for {extra[-1]:.2f} s more"
        sound = shortened.proves("unprotected") and (result.length_bound or 0) >= least * (1 - 1e-4)
        yield f"{shortened.case.name}: {figures}, with the optimum and the LP's bound", sound
    yield f"a mean of {mean(excess):.2%}, at most 1%", mean(excess) <= 0.01
    yield f"{max(excess):.2%} at worst, at most 2%", max(excess) <= 0.02
    yield f"{max(extra):.2f} s more at worst, at most 2 s", max(extra) <= 2


def protected(data: Path, run: Runner) -> Iterator[Target]:
    proven = 0
    for kind in ("dedicated", "shared"):
        outcomes = run(cases(data, protection=kind, time_limit=30))
        proven += sum(o.result.status == "optimal" for o in outcomes)
        yield (
            f"{kind}: no plan above the trial's",
            all(o.objective <= int(o.case.published[f"{kind}_trial"]) for o in outcomes),
        )
        yield (
            f"{kind}: no bound below the trial's",
            all((o.result.bound or 0) >= int(o.case.published[f"{kind}_bound"]) for o in outcomes),
        )
    yield f"{proven} of 10 proven optimal, at least 7", proven >= 7


def small_case(seed: int) -> tuple[wavecol.Instance, dict[str, Any]]:
    """A ring of 7 nodes with chords, 16 requests, and a random mix of the features."""
    draw, names = random.Random(seed), list("ABCDEFG")
    ring = list(zip(names, names[1:] + names[:1], strict=True))
    chords = [ends for ends in combinations(names, 2) if ends not in ring and ends[::-1] not in ring]
    multiple, risky, live = (draw.random() < chance for chance in (0.25, 0.3, 0.4))
    links = [
        wavecol.Link(
            *ends,
            km=draw.randint(50, 400),
            fibres=draw.choice([1, 1, 2]) if multiple else 1,
            risks=(draw.choice("xyz"),) if risky and draw.random() < 0.25 else None,
            unusable=((low := draw.randrange(4), low + draw.randrange(2)),) if live and draw.random() < 0.25 else None,
        )
        for ends in ring + draw.sample(chords, draw.randint(0, 6))
    ]
    instance = wavecol.Instance(nodes=[wavecol.Node(name) for name in names], links=links, demands=[])
    instance = replace(instance, symmetric=draw.random() < 0.6)

    def demands(count: int, kinds: list[Any]) -> tuple[wavecol.Demand, ...]:
        ends = (draw.sample(names, 2) for _ in range(count))
        return tuple(wavecol.Demand(source, target, protection=draw.choice(kinds)) for source, target in ends)

    if live:
        earlier = replace(instance, demands=demands(6, ["none", "none", "shared"]))
        instance = replace(instance, existing=wavecol.solve(earlier, method="first-fit", wavelengths=5).lightpaths)
    kinds = draw.choice([["dedicated"], ["shared"], ["none", "dedicated", "shared"], *[["none"]] * live])
    options: dict[str, Any] = {
        "disjoint": draw.choice([None, "node"]) if kinds != ["none"] else None,
        "converters": draw.choice([None, None, None, None, "all", draw.sample(names, 2)]),
        "wavelengths": draw.choice([None, draw.randint(5 if live else 2, 7)]),
    }
    return replace(instance, demands=demands(16, kinds)), options


def small(_data: Path, _run: Runner) -> Iterator[Target]:
    return proofs(map(small_case, range(SMALL_CASES)))


def proofs(cases: Iterable[tuple[wavecol.Instance, dict[str, Any]]]) -> Iterator[Target]:
    times, late = [], []
    for seed, (instance, options) in enumerate(cases):
        result = wavecol.solve(instance, time_limit=5, **options)
        times.append(result.seconds)
        if result.status not in ("optimal", "infeasible"):
            late.append(seed)
    yield f"a median of {median(times):.2f} s; {sum(t > 1 for t in times)} of {len(times)} took over 1 s", None
    yield f"every one proven within 5 s; these seeds were not: {late}", not late


if __name__ == "__main__":
    main(__doc__, {"short": short, "protected": protected, "small": small})
