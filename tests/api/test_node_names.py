"""Nodes' names hide neither one another nor a node."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure

import wavecol
from wavecol import plotting
from wavecol.plotting.layout import positions, side_by_side
from wavecol.plotting.names import place_names, shortened

GERMANY = wavecol.read("sndlib/germany50", line_rate=100)
FRAME, NO_LINES = np.array([(-100, -100), (100, 100)]), np.zeros((0, 2, 2))


@pytest.mark.parametrize("inches", [None, 4.5], ids=["its own axes", "small axes"])
def test_a_plot_names_fifty_nodes_with_no_overlap(inches):
    axes = plotting.plot_network(GERMANY, axes=inches and Figure((inches, inches), layout="constrained").add_subplot())
    plotting.figure_of(axes).draw_without_rendering()
    assert [text.get_text() for text in axes.texts if text.get_visible()] == list(GERMANY.node_index)
    boxes = [text.get_window_extent() for text in axes.texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert not any(box.count_contains(axes.transData.transform(positions(GERMANY))) for box in boxes)


def test_names_at_one_spot_move_out_on_leader_lines_until_there_is_no_room():
    places = place_names(np.zeros((80, 2)), np.tile((60.0, 10.0), (80, 1)), NO_LINES, 3, FRAME)
    placed = [place for place in places if place is not None]
    assert 15 < len(placed) < 80
    assert all(place.leader is not None and (np.abs(place.centre) <= (70, 95)).all() for place in placed)
    assert all((np.abs(a.centre - b.centre) >= (60, 10)).any() for a, b in combinations(placed, 2))


@pytest.mark.parametrize("side", [1, -1])
def test_a_name_keeps_off_the_links(side):
    fan = np.array([[(0, 0), (side * 90, y)] for y in (-300, -60, 0, 60, 300)], dtype=float)
    (place,) = place_names(np.zeros((1, 2)), np.array([(40.0, 10.0)]), fan, 3, FRAME)
    assert (side * place.centre[0] < -20, place.leader) == (True, None)


def test_long_names_that_differ_at_the_end_stay_apart():
    assert shortened("Frankfurt am Main, data centre 12") == "Frankfurt am Ma…entre 12"


def test_parallel_links_lie_apart_whichever_way_they_are_listed():
    lines = side_by_side(np.array([(0.0, 0), (9, 0)]), np.array([(0, 1), (1, 0), (0, 1)]), 2, directed=False)
    assert lines[:, 0, 1] == pytest.approx([0, -2, -4])


def test_the_occupancy_names_each_of_many_links():
    axes = plotting.plot_occupancy(GERMANY, wavecol.solve(GERMANY, method="first-fit"))
    assert len({label.get_text() for label in axes.get_yticklabels()}) == 2 * 88
