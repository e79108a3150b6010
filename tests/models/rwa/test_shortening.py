"""Short routes: auto shortens its plan without making it worse, and proves how short it could be."""

from dataclasses import replace
from itertools import count

import pytest

import wavecol
from wavecol import InputError, Link, cg

from support.networks import network, ring, torus

POLSKA = wavecol.read("sndlib/polska", line_rate=100, symmetric=True)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"wavelengths": 12},
        {"problem": "min-congestion"},
        {"converters": "all", "wavelengths": 12},
        {"protection": "dedicated"},
        {"protection": "shared", "disjoint": "node"},
    ],
    ids=str,
)
def test_the_plan_gets_shorter_and_no_worse(options):
    long, short = (wavecol.solve(POLSKA, shorten=each, iterations=60, **options) for each in (False, True))
    assert (short.objective, short.refused, long.length_bound) == (long.objective, long.refused, None)
    assert short.length_bound <= short.length <= long.length
    assert short.length < long.length or "wavelengths" in options  # there the LP has chosen short routes already
    assert short.length < (1.1 if "protection" in options else 1.02) * short.length_bound
    assert len(wavecol.check(POLSKA, short).lengths) == 2

    def conversions(result):
        return sum(len(set(path.wavelengths)) > 1 for path in result.lightpaths)

    assert conversions(short) == 0 or conversions(long) > 0


def test_the_bound_counts_the_detours_that_the_spectrum_forces():
    links = [Link("A", "B", 1.5), Link("A", "C", 10), Link("C", "B", 10), Link("A", "D", 2), Link("D", "B", 2)]
    instance = replace(network("AB AC CB AD DB", "AB AB"), links=links)
    for wavelengths, length in ((1, 5.5), (2, 3)):
        result = wavecol.solve(instance, wavelengths=wavelengths)
        assert (result.length, result.length_bound) == (length, pytest.approx(length))


def test_without_lengths_it_counts_hops_and_each_lightpath_names_its_demand():
    result = wavecol.solve(ring())
    assert (result.length, result.length_bound) == (10, 10)
    assert [path.demand for path in result.lightpaths] == [0, 1, 2, 3, 4]


def test_an_open_objective_leaves_time_for_it_and_is_still_said_to_be_stopped(monkeypatch):
    instance, heard, looks = torus(8, 2000), [], count()
    monkeypatch.setattr(cg.Clock, "elapsed", property(lambda _: next(looks) / 20))  # alike on every machine
    result = wavecol.solve(instance, wavelengths=10, time_limit=40, jobs=1, on_progress=heard.append)
    assert (result.status, result.stopped, heard[-1].phase) == ("feasible", "time limit", "shortening")
    assert result.length_bound <= result.length


def test_a_checkpoint_of_an_optimal_plan_is_shortened_when_it_resumes(tmp_path):
    long = wavecol.solve(POLSKA, shorten=False, checkpoint=tmp_path / "c")
    short = wavecol.solve(POLSKA, iterations=20, checkpoint=tmp_path / "c")
    assert (long.status, short.status, short.length < long.length) == ("optimal", "optimal", True)


def test_any_method_can_leave_it_out_and_only_auto_can_do_it():
    assert wavecol.solve(ring(), method="cg", shorten=False).length == 10
    with pytest.raises(InputError, match="these can: auto"):
        wavecol.solve(ring(), method="cg", shorten=True)
