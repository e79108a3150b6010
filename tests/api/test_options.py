"""No option is accepted and then ignored."""

import sys
from dataclasses import asdict, replace

import pytest

import wavecol
from wavecol import FlexGrid, InputError, Options
from wavecol.models import PROBLEMS
from wavecol.models.core.declarations import OptionGroup

from support.networks import network, ring

VALUES = {
    **{name: each.default for name, each in Options.declarations().items() if each.default is not None},
    **dict.fromkeys(["wavelengths", "degree", "transmitters", "receivers"], 2),
    **dict.fromkeys(["max_conversions", "max_hops", "path_hops", "routes", "node_limit", "iterations"], 4),
    **dict.fromkeys(["relax", "fixed_topology", "survivable", "two_way"], True),
    **{"converters": [], "reach": 1e6, "columns": "path", "objective": "delay", "capacity": 1e3, "km_delay": 1e-3},
    "protection": "dedicated",
    "disjoint": "link",
    "jobs": 1,
}
CEILINGS = {"jobs", "iterations"}  # a method with no threads and no loop is within them, and need not look
APART = (
    "relax",
    "fixed_topology",
    "protection",
    "disjoint",
)  # these leave others nothing to do, so each gets a solve of its own


def instance_of(problem):
    """One on which no method is done before it comes to its last step."""
    five_cycle = network("AB BC CD DE EA", "")
    measured = replace(ring(), links=[replace(link, km=1) for link in ring().links])
    blocks = replace(measured, spectrum=FlexGrid(), demands=[replace(demand, slots=1) for demand in measured.demands])
    return {
        "gwndp": replace(sites := wavecol.generate("sites", nodes=3, seed=1), links=sites.candidates),
        "colouring": replace(five_cycle, nodes=[replace(node, group=node.id) for node in five_cycle.nodes]),
        **dict.fromkeys(["ltd", "ltd-rwa"], wavecol.generate("ring", nodes=4, pattern="random", requests=30)),
        **dict.fromkeys(["max-rsa", "min-rsa"], blocks),
    }.get(problem, measured)


@pytest.fixture
def reads(monkeypatch):
    """The options that code reads in order to act on them, and not to check, compare or record them."""

    def spy(self, name):
        if name in VALUES:
            caller = sys._getframe(1)
            module = caller.f_globals["__name__"]
            records = module.rpartition(".")[2] in ("declarations", "options", "problem", "choice") or "check" in module
            if not records or caller.f_code.co_name in ("require_wavelengths", "most_nodes", "protection_of"):
                seen.add(name)
        return object.__getattribute__(self, name)

    seen = set()
    monkeypatch.setattr(OptionGroup, "__getattribute__", spy, raising=False)
    return seen


@pytest.mark.parametrize(("problem", "method"), [(p, method) for p in PROBLEMS for method in PROBLEMS[p].methods])
def test_each_option_is_refused_or_read_even_at_its_default_value(problem, method, reads):
    assert VALUES.keys() == Options.declarations().keys()
    instance, entry = instance_of(problem), PROBLEMS[problem]
    taken = {name: value for name, value in VALUES.items() if method in entry.methods_taking(name)}
    taken |= {"wavelengths": 3} if problem == "min-congestion" else {}  # on two it has no plan, and so no gap
    needed = {name: taken[name] for name in ("wavelengths", "degree") if name in taken}
    for name in VALUES.keys() - taken.keys():
        with pytest.raises(InputError, match=f"the option {name}|{name} goes with"):
            wavecol.solve(instance, problem, method, **needed | {name: VALUES[name]})
    together = {name: value for name, value in taken.items() if name not in APART}
    alone = [needed | {name: VALUES[name], "iterations": 4} for name in APART[:2] if name in taken]
    alone += [needed | {name: VALUES[name] for name in APART[2:]}] * ("protection" in taken)
    for options in (together, *alone, *[needed] * ("degree" in taken)):
        reads.clear()
        wavecol.solve(instance, problem, method, **options)
        assert options.keys() - reads - CEILINGS - ({"degree"} if "receivers" in options else set()) == set()


@pytest.mark.parametrize("name", ["floor", "penalty", "tenure", "neighbourhood"])
def test_a_fixed_topology_leaves_the_papers_searches_nothing_to_steer(name):
    with pytest.raises(InputError, match=f"{name} has no effect together with fixed_topology"):
        wavecol.solve(instance_of("gwndp"), method="ts-h2", fixed_topology=True, **{name: VALUES[name]})


def test_a_relaxation_has_no_gap_to_stop_at():
    with pytest.raises(InputError, match="gap has no effect together with relax"):
        wavecol.solve(ring(), method="rwa-s", relax=True, gap=0.1)


def test_none_and_false_ask_for_nothing_and_a_whole_record_repeats_its_run():
    result = wavecol.solve(ring(), method="first-fit", max_hops=None, relax=False, survivable=False)
    assert wavecol.solve(ring(), method="first-fit", **asdict(result.options)).lightpaths == result.lightpaths
    with pytest.raises(InputError, match="the option penalty"):
        wavecol.solve(ring(), **asdict(Options(penalty=5)))


@pytest.mark.parametrize(("problem", "method"), [("min-rwa", "rwa-s"), ("wavelength-assignment", "colouring-ilp")])
def test_a_relaxation_gives_a_bound_and_no_plan(problem, method):
    result = wavecol.solve(ring(), problem, method, relax=True)
    assert (result.status, result.objective, result.bound) == ("unknown", None, 2)


def test_no_route_is_longer_than_path_hops():
    result = wavecol.solve(ring(), method="path", path_hops=1)
    assert (result.status, result.lightpaths, result.stopped) == ("unknown", (), "path_hops")
    nsf = wavecol.read("nsf-sym")
    tabu = wavecol.solve(nsf, method="gpcp-tabu", wavelengths=8, converters="all", path_hops=2, iterations=3)
    assert max(len(path.wavelengths) for path in tabu.lightpaths) == 2
