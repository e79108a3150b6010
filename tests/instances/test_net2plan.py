from pathlib import Path

import pytest

from wavecol import Demand, InputError, read

from support.ring import RING, file

FOLDER = Path(__file__).parent.parent / "samples" / "planners"
TWO_LAYERS = (FOLDER / "layers-ip-first.n2p").read_text(encoding="utf-8")
DEMAND = '<demand id="50" ingressNodeId="2" egressNodeId="4" offeredTraffic="150"/></layer>'


def test_layers_that_nothing_tells_apart_need_the_users_word():
    design = file(TWO_LAYERS.replace('"IP"', '"Upper"').replace('"WDM"', '"Lower"'))
    with pytest.raises(InputError, match='"Upper", "Lower" all have links; choose one with --layer'):
        read(design)
    assert [len(read(design, layers=name).links) for name in ("upper", "links=Lower", "16")] == [3, 4, 4]


def test_the_traffic_of_the_layer_above_is_taken_or_named():
    design = file(TWO_LAYERS.replace("</layer>", DEMAND, 1))
    assert read(design, line_rate=100).demands == (Demand("Alder", "Cedar", 2),)
    assert '--layer "demands=IP"' in read(design).assumed


def test_a_matrix_of_stand_ins_fits_any_network_of_its_size():
    assert read(RING, FOLDER / "stand-in-matrix.n2p", line_rate=10).demands[0] == Demand("Alder", "Cedar", 3)
    with pytest.raises(InputError, match="traffic for 4 nodes, but the network has 2"):
        read(file("from,to\nA,B\n"), FOLDER / "stand-in-matrix.n2p", line_rate=10)
