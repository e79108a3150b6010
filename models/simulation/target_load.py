"""The load at which a policy blocks a given share of the requests.

Short runs find it roughly, by bisection. Full runs then go out from there, until one blocks surely less than the
target, one surely more, and one about as much. Between runs, the log-odds of blocking are taken to be linear in the
logarithm of the load. The interval has the loads whose own confidence interval would hold the target.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from wavecol.instances import InputError
from wavecol.models.simulation.options import LEAST_LOAD, MOST_LOAD
from wavecol.models.simulation.outcome import LoadRun, TargetLoad

Measure = Callable[[Sequence[float], int, int], list[LoadRun]]
"""Takes loads, arrivals and replications. It returns fewer arrivals than it is asked for if it is stopped."""

_SHORT_BLOCKINGS, _SHORT_SHARE = 30, 20  # a short run expects so many blockings, or has this part of the arrivals
_ROUGHLY = 1.01
_REFINEMENTS = 4


class _StoppedError(Exception):
    pass


def find_load(
    measure: Measure, target: float, guess: float, arrivals: int, replications: int
) -> tuple[list[LoadRun], TargetLoad | None]:
    """The full runs in order of load and, unless they were stopped, the load that they give."""
    short = min(arrivals, max(math.ceil(_SHORT_BLOCKINGS / target), arrivals // _SHORT_SHARE))
    pilots: list[LoadRun] = []
    runs: list[LoadRun] = []

    def run(load: float, kept: list[LoadRun]) -> LoadRun:
        if not LEAST_LOAD <= load <= MOST_LOAD:
            last = (kept or pilots)[0 if load < LEAST_LOAD else -1]
            cause = "; some requests may never fit" * (load < LEAST_LOAD)
            raise InputError(f"no load blocks {target:g}: at {last.load:g} Erlang it is {last.blocking:.3g}{cause}")
        wanted = (arrivals, replications) if kept is runs else (short, 2)
        kept += (found := measure([float(f"{load:.5g}")], *wanted))
        kept.sort(key=lambda each: each.load)
        if not found or found[0].arrivals < wanted[0]:
            raise _StoppedError
        return found[0]

    try:
        centre = run(_bisect(lambda load: run(load, pilots).blocking > target, min(guess, MOST_LOAD)), runs)
        slope = _slope(pilots, centre.load, target)
        for direction, end in ((-1, 1), (1, 0)):  # down until an interval's upper end is below the target, then up
            last, least_step = centre, 0.0
            while direction * (target - last.interval[end]) >= 0:
                short_by = abs(_log_odds(target, arrivals) - _log_odds(last.interval[end], arrivals))
                step = min(0.5, max(least_step, 1e-3, (1.5 * min(short_by, 1.0) + 0.02) / slope))
                last, least_step = run(last.load * math.exp(direction * step), runs), 1.5 * step
        for _ in range(_REFINEMENTS):
            if not any(each.interval[0] <= target <= each.interval[1] for each in runs):
                run(_interpolate(runs, target).load, runs)
    except _StoppedError:
        return runs, None
    return runs, _interpolate(runs, target)


def _interpolate(runs: list[LoadRun], target: float) -> TargetLoad:
    loads = _crossings(runs, [each.blocking for each in runs], target)
    lower, upper = ([each.interval[end] for each in runs] for end in (0, 1))
    interval = _crossings(runs, upper, target)[0], _crossings(runs, lower, target)[-1]
    return TargetLoad(target, (loads[0] + loads[-1]) / 2, interval)


def _bisect(blocks_more: Callable[[float], bool], load: float) -> float:
    low, high = 0.0, math.inf
    while high > low * _ROUGHLY:
        low, high = (low, load) if blocks_more(load) else (load, high)
        if not low:
            load = high / 2
        elif high == math.inf:
            load = 2 * low
        else:
            load = math.sqrt(low * high)
    return load


def _slope(pilots: list[LoadRun], load: float, target: float) -> float:
    """Of the log-odds, towards the nearest short run that blocks clearly more. One channel alone has the slope 1."""
    for pilot in pilots:
        rise = _log_odds(pilot.blocking, pilot.arrivals) - _log_odds(target, pilot.arrivals)
        if rise > 1 and pilot.load > load:
            return max(1.0, rise / math.log(pilot.load / load))
    return 1.0


def _log_odds(share: float, arrivals: int) -> float:
    """Half an arrival on either side keeps them finite."""
    return math.log((share * arrivals + 0.5) / ((1 - share) * arrivals + 0.5))


def _crossings(runs: list[LoadRun], shares: list[float], target: float) -> list[float]:
    """The loads at which a curve through the runs rises past the target."""
    excess = [_log_odds(share, runs[0].arrivals) - _log_odds(target, runs[0].arrivals) for share in shares]
    return [
        left.load * (right.load / left.load) ** (below / (below - above))
        for (left, below), (right, above) in pairwise(zip(runs, excess, strict=True))
        if below <= 0 < above
    ]
