"""Diving: a heuristic that rounds the LP up a column at a time, and prices again after each."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count, islice

from wavecol.cg.branching import Only
from wavecol.cg.clock import Clock
from wavecol.cg.errors import require_kind, require_number
from wavecol.cg.loop import generate, require_arguments
from wavecol.cg.master import Master
from wavecol.cg.pricer import Pricer
from wavecol.cg.program import Column, Cut, Decision, Solution, cost_of
from wavecol.cg.rounding import fractional
from wavecol.cg.settings import Incumbent, Settings


def dive(
    master: Master,
    pricers: Sequence[Pricer],
    solution: Solution,
    settings: Settings,
    incumbent: Incumbent,
    clock: Clock,
    retries: int = 5,
) -> None:
    """Offer the incumbent the integer solution that a dive from an LP solution ends in, if it gets that far.

    When rounding a column up leaves the LP no better than the incumbent, the next most nearly whole column is
    tried in its place, ``retries`` times in all. The cuts only hold columns that exist, so pricers can ignore them.
    A limit on rounds is also one on its steps.
    """
    require_arguments(master, settings, clock, incumbent)
    require_kind(solution, "the solution to dive from", Mapping)
    require_number(retries, "retries", 0)
    node: list[Decision] = [*master.cuts, *master.restrictions]
    settings = replace(settings, early_stop=False)
    floors: dict[Column, Cut] = {}
    failed: set[Column] = set()
    for _ in islice(count(), settings.rounds):
        if len(failed) > retries or clock.expired:
            break
        if (whole := as_integer(solution)) is not None:
            offer_whole(master, whole, settings, incumbent)
            break
        candidates = [c for c, value in solution.items() if c.integer and fractional(value) and c not in failed]
        if not candidates:
            break
        column = max(candidates, key=lambda c: (master.is_generated(c), solution[c] % 1))
        trial = floors | {column: Cut(Only(column), lower=math.ceil(solution[column]))}
        master.impose([*node, *trial.values()])
        relaxation = generate(master, pricers, settings, clock=clock)
        if relaxation.solution is None or settings.meets(relaxation.value, incumbent.cost):
            failed.add(column)
        else:
            floors, solution = trial, relaxation.solution
    master.impose(node)


def as_integer(solution: Solution) -> Solution | None:
    """The solution without its rounding errors, or None if an integer column is fractional."""
    if any(column.integer and fractional(value) for column, value in solution.items()):
        return None
    whole = {column: round(value) if column.integer else value for column, value in solution.items()}
    return {column: value for column, value in whole.items() if value > 0}


def offer_whole(master: Master, whole: Solution, settings: Settings, incumbent: Incumbent) -> bool:
    """Offer a rounded solution, unless the rounding broke a row."""
    if not master.admits(whole):
        return False
    cost = cost_of(whole)
    if settings.integral and abs(cost - round(cost)) > 1e-4 + 1e-9 * abs(cost):
        raise ValueError(f"integral=True needs whole costs, but a solution with continuous columns costs {cost}")
    incumbent.offer(cost, whole)
    return True
