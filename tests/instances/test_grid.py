"""The flexible grid in an instance: its rules, its fingerprint, its file, and its copies."""

import re
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

import wavecol
from wavecol import Backup, Demand, Design, FlexGrid, InputError, Lightpath, Link, Mode

SAMPLES = Path(__file__).parent.parent / "samples"
SQUARE = wavecol.read(SAMPLES / "instance-1-flexible.json")
GRID = SQUARE.spectrum


def block(route, first, slots, **more):
    return Lightpath(route[0], route[-1], tuple(route), (first,) * (len(route) - 1), slots=slots, **more)


def test_the_stored_samples_open_whole_and_fit_each_other():
    assert FlexGrid(24, 1, [Mode("16QAM", 200, 3, 250), Mode("QPSK", 100, 3, 600)], 193.1) == GRID
    assert SQUARE.demands[1] == Demand("C", "D", 2, gbps=150.5, reach=300)
    result = wavecol.read_result(SAMPLES / "result-1-flexible.json")
    assert (result.digest, result.reading.grid, result.refused[0].demand) == (SQUARE.digest, GRID, 2)
    assert result.lightpaths[1].backup == Backup(("A", "D", "C"), (4, 4), (3, 2), slots=13, mode="QPSK")
    assert wavecol.check(SQUARE, result)


def test_an_instance_survives_writing_and_reading(tmp_path):
    spare = Backup(("A", "D", "C", "B"), (8, 8, 8), slots=4, mode="QPSK")
    existing = [block("AB", 2, 4, mode="old", gbps=40, guard=0, backup=spare)]
    instance = replace(SQUARE, existing=existing, demands=[*SQUARE.demands, Demand("A", "B", slots=2)])
    wavecol.write(instance, tmp_path / "copy.json")
    copy = wavecol.read(tmp_path / "copy.json")
    assert (copy, copy.digest) == (instance, instance.digest)


def test_a_width_counts_whole_carriers_exactly():
    mode = Mode("x", 0.1, 2)
    assert [FlexGrid(guard=1).width(gbps, mode) for gbps in (0.1, 0.3, 0.1 + 0.2, 0.301)] == [3, 7, 7, 9]


def test_frequencies_are_those_of_the_itu_grid():
    grid = FlexGrid(lowest_frequency=193.075)
    assert [grid.frequency_slot(first, 4) for first in (0, 4)] == [(0, 4), (8, 4)]
    odd = FlexGrid(lowest_frequency=193.18125).frequency_slot(0, 6)
    assert (odd, odd.centre_thz) == ((19, 6), 193.21875)
    assert FlexGrid().frequency(380) == 196.1


