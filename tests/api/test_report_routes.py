"""The blocks that the report draws, against the loads that it states."""

import re
from collections import Counter

import numpy as np
import pytest

import wavecol
from wavecol.output.usage import DEDICATED, NEW, SHARED, Block, Span, spans
from wavecol.plotting.blocks import MAY_OVERLAP, fibres_of
from wavecol.report.routes import Hop, lay_hops
from wavecol.report.spectrum_map import spectrum_map

from support.greedy_protection import greedy, live_case


@pytest.mark.parametrize("seed", range(25))
def test_the_blocks_fill_just_the_channels_in_use_and_only_backups_share_one(seed):
    instance, options = live_case(seed)
    used = spans(instance, result := greedy(instance, options))
    hops = lay_hops(instance, result, used, wavecol.failures(instance, result))
    cells = [(hop.row, hop.block.first, hop.fibre) for hop in hops]
    lit = {(row, w): count for row, span in enumerate(used) for w, count in enumerate(span.lit) if count}
    assert Counter((row, w) for row, w, _ in set(cells)) == lit != {}
    assert all(cells.count(cell) == 1 or hop.block.holder in MAY_OVERLAP for cell, hop in zip(cells, hops, strict=True))
    for index, path in enumerate(result.lightpaths):
        links = [used[hop.row].link for hop in hops if hop.lightpath == index]
        assert links == [*path.links, *(path.backup.links if path.backup else ())]


def test_a_shared_backup_pushes_no_lightpath_onto_anothers_fibre():
    blocks = [Block(0, 4, 4, NEW, ""), Block(0, 8, 8, SHARED, ""), Block(2, 2, 2, DEDICATED, "")]
    first, _, last = fibres_of(Span("A", "B", 0, 2, np.full(8, 2), "A → B"), blocks)
    assert {first, last} == {0, 1}


@pytest.mark.parametrize(("width", "expected"), [(1000, [(0, 2), (3, 4)]), (30, [(0, 0.9), (1, 1.9), (3, 3.9)])])
def test_neighbours_are_drawn_apart_unless_the_grid_is_too_wide_to_see_that(width, expected):
    hops = [Hop(0, False, 0, Block(first, 1, 1, NEW, "")) for first in (3, 0, 1)]
    [[(_, path)]] = spectrum_map([Span("A", "B", 0, 1, np.zeros(width), "A → B")], hops, None).strips
    assert [(int(left), float(right)) for left, right in re.findall(r"M(\d+) 0H([\d.]+)", path)] == expected
