import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.optimize import linprog

import wavecol
from wavecol import Demand, Design, Instance, Link, Node
from wavecol.cg import Clock
from wavecol.models.core.run import Callbacks, Run
from wavecol.models.gwndp.column_generation.original_variables import Family
from wavecol.models.gwndp.column_generation.residual_capacity import inequality
from wavecol.models.gwndp.fibre_tree import tree
from wavecol.models.gwndp.fibre_tree.neighbourhoods import Neighbourhoods
from wavecol.models.gwndp.fibre_tree.whole_flows import no_whole_flow
from wavecol.models.gwndp.knapsacks import Knapsacks, value_options
from wavecol.models.gwndp.lagrangean_bound import fewest_transponders, pair_volumes
from wavecol.models.gwndp.methods.heuristics.driver import h2
from wavecol.models.gwndp.search.driver import Search
from wavecol.models.gwndp.statement import Gwndp
from wavecol.pricing import make_graph

from support.designs import line, random_design, random_optimum


def from_a_poor_plan(instance, **options):
    """H2 builds every fibre that it may, so the tree has to find the good plans itself."""
    settings = wavecol.Options(**options)
    run = Run(design := Gwndp(instance, settings), settings, Clock(), Callbacks())
    h2(design, run)
    return design, run


def searching(design, run):
    return Search(design, run, np.eye(design.network.cost.shape[1])[design.network.most])


def fibre_tree(design, run):
    return tree.FibreTree(design, run, searching(design, run))


@pytest.mark.parametrize("down_to_topologies", [False, True])
def test_the_tree_finds_the_optimum_and_never_bounds_above_it(down_to_topologies, monkeypatch):
    monkeypatch.setattr(tree, "_WARM_NODES", 2)
    monkeypatch.setattr(Search, "try_fibres", lambda *_: None)
    rules, branched = set(), 0
    for seed in range(40, 75):
        instance, options = random_design(seed)
        design, run = from_a_poor_plan(instance, **options)
        if tree.suits_fibre_tree(design, run):
            best, fibres = random_optimum(seed), fibre_tree(design, run)
            fibres._overlooked *= not down_to_topologies
            fibres.grow(run.clock)
            assert (run.status, run.objective) == ("optimal", pytest.approx(best)), seed
            assert max(step.bound or 0 for step in run.history) <= best + 1e-6, seed
            rules |= {
                *filter(options.get, options),
                *("existing" for link in instance.links if link.existing),
                design.traffic.nested,
            }
            branched += fibres._branching._trials.any()
    assert rules == {"survivable", "existing", True, False}
    assert branched >= (10 if down_to_topologies else 3)


def test_the_roots_bound_is_that_of_its_lp():
    design, run = from_a_poor_plan(wavecol.generate("sites", nodes=4, profile="4/4/0.2", seed=1))
    relaxation, network = fibre_tree(design, run).relaxation, design.network
    source, target, volume = pair_volumes(design)
    arc, fibres = np.divmod(np.arange(network.cost.size), network.cost.shape[1])
    nodes, options, pairs = np.eye(network.nodes), np.eye(len(arc)), np.eye(len(volume))
    incidence = np.kron((nodes[network.arcs.head[arc]] - nodes[network.arcs.tail[arc]]).T, pairs)
    one_option = np.eye(len(network.km))[arc].T
    equations = np.roll(block_diag(incidence, one_option), len(arc), axis=1)
    cuts = np.isfinite(relaxation.sums.need)
    rows = np.block(
        [
            [-options.repeat(len(volume), axis=0), np.kron(options, pairs)],
            [-options * fibres, np.kron(options, volume)],
            [-relaxation.sums.coefficient.T[cuts], np.zeros((cuts.sum(), incidence.shape[1]))],
        ]
    )
    lp = linprog(
        np.append(network.cost, np.zeros(incidence.shape[1])),
        *(rows, np.append(np.zeros(len(rows) - cuts.sum()), -relaxation.sums.need[cuts])),
        *(equations, np.append((nodes[target] - nodes[source]).T, np.ones(len(one_option)))),
    )
    bound = relaxation.root(math.inf, run.clock).bound - fewest_transponders(design)
    assert 0.998 * lp.fun <= bound <= lp.fun * (1 + 1e-9)