def test_the_digest_has_all_that_a_plan_depends_on_but_the_number_of_slots():
    def with_mode(**changes):
        return {"spectrum": replace(GRID, modes=[replace(GRID.modes[0], **changes), GRID.modes[1]])}

    def with_demand(**changes):
        return {"demands": [replace(SQUARE.demands[0], **changes), *SQUARE.demands[1:]]}

    changes = [
        {},
        {"spectrum": replace(GRID, guard=0)},
        {"existing": [block("BC", 0, 4)]},
        *(with_mode(**{part: value}) for part, value in (("name", "x"), ("gbps", 201), ("slots", 4), ("reach", None))),
        *(with_demand(**{part: 5}) for part in ("gbps", "slots", "reach")),
    ]
    assert len({replace(SQUARE, **each).digest for each in changes}) == len(changes)
    same = with_mode(gbps=200.0), {"spectrum": replace(GRID, slots=99, lowest_frequency=None)}
    assert {replace(SQUARE, **each).digest for each in same} == {SQUARE.digest}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"spectrum": None}, "demands[0]: gbps, slots and reach go with a flexible grid"),
        ({"spectrum": {"slots": 3}}, "expected a FlexGrid"),
        ({"wavelengths": 8}, "give their number as spectrum.slots"),
        ({"design": Design(48, [1], 1)}, "a design has a fixed grid"),
        ({"spectrum": replace(GRID, slots=0)}, "spectrum.slots: expected a whole number of at least 1"),
        ({"spectrum": replace(GRID, guard=-1)}, "spectrum.guard: expected a whole number of at least 0"),
        ({"spectrum": replace(GRID, lowest_frequency=193.11)}, "the nearest is 193.1125"),
        ({"spectrum": replace(GRID, lowest_frequency=1550)}, "in THz: expected at most 250"),
        ({"spectrum": replace(GRID, modes=[])}, "demands[0]: it is in Gb/s, but the spectrum has no modes"),
        ({"spectrum": replace(GRID, modes=GRID.modes * 2)}, 'modes[2]: the name "16QAM" is already'),
        ({"spectrum": replace(GRID, modes=[Mode("", 1, 1)])}, "modes[0].name"),
        ({"spectrum": replace(GRID, modes=[Mode("x", 0, 1)])}, "modes[0].gbps: expected at least 0.001"),
        ({"spectrum": replace(GRID, modes=[Mode("x", 1, 1.5)])}, "modes[0].slots: expected a whole number"),
        ({"demands": [Demand("A", "B", gbps=float("nan"))]}, "demands[0].gbps: expected a finite number"),
        ({"demands": [Demand("A", "B", slots=1, reach=-1)]}, "demands[0].reach: expected at least 0"),
        ({"demands": [Demand("A", "B", size=3)]}, "on a flexible grid a demand has gbps or slots"),
        ({"existing": [block("BC", 0, None)]}, "existing[0]: on a flexible grid it needs slots"),
        ({"existing": [block("BC", 21, 4)]}, "slot 24 is beyond the 24 slots"),
        ({"existing": [block("CBA", 1, 4)]}, "slot 1 is unusable from B to A"),
        ({"existing": [block("BC", 0, 4), block("CB", 3, 2)]}, "existing[1]: slot 3 from C to B is taken"),
        ({"existing": [block("CD", 0, 4), block("CD", 2, 4), block("CD", 3, 1)]}, "slot 3 from C to D is taken"),
        ({"existing": [block("BC", 0, 4, gbps=0)]}, "existing[0], gbps"),
        ({"existing": [block("BC", 0, 4, guard=-1)]}, "existing[0], guard"),
        ({"spectrum": None, "demands": []}, "it has slots, but the network has a fixed grid"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_a_wrong_grid_is_refused_with_its_place(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        replace(SQUARE, **changes)


def test_blocks_in_service_may_touch_and_take_the_parallel_link_that_has_room():
    existing = [block("BC", 0, 4), block("BC", 4, 2), block("BC", 3, 2)]
    instance = replace(SQUARE, links=[*SQUARE.links, Link("B", "C", 100)], existing=existing)
    assert [path.links for path in instance.in_service] == [(1,), (1,), (5,)]


def test_shared_backups_in_service_overlap_only_if_they_fail_apart():
    def protected(route, first, spare, at):
        return block(route, first, 2, protection="shared", backup=Backup(tuple(spare), (at,) * 3, slots=4))

    assert (
        len(replace(SQUARE, existing=[protected("AB", 2, "ADCB", 10), protected("BC", 0, "BADC", 12)]).in_service) == 2
    )
    with pytest.raises(InputError, match="slot 12 from A to D is taken"):
        replace(SQUARE, existing=[protected("AB", 2, "ADCB", 10), protected("AB", 4, "ADCB", 12)])


def test_networkx_keeps_the_grid_and_its_matrix_is_in_gbps():
    graph, matrix = wavecol.to_networkx(SQUARE), wavecol.traffic_matrix(SQUARE)
    copy = wavecol.from_networkx(graph, SQUARE.demands, symmetric=True)
    assert (copy.spectrum, copy.demands, copy.in_service[0].slots) == (GRID, SQUARE.demands, 5)
    summed = wavecol.from_networkx(graph, matrix, symmetric=True, wavelengths=40)
    assert ([demand.gbps for demand in summed.demands], summed.channels) == ([400, 100, 1000, 301], 40)
    assert wavecol.from_networkx(nx.path_graph(2), {(0, 1): 2.5}, spectrum=GRID).demands == (
        Demand("0", "1", gbps=2.5),
    )
    with pytest.raises(InputError, match="it has no rate"):
        wavecol.traffic_matrix(replace(SQUARE, demands=[Demand("A", "B", slots=2)]))


def test_generated_traffic_draws_its_rates_from_the_old():
    made = wavecol.generate(SAMPLES / "instance-1-flexible.json", pattern="random", requests=2000, wavelengths=50)
    assert (made.spectrum, made.requests) == (replace(GRID, slots=50), 2000)
    assert {(each.gbps, each.reach) for each in made.demands} == {(each.gbps, each.reach) for each in SQUARE.demands}
    assert sum(each.count for each in made.demands if each.reach) == pytest.approx(800, abs=80)
    assert [(path.source, path.slots) for path in made.in_service] == [("B", 5), ("C", 5)]
    with pytest.raises(InputError, match="no flexible grid"):
        wavecol.generate(SQUARE, profile="4/2/0.1")
