"""The 113 standard instances: min-RWA against the best known values, and max-RWA on half as many wavelengths.

python benchmarks/records.py [fewest] [spread] [half] [--data FOLDER] [--workers N] [--jobs N] [--keep FOLDER]

A plan that beats the best known value, and the one in records/, is written there.
"""

import lzma
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import mean

from harness import Outcome, Runner, Target, main
from rwa import min_rwa_cases

import wavecol
from wavecol.results.result_file import render_result

RECORDS = Path(__file__).parent / "records"


def known(outcome: Outcome, column: str) -> int:
    return int(outcome.case.published[column])


def keep_records(outcomes: list[Outcome]) -> None:
    RECORDS.mkdir(exist_ok=True)
    for outcome in outcomes:
        path, result = RECORDS / f"{outcome.case.name}.json.xz", outcome.result
        if outcome.objective < (
            (path.exists() and wavecol.read_result(path).objective) or known(outcome, "best_known")
        ):
            lean = replace(
                result, history=(), lightpaths=tuple(replace(each, links=None) for each in result.lightpaths)
            )
            path.write_bytes(lzma.compress(render_result(lean).encode()))


def fewest(data: Path, run: Runner) -> Iterator[Target]:
    outcomes = run(min_rwa_cases(data, "", time_limit=60, shorten=True))
    keep_records(outcomes)
    above, below = (
        [o.case.name for o in outcomes if sign * (o.objective - known(o, "best_known")) > 0] for sign in (1, -1)
    )
    yield f"above the best known: {above}; {len(below)} below it", not above
    total, proven = sum(o.objective for o in outcomes), sum(o.result.status == "optimal" for o in outcomes)
    yield f"a total of {total}, at most 8330", total <= 8330
    yield f"{proven} proven optimal, at least 94", proven >= 94
    for group, most in (("Y", 4615), ("Z", 3265)):
        histories = (o.result.history for o in outcomes if o.case.name.startswith(f"{group}."))
        early = sum(min(p.objective for p in history if p.objective and p.seconds <= 30) for history in histories)
        yield f"set {group} after 30 s: {early}, at most {most}", early <= most
    waits = [
        next((p.seconds for p in o.result.history if (p.bound or 0) >= known(o, "lower_bound")), 1e9) for o in outcomes
    ]
    yield f"each published bound after {max(waits):.1f} s at the most, within 3 s", max(waits) <= 3
    raised = [o.case.name for o in outcomes if (o.result.bound or 0) > known(o, "lower_bound")]
    yield f"bounds above the published: {raised}", None
    peak, longest = max(o.megabytes for o in outcomes), max(o.seconds for o in outcomes)
    yield f"peak memory {peak:.0f} MB, under 1 GB; the longest run {longest:.1f} s", peak < 1000 and longest <= 63


def spread(data: Path, run: Runner) -> Iterator[Target]:
    """Two more seeds, at a third of the time, on the instances that are open in the literature."""
    cases = [
        c for c in min_rwa_cases(data, "", time_limit=20) if c.published["lower_bound"] != c.published["best_known"]
    ]
    for seed in (1, 2):
        keep_records(outcomes := run([replace(case, options=case.options | {"seed": seed}) for case in cases]))
        yield f"seed {seed}: a total of {sum(o.objective for o in outcomes)} on {len(cases)} instances", None


def half(data: Path, run: Runner) -> Iterator[Target]:
    """All of W and Z, and the first of each five in Y."""
    cases = [case for case in min_rwa_cases(data, "", time_limit=30) if not re.fullmatch(r"Y\..*\.[2-5]", case.name)]
    for case in cases:
        case.options["wavelengths"] = int(case.published["best_known"]) // 2
    outcomes = run(cases)
    for group in "WYZ":
        gaps = [o.gap for o in outcomes if o.case.published["network"].startswith(group)]
        yield (
            f"set {group}: mean {mean(gaps):.2%}, most {max(gaps):.2%}; {gaps.count(0)} of {len(gaps)} proven",
            None,
        )
    yield f"a mean gap of {mean(o.gap for o in outcomes):.2%}, at most 1%", mean(o.gap for o in outcomes) <= 0.01


if __name__ == "__main__":
    main(__doc__, {"fewest": fewest, "spread": spread, "half": half})
