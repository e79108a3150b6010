"""A file past a limit is refused where it passes it: the fault further down in each file is never reached."""

import pytest

from wavecol import InputError, read
from wavecol.instances.readers import demand_table, edge_list, formats, link_table, sndlib

from support.ring import RING, file


@pytest.mark.parametrize(
    "text",
    [
        "from,to,km\n" + "A,B,1\n" * 3 + "A,B,wrong\n",
        "A B 1\n" * 9 + "wrong\n",
        "graph [\n" + "edge [ source 0 target 1 ]\n" * 3 + "wrong",
        "<graphml>\n" + '<edge source="0" target="1"/>\n' * 3 + "<wrong",
        '{"links": [\n' + '{"source": "A"},\n' * 3 + "wrong",
        "LINKS (\n" + "L ( A B )\n" * 3 + ") ) )",
    ],
    ids=lambda text: text[:9],
)
def test_too_many_links(text, monkeypatch):
    for module in (link_table, edge_list, formats):
        monkeypatch.setattr(module, "MAX_LINKS", 2)
    monkeypatch.setattr(formats, "MAX_NODES", 2)
    monkeypatch.setitem(sndlib._MOST, "LINKS", 2)
    with pytest.raises(InputError, match=r"line [34]: there are more links than the limit of 2"):
        read(file(text))


def test_too_many_requests(monkeypatch):
    monkeypatch.setattr(demand_table, "MAX_REQUESTS", 5)
    with pytest.raises(InputError, match="line 3: there are more requests than the limit of 5"):
        read(RING, file("from,to,count\n" + "Alder,Elm,3\n" * 2 + "Alder,Elm,wrong\n"))
    monkeypatch.setattr(formats, "MAX_REQUESTS", 5)
    monkeypatch.setattr(formats, "MAX_NODES", 5)
    with pytest.raises(InputError, match="more demands than the limit of 5"):
        read(file('{"demands": [' + '{"source": "A"},' * 6 + "wrong"))
    with pytest.raises(InputError, match="line 1, the number of requests: 99999999 is more than the limit"):
        read(RING, file("99999999\n0 1\n"))
