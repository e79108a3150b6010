import pytest

import wavecol

from support.networks import claw, random_case, ring


def test_it_obeys_every_option_and_nearly_always_finds_the_optimum():
    cases = [case for case in map(random_case, range(80)) if case[1] == "max-rwa"]
    reached = 0
    for instance, problem, options in cases:
        best = wavecol.solve(instance, problem, **options).objective
        greedy, tabu = (
            wavecol.solve(instance, problem, m, iterations=3, **options) for m in ("init-gpcp", "gpcp-tabu")
        )
        assert greedy.objective <= tabu.objective <= best
        reached += tabu.objective == best
    assert reached >= 0.9 * len(cases)


def test_the_multi_hop_search_converts_where_that_gains():
    plain, converting = (wavecol.solve(ring(), method="gpcp-tabu", wavelengths=2, converters=c) for c in ([], ["A"]))
    assert (plain.objective, converting.objective, converting.bound) == (4, 5, None)


def test_the_greedy_start_converts_too():
    assert [wavecol.solve(claw(), method="init-gpcp", wavelengths=2, converters=c).objective for c in ([], "all")] == [
        2,
        3,
    ]


@pytest.mark.parametrize(("name", "hubs", "published"), [("nsf-sym", "2 6 8 12 13", 140), ("nsf-asym", "5", 256)])
def test_it_reaches_the_thesiss_figures_on_16_wavelengths(name, hubs, published):
    result = wavecol.solve(
        wavecol.read(name), method="gpcp-tabu", wavelengths=16, converters=hubs.split(), iterations=200
    )
    assert 0.99 * published <= result.objective <= published


def test_path_hops_limits_the_candidates():
    result = wavecol.solve(wavecol.read("nsf-uniform"), method="gpcp-tabu", wavelengths=20, path_hops=1, iterations=2)
    assert result.objective == 42
