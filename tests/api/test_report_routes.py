"""The blocks that the report draws, against the loads that it states."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import wavecol
from wavecol import Backup, Demand, Lightpath, Link, Result
from wavecol.output import usage
from wavecol.output.usage import DEDICATED, NEW, SHARED, Block, Hop, Span, completed, spans
from wavecol.plotting.blocks import MAY_OVERLAP, fibres_of
from wavecol.report.spectrum_map import choose_fibres, spectrum_map

from support.greedy_protection import greedy, live_case
from support.networks import network


@pytest.mark.parametrize("seed", range(25))
def test_the_blocks_fill_just_the_channels_in_use_and_only_backups_share_one(seed):
    instance, options = live_case(seed)
    used = spans(instance, result := greedy(instance, options))
    choose_fibres(used, hops := list(usage.hops(instance, completed(instance, result), used)))
    cells = [(hop.row, hop.block.first, hop.fibre) for hop in hops]
    lit = {(row, w): count for row, span in enumerate(used) for w, count in enumerate(span.lit) if count}
    assert Counter((row, w) for row, w, _ in set(cells)) == lit != {}
    assert all(cells.count(cell) == 1 or hop.block.holder in MAY_OVERLAP for cell, hop in zip(cells, hops, strict=True))
    for index, path in enumerate(result.lightpaths):
        links = [used[hop.row].link for hop in hops if hop.lightpath == index]
        assert links == [*path.links, *(path.backup.links if path.backup else ())]


@pytest.mark.parametrize(
    ("first_link", "backup", "loads", "hit"),
    [
        (Link("A", "B"), Backup(("A", "B"), (1,)), [1, 1], [1, 0]),
        (Link("A", "B", unusable=[(0, 0)]), None, [0, 1], [0, 1]),
    ],
    ids=["a backup keeps off its route's link", "a route keeps off unusable wavelengths"],
)
def test_the_loads_and_the_failures_agree_on_parallel_links_that_a_plan_does_not_name(first_link, backup, loads, hit):
    demands = [Demand("A", "B", protection=backup and "dedicated")]
    instance = replace(network("AB", "AB", wavelengths=2), links=[first_link, Link("A", "B")], demands=demands)
    path = Lightpath("A", "B", ("A", "B"), (0,), backup=backup)
    result = Result(problem="max-rwa", method="own", status="feasible", objective=1, bound=None, lightpaths=(path,))
    assert [span.lit.sum() for span in spans(instance, result) if span.source == "A"] == loads
    assert [len(each.lost + each.switched) for each in wavecol.failures(instance, result)[:2]] == hit


def test_a_shared_backup_pushes_no_lightpath_onto_anothers_fibre():
    blocks = [Block(0, 4, 4, NEW, ""), Block(0, 8, 8, SHARED, ""), Block(2, 2, 2, DEDICATED, "")]
    first, _, last = fibres_of(Span("A", "B", 0, 2, np.full(8, 2), "A → B"), blocks)
    assert {first, last} == {0, 1}


@pytest.mark.parametrize(("width", "expected"), [(1000, [(0, 2), (3, 4)]), (30, [(0, 0.9), (1, 1.9), (3, 3.9)])])
def test_neighbours_are_drawn_apart_unless_the_grid_is_too_wide_to_see_that(width, expected):
    hops = [Hop(0, False, 0, Block(first, 1, 1, NEW, "")) for first in (3, 0, 1)]
    [[(_, path)]] = spectrum_map([Span("A", "B", 0, 1, np.zeros(width), "A → B")], hops, None).strips
    assert [(int(left), float(right)) for left, right in re.findall(r"M(\d+) 0H([\d.]+)", path)] == expected
