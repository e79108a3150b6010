"""From a solution of the configuration master, whole or fractional, to lightpaths."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import filterfalse

import numpy as np

from wavecol.cg import Column, Solution
from wavecol.cg.rounding import fractional, round_up
from wavecol.models.optical.flow_walks import Flow, without_loops
from wavecol.models.optical.plan import Plan, Route, plan_of
from wavecol.models.rwa.configurations.master import ConfigurationMaster, backwards, is_configuration
from wavecol.models.rwa.configurations.segments import State, Transition
from wavecol.models.rwa.lp_repair import Rounded

_Stock = defaultdict[int, list[tuple[tuple[int, ...], int]]]  # by kind, the arcs and the wavelength of each segment


def whole_plan(model: ConfigurationMaster, solution: Solution) -> Plan:
    """The plan of an integer solution: each chain of transitions draws its segments from the wavelengths' stock."""
    rwa, flow = model.rwa, Flow[Transition]()
    for column, value in solution.items():
        if not is_configuration(column):
            flow.add(column.data.before, column.data.after, column.data, round(value))
    stock = _stock(column for column, z in solution.items() if is_configuration(column) for _ in range(round(z)))
    origins = {column.data.before for column in model.transitions if len(column.entries) == 2}
    return plan_of(
        _route(model, pair, flow.take(pair, origins), stock)
        for pair in range(rwa.pairs)
        for _ in range(min(flow.surplus[pair], rwa.count[pair]))
    ).packed()


def rounded_plan(model: ConfigurationMaster, solution: Solution) -> Rounded:
    """Whole wavelengths first, and then those of the largest fractions, until there are W or the LP's number.

    Each pair then draws chains from their stock: first its rounded share of the LP, and then what is left.
    """
    rwa, used = model.rwa, {column: z for column, z in solution.items() if is_configuration(column)}
    wholes = [column for column, z in used.items() for _ in range(int(z + 1e-6))]
    parts = sorted((column for column, z in used.items() if fractional(z)), key=lambda column: -(used[column] % 1))
    stock = _stock((wholes + parts)[: rwa.wavelengths or int(round_up(sum(used.values())))])
    entering, accepted = defaultdict(list), np.zeros(rwa.pairs)
    for column in sorted(filterfalse(is_configuration, solution), key=lambda column: -solution[column]):
        entering[column.data.after].append(column.data)
        if not isinstance(column.data.after, State):
            accepted[column.data.after] += solution[column]

    def chain(place: State | int, seen: set[State | int]) -> list[Transition] | None:
        if isinstance(place, State) and place.node == place.origin:
            return []
        for step in entering[place] if place not in seen else ():
            seen.add(place)
            if stock[step.segment] and (earlier := chain(step.before, seen)) is not None:
                kinds = [each.segment for each in earlier]
                if kinds.count(step.segment) < len(stock[step.segment]):
                    return [*earlier, step]
        return None

    routes, placed = [], [0] * rwa.pairs
    for most in (np.minimum(accepted + 1e-6, rwa.count).astype(np.int64).tolist(), rwa.count.tolist()):
        for pair in range(rwa.pairs):
            while placed[pair] < most[pair] and (steps := chain(pair, set())):
                routes.append(_route(model, pair, steps, stock))
                placed[pair] += 1
    return Rounded(plan_of(routes), accepted)


def _route(model: ConfigurationMaster, pair: int, chain: Iterable[Transition], stock: _Stock) -> Route:
    hops = []
    for transition in chain:
        arcs, w = stock[transition.segment].pop()
        forwards = model.segments[transition.segment].source == transition.before.node
        hops += [(arc, w) for arc in (arcs if forwards else backwards(arcs))]
    return without_loops(model.rwa.network, pair, hops)


def _stock(wavelengths: Iterable[Column]) -> _Stock:
    stock: _Stock = defaultdict(list)
    for w, column in enumerate(wavelengths):
        for kind, arcs in column.data.segments:
            stock[kind].append((arcs, w))
    return stock
