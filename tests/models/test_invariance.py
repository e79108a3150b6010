"""Harmless changes leave the optimum of the lightpath and colouring problems as it is."""

import random
from dataclasses import replace
from itertools import combinations, pairwise, product

import pytest

import wavecol
from wavecol import Demand, Instance, Link, Node

from support.changes import as_parallel_links, relabelled, with_km_times
from support.networks import random_case


def rwa_case(problem, seed):
    instance, _, options = random_case(seed)
    options.pop("wavelengths", None)
    converters = options.pop("converters", ())
    nodes = [Node(node.id, converters == "all" or node.id in converters) for node in instance.nodes]
    instance = replace(instance, nodes=nodes)
    return instance, options | ({} if problem == "min-rwa" else {"wavelengths": 2 + (problem != "max-rwa")})


def fixed_routes(seed):
    """Arcs of a ring, some of whose links have several fibres."""
    rng, ids = random.Random(seed), "ABCDE"
    links = [Link(u, v, rng.randint(1, 4), rng.choice([1, 2, 2, 3])) for u, v in pairwise(ids + ids[0])]
    routes = [tuple((ids * 2)[first : first + rng.randint(2, 5)]) for first in rng.choices(range(5), k=7)]
    demands = [Demand(route[0], route[-1], route=route) for route in routes]
    return Instance(nodes=[*map(Node, ids)], links=links, demands=demands, symmetric=seed % 2 == 0)


def case(problem, seed):
    if problem == "colouring":
        rng, nodes = random.Random(seed), [Node(str(v), group=str(v % 9)) for v in range(13)]
        links = [Link(u.id, v.id) for u, v in combinations(nodes, 2) if rng.random() < 0.6]
        return Instance(nodes=nodes, links=links, demands=[]), {}
    return (fixed_routes(seed), {}) if problem == "wavelength-assignment" else rwa_case(problem, seed)


@pytest.mark.parametrize(
    ("problem", "method"),
    [
        *product(["max-rwa", "min-rwa", "colouring", "wavelength-assignment"], ["auto", "branch-and-price"]),
        ("min-congestion", "auto"),
    ],
)
def test_the_optimum_survives_harmless_changes_and_a_stop(problem, method, tmp_path):
    for seed in range(8):
        instance, options = case(problem, seed)
        first = wavecol.solve(instance, problem, method, **options)
        assert first.status in ("optimal", "infeasible")
        # At this scale, a route that was a km beyond the reach is a metre beyond it.
        longer = options | ({"reach": (options["reach"] + 1) * 1234.567 - 0.001} if "reach" in options else {})
        changes = (relabelled(instance, seed), options), (as_parallel_links(instance), options)
        changes += ((with_km_times(instance, 1234.567), longer),)
        others = [wavecol.solve(changed, problem, method, **rules) for changed, rules in changes]
        stops, options = iter(range(seed % 4, -99, -1)), options | {"checkpoint": tmp_path / str(seed)}
        wavecol.solve(instance, problem, method, on_progress=lambda _, stops=stops: next(stops) <= 0, **options)
        others.append(wavecol.solve(instance, problem, method, **options))
        assert [(each.status, each.objective) for each in others] == [(first.status, first.objective)] * 4, seed


def test_fixed_routes_on_several_fibres_equal_enumeration():
    def fits(instance, wavelengths):
        users = [[d for d in instance.demands if (e.source, e.target) in pairwise(d.route)] for e in instance.links]
        colour = {id(demand): w for demand, w in zip(instance.demands, wavelengths, strict=True)}
        loads = ([colour[id(demand)] for demand in each] for each in users)
        return all(load.count(w) <= link.fibres for link, load in zip(instance.links, loads, strict=True) for w in load)

    for instance in map(fixed_routes, range(15)):
        result = wavecol.solve(instance)
        assert result.status == "optimal"
        fewer = range(result.objective - 1)
        assert not any(fits(instance, each) for each in product(fewer[:1], *[fewer] * 6))  # wavelengths are alike
        assert wavecol.solve(instance, method="largest-first", start=result).objective == result.objective
        assert wavecol.solve(instance, method="colouring-ilp").objective == result.objective
