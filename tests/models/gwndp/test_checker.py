from dataclasses import replace
from pathlib import Path

import pytest

import wavecol
from wavecol import Connection, Fibres, Lightpath, Options

SAMPLES = Path(__file__).parents[2] / "samples"
INSTANCE = wavecol.read(SAMPLES / "design-1.json")
RESULT = wavecol.read_result(SAMPLES / "design-result-1.json")
AB, BC = Lightpath("A", "B", ("A", "B"), (0,)), Lightpath("B", "C", ("B", "C"), (0,))
AC = Lightpath("A", "C", ("A", "B", "C"), (1, 1))
GOOD = {
    "fibres": (Fibres("A", "B", 1), Fibres("B", "C", 1), Fibres("C", "B", 1)),
    "lightpaths": (AB, AC),
    "connections": (Connection("A", "B", 40, (0,)), *[Connection("A", "C", 40, (1,))] * 2),
}


def test_the_stored_sample_still_opens_and_passes():
    assert wavecol.check(INSTANCE, RESULT).verified == ["the plan of 2 lightpaths and 3 connections"]
    assert wavecol.check(INSTANCE, replace(RESULT, **GOOD))
    assert wavecol.solve(INSTANCE).objective == RESULT.objective == 18


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"fibres": GOOD["fibres"][:2]}, "C to B has 0 fibre(s), but must have from 1 to 2"),
        ({"fibres": GOOD["fibres"][1:]}, "but 0 fibre(s)"),
        ({"fibres": (*GOOD["fibres"], Fibres("A", "C", 1))}, "no single candidate link"),
        ({"fibres": (*GOOD["fibres"], Fibres("A", "B", 1))}, "listed twice"),
        ({"fibres": (*GOOD["fibres"], Fibres("B", "A", 3))}, "must have from 0 to 2"),
        ({"fibres": (*GOOD["fibres"], Fibres("B", "A", 1))}, "the cost of the fibres"),
        ({"lightpaths": (replace(AB, wavelengths=(1,)), AC)}, "2 lightpath(s) on wavelength 1"),
        ({"lightpaths": (replace(AB, wavelengths=(2,)), AC)}, "no wavelength 2"),
        ({"lightpaths": (AB, replace(AC, wavelengths=(1, 0)))}, "changes its wavelength"),
        ({"lightpaths": (AB, replace(AC, wavelengths=(1,)))}, "for each hop"),
        ({"lightpaths": (AB, replace(AC, nodes=("A", "C"), wavelengths=(1,)))}, "no single candidate link"),
        ({"lightpaths": (AB, replace(AC, nodes=("A", "B")))}, "do not run from"),
        ({"lightpaths": (AB, AC, BC)}, "transponders are not those"),
        ({"lightpaths": (AB, BC)}, "no chain"),
        ({"lightpaths": (AB,)}, "does not have"),
        ({"connections": GOOD["connections"][:2]}, "1 connection(s) for 2 request(s)"),
        (
            {"lightpaths": (AB, BC), "connections": (GOOD["connections"][0], *[Connection("A", "C", 40, (0, 1))] * 2)},
            "carries 120",
        ),
        ({"objective": 17, "bound": 17}, "the objective is given as 17"),
        ({"options": Options(survivable=True)}, "cutting the link"),
    ],
)
def test_each_kind_of_broken_design_is_refused(change, fault):
    assert fault in "; ".join(wavecol.check(INSTANCE, replace(RESULT, **GOOD | change)).faults)


def test_the_digest_covers_the_costs():
    dearer = replace(INSTANCE, design=replace(INSTANCE.design, transponder_cost=2))
    assert "another instance" in wavecol.check(dearer, RESULT).faults[0]
