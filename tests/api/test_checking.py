"""What `check` says about a result's claims and options, whatever its problem."""

import math
from dataclasses import replace

import pytest
from click.testing import CliRunner

import wavecol
from wavecol import FlexGrid, Node, Options
from wavecol.cli import main

from support.networks import claw, ring

RING = ring(wavelengths=2)


@pytest.fixture(scope="module")
def by_tree():
    result = wavecol.solve(RING)
    assert wavecol.check(RING, result).unverified == ["the bound of 4, from branch-and-price"]
    return result


@pytest.mark.parametrize(
    ("options", "rules"),
    [
        ({}, []),
        ({"wavelengths": 2, "converters": ["D"]}, []),
        ({"wavelengths": 3}, ["wavelengths are 3, where the file has 2"]),
        ({"converters": []}, ["converters are none, where the file has D"]),
        (
            {"converters": "all", "max_conversions": 0},
            ["converters are A, B, C, D, where the file has D", "max_conversions is 0, by an option"],
        ),
        ({"problem": "min-rwa"}, ["min-rwa is not held to the file's 2 wavelengths"]),
    ],
)
def test_it_names_the_rules_that_differ_from_the_files(options, rules, tmp_path):
    instance = replace(claw(wavelengths=2), nodes=[*map(Node, "ABC"), Node("D", converter=True)])
    wavecol.write(instance, tmp_path / "i.json")
    wavecol.write_result(wavecol.solve(instance, **options), tmp_path / "r.json")
    checked = CliRunner().invoke(main, ["check", str(tmp_path / "i.json"), str(tmp_path / "r.json")])
    assert checked.exit_code == 0
    assert [line[12:] for line in checked.stdout.splitlines() if line.startswith("rules")] == rules


def test_on_a_flexible_grid_it_speaks_of_slots():
    demands = [replace(demand, slots=2) for demand in RING.demands]
    instance = replace(ring(), spectrum=FlexGrid(slots=4), demands=demands)
    result = wavecol.solve(instance, wavelengths=5)
    assert wavecol.check(instance, result).rules == ["slots are 5, where the file has 4"]
    faults = wavecol.check(instance, replace(result, options=Options(wavelengths=6))).faults
    assert "proved for 5 slot(s), and now there are 6" in faults[0]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"bound": -5, "status": "feasible"}, "better than the bound -5"),
        ({"bound": -5, "status": "unknown", "objective": None, "lightpaths": ()}, "empty plan is better"),
        ({"bound": math.nan, "status": "feasible"}, "no finite number"),
        ({"options": Options(converters=["Z"])}, 'unknown node "Z"'),
        ({"options": Options(survivable=True)}, "max-rwa does not take the option survivable"),
        ({"options": Options(reach=5), "objective": None, "status": "unknown", "lightpaths": ()}, "has no km"),
        ({"options": Options(wavelengths=3)}, "proved for 2 wavelength(s), and now there are 3"),
    ],
)
def test_it_fails_nonsense_beside_a_bound_that_it_cannot_verify(by_tree, change, fault):
    assert fault in wavecol.check(RING, replace(by_tree, **change)).faults[0]


def test_a_plan_holds_on_more_wavelengths_and_an_unverified_bound_does_not(by_tree):
    wider = replace(RING, wavelengths=3)
    assert "is for another problem" in wavecol.check(wider, by_tree).faults[0]
    assert wavecol.check(wider, wavecol.solve(RING, method="first-fit"))