def test_a_knapsack_that_drops_items_is_worth_as_much_as_one_that_sorts_them_all():
    rng, one = np.random.default_rng(0), np.ones(1, dtype=np.int64)
    for scale in (0.01, 0.3, 3):
        volume, potential = scale * rng.random(200), rng.integers(20, size=(2, 200)).astype(float)
        knapsacks = Knapsacks(
            make_graph(2, 0 * one, one), 0 * one, 3 * one, volume, np.ones(200), np.arange(200), +volume
        )
        value_options(knapsacks, potential, cost := np.zeros((1, 4)), np.zeros((1, 4)))
        profit = np.maximum(potential[1] - potential[0], 0)
        by_duality = [min(n * price + volume @ np.maximum(profit - price, 0) for price in range(20)) for n in range(4)]
        assert -cost[0] == pytest.approx(by_duality)


@pytest.mark.parametrize(("capacity", "sizes"), [(48, (3, 12, 48)), (10, (3, 4, 7))])
def test_a_residual_capacity_cut_holds_for_every_load_and_is_met_by_one(capacity, sizes):
    demands = list(zip(("AB", "AC", "BC"), sizes, (4, 3, 2), strict=True))
    traffic = Gwndp(line(demands, capacity), wavecol.Options()).traffic
    for chosen in (list(each) for n in (1, 2, 3) for each in combinations(range(3), n)):
        weights, most = inequality(traffic, 0, chosen)
        sides = [
            weights[Family.LIGHTPATHS, 0] * lightpaths + sum(weights[Family.TRAFFIC, k, 0] * load[k] for k in chosen)
            for lightpaths, *load in product(range(7), *(range(count + 1) for count in traffic.count))
            if traffic.size @ load <= traffic.capacity * lightpaths
        ]
        assert max(sides) == pytest.approx(most)


def test_fibres_are_too_small_only_if_no_flow_fits_them():
    """Each fibre of a one-way ring of three carries two of the demands, and has room for 4 + 4."""
    for count, fits in ((4, True), (5, False)):
        ring = Instance(
            nodes=[Node(v) for v in "ABC"],
            links=[Link(*ends, 1, one_way=True) for ends in ("AB", "BC", "CA")],
            demands=[Demand(*ends, count, 1) for ends in ("AC", "BA", "CB")],
            design=Design(8, [3, 5], 1),
            wavelengths=1,
        )
        design, run = from_a_poor_plan(ring)
        fibres, single = fibre_tree(design, run), np.ones(3, dtype=np.int64)
        assert fibres.relaxation.too_small(fibres._root, single, run.clock) != fits
        searching(design, run).try_fibres(single, run.clock)
        assert (run.plan.fibres == single).all() == fits


@pytest.mark.parametrize(("size", "count", "fits"), [(6, 3, False), (3, 6, True), (5, 4, True)])
def test_connections_stay_whole_on_two_routes_with_room_for_ten_each(size, count, fits):
    instance = line([("AC", size, count)], capacity=10, one_way=True)
    design, run = from_a_poor_plan(replace(instance, links=[*instance.links, Link("A", "C", 1, one_way=True)]))
    assert no_whole_flow(design, run, np.ones(3, dtype=np.int64), run.clock) != fits


def test_a_leaf_that_is_cut_short_is_searched_again(monkeypatch):
    instance = wavecol.generate("sites", nodes=4, profile="2/1/0")
    design, run = from_a_poor_plan(instance)
    fibres, turn, search = fibre_tree(design, run), run.clock.share(1), tree.search_fibres
    with monkeypatch.context() as patch:
        patch.setattr(tree, "search_fibres", lambda *given: turn.expire() or search(*given))
        fibres.grow(turn)
    assert (turn.expired, fibres.finished) == (True, False)
    fibres.grow(run.clock)
    assert (run.status, run.objective) == ("optimal", pytest.approx(wavecol.solve(instance).objective))
    assert run.statistics.columns == fibres._model.master.generated


def test_neighbourhoods_improve_a_plan_and_prove_nothing():
    instance = wavecol.generate("sites", nodes=6, seed=0)
    design, run = from_a_poor_plan(instance, node_limit=4, iterations=60)
    poor, fibres = run.objective, fibre_tree(design, run)
    fibres.grow(run.clock)
    bound, search = run.bound, searching(design, run)
    assert (run.statistics.nodes, run.stopped, run.objective) == (4, "node limit", poor)
    Neighbourhoods(design, run, fibres, search).improve(run.clock)
    assert run.bound == bound < run.objective < 1.15 * bound < poor


def test_dear_transponders_leave_the_fibres_to_branch_and_price():
    instance = replace(wavecol.generate("sites", nodes=4, profile="2/1/0"), design=Design(48, [1, 2], 10**6))
    design, run = from_a_poor_plan(instance)
    (fibres := fibre_tree(design, run)).grow(run.clock)
    assert (run.status, fibres._branching._trials.any()) == ("optimal", False)
