"""The checker on results written out here, with no solver."""

from dataclasses import replace

import pytest

from wavecol import Demand, Instance, Lightpath, Link, LinkPrice, Node, Options, Refusal, Result, check

# A - B = C -> D, with a converter at E beside B.
INSTANCE = Instance(
    wavelengths=2,
    nodes=[*map(Node, "ABCD"), Node("E", converter=True)],
    links=[Link("A", "B", 1), Link("B", "C", 1), Link("B", "C", 5), Link("C", "D", 1, 2, True), Link("B", "E", 1)],
    demands=[Demand("A", "C", 3), Demand("B", "D", 2), Demand("D", "A")],
)


def path(nodes, wavelengths, links=None):
    return Lightpath(nodes[0], nodes[-1], list(nodes), wavelengths, links)


def result(*lightpaths, **fields):
    branches = {"problem": "max-rwa", "status": "feasible", "objective": len(lightpaths), "bound": None}
    return Result(method="written", lightpaths=lightpaths, **branches | fields)


FULL = path("ABC", [0, 0], [0, 1]), path("ABC", [1, 1]), path("BCD", [0, 0], [2, 3]), path("BCD", [1, 1])
DETOUR = path("ABEBC", [0, 0, 1, 1], [0, 4, 4, 1])
PRICES = [LinkPrice(0, "A", "B", 1.0)]
OPTIMAL = result(*FULL, status="optimal", bound=4, bound_source="flow", link_prices=PRICES)


@pytest.mark.parametrize("good", [OPTIMAL, result(), result(DETOUR), result(*[path("BCD", [0, 0])] * 2)])
def test_accepts_parallel_links_several_fibres_and_a_detour_to_a_converter(good):
    assert check(INSTANCE, good).faults == []


@pytest.mark.parametrize(
    ("broken", "fault"),
    [
        (result(FULL[0], FULL[0]), "2 lightpaths use wavelength 0 from A to B"),
        (result(FULL[0], path("BCD", [0, 0], [1, 3])), "from B to C on link 1"),
        (result(FULL[0], *[path("BCD", [0, 0])] * 2), "3 lightpaths use wavelength 0 from B to C"),
        (result(path("ABC", [0, 1])), "changes wavelength at B"),
        (result(path("ABC", [2, 2])), "wavelength 2 does not exist"),
        (result(path("ABC", [-1, -1])), "wavelength -1 does not exist"),
        (result(path("ABC", [1, 1]), options=Options(wavelengths=1)), "wavelength 1 does not exist"),
        (result(path("AC", [0])), "no link can carry it from A to C"),
        (result(path("AXC", [0, 0])), "no link can carry it from A to X"),
        (result(path("DCBA", [0, 0, 0])), "no link can carry it from D to C"),
        (result(path("ABC", [0, 0], [0, 3])), "link 3 cannot carry it"),
        (result(path("ABC", [0])), "for each of its 2 hops"),
        (result(path("ABC", [0, 0], [0])), "for each of its 2 hops"),
        (result(Lightpath("A", "C", ["A", "B"], [0])), "do not lead from its source to its target"),
        (result(Lightpath("A", "A", [], [])), "do not lead from its source to its target"),
        (result(path("ABEBC", [0] * 4)), "returns to B"),
        (result(path("AB", [0])), "1 lightpath(s) for 0 request(s)"),
        (result(DETOUR, options=Options(converters=[])), "changes wavelength at E"),
        (result(DETOUR, options=Options(max_conversions=0)), "converts 1 times"),
        (result(DETOUR, options=Options(max_hops=3)), "has 4 hops"),
        (result(FULL[2], options=Options(reach=5.999)), "is 6.0 km long"),
        (result(FULL[3], options=Options(reach=9)), "is not known"),
        (result(*FULL, objective=5), "the plan's is 4"),
        (result(*FULL, problem="min-rwa", objective=2), "2 lightpath(s) for 3 request(s)"),
        (result(*FULL, refused=[]), "do not add up"),
        (result(refused=[Refusal("A", "C", 3, "no route")]), "but has one"),
        (result(*FULL, status="optimal"), "does not meet"),
        (result(*FULL, bound=3), "better than the bound"),
        (result(*FULL, status="unknown", objective=None), "lightpaths, but no objective"),
        (result(status="infeasible", objective=None), "a plan exists"),
        (replace(OPTIMAL, digest="sha256:0"), "another instance"),
        (replace(OPTIMAL, link_prices=None), "has no link prices"),
        (replace(OPTIMAL, link_prices=[]), "prove a bound of 5, not 4"),
        (replace(OPTIMAL, link_prices=PRICES * 2), "has a price already"),
        (replace(OPTIMAL, link_prices=[*PRICES, LinkPrice(4, "B", "E", -1.0)]), "at least 0"),
        (replace(OPTIMAL, link_prices=[LinkPrice(3, "D", "C", 1.0)]), "does not lead from D to C"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refuses_each_kind_of_broken_result(broken, fault):
    verdict = check(INSTANCE, broken)
    assert not verdict
    assert fault in "\n".join(verdict.faults)


def test_symmetric_lightpaths_clash_head_on_and_need_both_directions():
    instance = replace(INSTANCE, symmetric=True)
    assert "from A to B" in check(instance, result(FULL[0], path("CBA", [0, 0], [2, 0]))).faults[0]
    assert "from C to D" in check(instance, result(FULL[2])).faults[0]


def test_the_bound_is_computed_without_rounding():
    """Prices of 1 and 1e-30 sum to 1 in floats; exactly, they prove a little over 2 wavelengths, so 3."""
    instance = replace(
        INSTANCE, links=[Link("A", "B"), Link("C", "D")], demands=[Demand("A", "B", 2), Demand("C", "D", 3)]
    )
    prices = [LinkPrice(0, "A", "B", 1.0), LinkPrice(1, "C", "D", 1e-30)]
    branch = result(problem="min-rwa", status="unknown", objective=None, bound=3, link_prices=prices)
    assert check(instance, branch).verified == ["the bound of 3, from the link prices"]
    assert not check(instance, replace(branch, link_prices=prices[:1]))


def test_a_bound_with_no_certificate_is_reported_as_unverified():
    verdict = check(INSTANCE, result(*FULL, status="optimal", bound=4))
    assert verdict
    assert verdict.unverified == ["the bound of 4: the result holds no certificate"]


def test_infeasibility_is_verified_by_the_demand_with_no_route():
    verdict = check(INSTANCE, result(problem="min-rwa", status="infeasible", objective=None))
    assert verdict.verified == ["infeasibility: D to A has no route"]
