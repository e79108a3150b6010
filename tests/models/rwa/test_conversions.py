from collections import Counter
from itertools import pairwise

import pytest

import wavecol

from support.networks import claw, ring

HUBS = ["2", "6", "8", "12", "13"]


def conversions(result):
    return sum(a != b for path in result.lightpaths for a, b in pairwise(path.wavelengths))


@pytest.mark.parametrize("method", ["auto", "cg", "lagrangean", "branch-and-price", "rwa-s"])
@pytest.mark.parametrize("instance", [ring(), claw()])
def test_a_plan_converts_only_where_it_must(instance, method):
    assert conversions(wavecol.solve(instance, method=method, wavelengths=2, converters="all")) == 1
    assert conversions(wavecol.solve(instance, method=method, wavelengths=3, converters="all")) == 0


def test_converters_that_gain_nothing_go_unused():
    result = wavecol.solve(wavecol.read("nsf-uniform"), "min-rwa", converters="all")
    assert (result.status, result.objective, conversions(result)) == ("optimal", 13, 0)


def test_no_lightpath_converts_while_one_wavelength_is_free_all_along_it():
    result = wavecol.solve(wavecol.read("nsf-sym"), wavelengths=16, converters=HUBS)
    used = Counter(cell for path in result.lightpaths for cell in zip(path.links, path.wavelengths, strict=True))
    converting = [path for path in result.lightpaths if len(set(path.wavelengths)) > 1]
    assert (result.objective, bool(converting)) == (140, True)
    for path in converting:
        others = used - Counter(zip(path.links, path.wavelengths, strict=True))
        assert all(any(others[link, w] for link in path.links) for w in range(16))


@pytest.mark.parametrize(("problem", "wavelengths", "gap"), [("max-rwa", 2, 1 / 2), ("min-rwa", None, 1 / 3)])
def test_the_conversion_gap_of_the_claw(problem, wavelengths, gap):
    found = wavecol.conversion_gap(claw(), problem, wavelengths=wavelengths)
    assert (found.least, found.most) == pytest.approx((gap, gap))


def test_an_unproven_conversion_gap_is_a_range():
    found = wavecol.conversion_gap(claw(), method="cg", wavelengths=2)
    assert (found.least, found.most) == (0, 0.5)
