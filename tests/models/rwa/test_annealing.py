from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import wavecol
from wavecol.cg import Clock
from wavecol.models.core.run import Callbacks, Run
from wavecol.models.optical.flow.bound import FlowBound
from wavecol.models.optical.flow.subgradient import SubgradientAscent
from wavecol.models.rwa.methods import first_fit
from wavecol.models.rwa.search import portfolio
from wavecol.models.rwa.search.annealing import anneal, in_requests
from wavecol.models.rwa.search.bids import Market, make_bids
from wavecol.models.rwa.search.ejection import Search
from wavecol.models.rwa.search.fibre_graph import build_fibre_graph
from wavecol.models.rwa.search.partial_plan import PartialPlan
from wavecol.models.rwa.search.route_lists import NO_LISTS, draw_routes
from wavecol.models.rwa.search.sketch import sketch_of
from wavecol.models.rwa.search.tuning import ANNEALING, UNIT
from wavecol.models.rwa.statement import max_rwa, min_rwa
from wavecol.pricing.random import random_state

from support.networks import torus


def started(instance, **settings):
    options = wavecol.Options(iterations=100, **settings)
    rwa = (max_rwa if "wavelengths" in settings else min_rwa)(instance, options)
    first_fit.solve(rwa, run := Run(rwa, options, Clock(), Callbacks()))
    return rwa, run


def simple_routes(graph, node, target, hops, seen=()):
    if node == target:
        yield ()
    elif hops:
        for arc in graph.arcs_by_node()[node]:
            if graph.head[arc] not in seen:
                yield from (
                    (arc, *rest) for rest in simple_routes(graph, graph.head[arc], target, hops - 1, (*seen, node))
                )


@pytest.mark.parametrize("max_hops", [None, 3])
def test_a_list_holds_distinct_simple_routes_within_the_detour_and_the_limits(max_hops):
    rwa = min_rwa(torus(3, 30), wavecol.Options(max_hops=max_hops))
    fibre_graph = build_fibre_graph(rwa, np.ones(rwa.network.spans))
    lists = draw_routes(fibre_graph, 6, 2.5 * UNIT, random_state(np.random.default_rng(0)))
    for pair, shortest in enumerate(rwa.shortest.hops):
        numbers = range(lists.first[pair], lists.first[pair + 1])
        routes = [tuple(lists.arcs[lists.start[r] : lists.start[r + 1]]) for r in numbers]
        allowed = simple_routes(rwa.network.graph, rwa.source[pair], rwa.target[pair], min(shortest + 2, max_hops or 9))
        assert 2 <= len(routes) == len(set(routes)) <= 6
        assert set(routes) <= set(allowed)
        assert lists.length[numbers].tolist() == [UNIT * len(route) for route in routes]


@pytest.mark.parametrize("listed", [True, False])
def test_a_cold_bid_never_evicts_two_for_one_although_their_tags_coincide(listed):
    rwa, run = started(torus(8, 2000), wavelengths=12)
    plan = PartialPlan(rwa, np.ones(rwa.network.spans), run.plan, rwa.count, run.rng, ANNEALING)
    plan.revalue(np.full(rwa.requests, 100 * UNIT))
    lists = draw_routes(plan.fibre_graph, 8, 0.0, plan.state.random) if listed else NO_LISTS
    market = Market(lists, sketch_of(plan.state.occupancy, 100 * UNIT), plan.width)
    waiting = [plan.waiting]
    for _ in range(500):
        make_bids(plan.fibre_graph, plan.state, market, 100, 0, 0.0)
        waiting.append(plan.waiting)
    assert waiting == sorted(waiting, reverse=True)
    assert waiting[-1] < waiting[0]


@pytest.mark.parametrize("wavelengths", [5, 40])
def test_the_sketch_and_the_waiting_requests_keep_in_step_with_the_occupancy(wavelengths):
    rwa, run = started(torus(5, 60 * wavelengths), wavelengths=wavelengths)
    plan = PartialPlan(rwa, np.ones(rwa.network.spans), run.plan, rwa.count, run.rng, ANNEALING)
    plan.revalue(np.full(rwa.requests, 8 * UNIT))
    state, before = plan.state, plan.state.occupancy.occupant.copy()
    market = Market(
        draw_routes(plan.fibre_graph, 8, UNIT, state.random), sketch_of(state.occupancy, 8 * UNIT), plan.width
    )
    assert make_bids(plan.fibre_graph, state, market, 50_000, 0, float(UNIT)) == 50_000
    assert (state.occupancy.occupant != before).any(axis=0).sum() == wavelengths
    assert (market.sketch.cells == sketch_of(state.occupancy, 8 * UNIT).cells).all()
    assert sorted(state.waiting.members) == np.flatnonzero(state.occupancy.first < 0).tolist()


@pytest.mark.parametrize("goal", [{}, {"wavelengths": 6}])
@pytest.mark.parametrize("kind", ["plain", "symmetric", "hops", "converters", "fibres"])
def test_annealing_improves_on_first_fit_with_a_plan_that_passes_the_check(goal, kind):
    instance = wavecol.generate("torus", nodes=36, pattern="random", requests=900, symmetric=kind == "symmetric")
    if kind == "fibres":
        instance = replace(instance, links=[replace(link, fibres=1 + k % 2) for k, link in enumerate(instance.links)])
    settings = goal | {"hops": {"max_hops": 6}, "converters": {"converters": "all"}}.get(kind, {})
    rwa, run = started(instance, **settings)
    first = wavecol.solve(instance, method="first-fit", shorten=False, **settings)
    ascent = SubgradientAscent(FlowBound(rwa, run))
    ascent.ascend(100, run.clock)
    for _ in islice(anneal(rwa, run, in_requests(rwa, run, ascent.prices)), 60):
        pass
    assert run.cost < run.sign * first.objective
    assert wavecol.check(
        instance, replace(first, objective=run.objective, bound=None, bound_source=None, **rwa.report(run))
    )


def test_work_on_the_bound_that_was_put_off_is_done_once_and_can_end_the_search(monkeypatch):
    monkeypatch.setattr(portfolio, "_BATCHES", 1)
    monkeypatch.setattr(portfolio, "_PATIENCE", 3)
    rwa, run = started(torus(5, 300))
    calls = []

    def postponed():
        calls.append(run.objective)
        run.prove(run.objective, "a stand-in")

    portfolio.run_portfolio(rwa, run, Search(rwa, run, np.ones(rwa.network.spans)), postponed)
    assert (calls, run.status, run.stopped) == ([run.objective], "optimal", None)
