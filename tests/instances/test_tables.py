"""A table gives the instance of its clean twin, or a message with the cause and the option that settles it."""

import re

import pytest

from wavecol import Demand, InputError, read

from support.ring import DEMANDS, LINKS, ORDERS, RING, ROWS, file

HEAD = "source,target,km\n"
MATRIX = "0,0,4,0\n0,0,0,2\n0,0,0,0\n0,0,0,0\n"
NUMBERED = file("source,target\n2,0\n0,3\n3,1\n1,2\n")


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{header}\n{ROWS}"
            for header in (
                "Site A,Site B,Span length [km]",
                "SourceNode,DestinationNode,LengthKm",
                "from_node_id,to_node_id,fiber_km",
                "A End,B End,Route Distance (kms)",
                "Start,End,Kilometres",
                "Origin City,Destination City,Distance",
                "NODE1,NODE2,DISTANCEKM",
                "Endpoint 1,Endpoint 2,Len",
                "u,v,length",
            )
        ),
        *(
            f"{title}\n\n{HEAD}{ROWS}"
            for title in ("[Draft] links", "2027", "<internal>", "NODES (all)", "Links from A to Z", "From,2026")
        ),
        HEAD + ROWS + "Total,,450\n",
        HEAD + ROWS + ",,450\n",
        HEAD + ROWS + "Grand Total:,4,450\nAverage,-,112.5\n",
        HEAD + ROWS + "\nLengths as surveyed in May\n",
        HEAD + ROWS.replace("85\n", "85\nSubtotal,North,205\n" + HEAD),
        HEAD + ROWS.replace("Birch,Cedar", "BIRCH\u200b,Cedar"),
        HEAD + ROWS.replace("\n", " km\n"),
        HEAD + ROWS.replace("120", "120000 m"),
        "from,to,length_m\n" + ROWS.replace("\n", "000\n"),
        "from,to,km,miles,Traffic,Fibre type\n" + ROWS.replace("\n", ",1,7,G.652\n"),
        "from,to,km,note\n" + ROWS.replace("85", '85,"two\nlines, of text"').replace("140", '140,a 2" duct'),
        "from,to,length\n,,(m)\n" + ROWS.replace("\n", "000\n"),
        "All lengths in metres\nfrom,to,length\n" + ROWS.replace("\n", "000\n"),
        "# node node length (m)\n" + ROWS.replace("\n", "000\n").replace(",", " "),
        "A,Z,km\n" + ROWS + "Four links,together,450\n",
        "source target km\n" + ROWS.replace(",", "  "),
        "% from here to there\n" + ROWS.replace(",", " "),
        ROWS,
        ROWS.replace(",", "\t"),
        re.sub(r"(\w+),(\w+),(\d+)", r"\1 \2 {'length': \3}", ROWS),
    ],
    ids=lambda text: text[:25] + text[-20:],
)
def test_links_read_as_their_clean_twin(text):
    instance = read(file(text))
    assert (instance.links, len(instance.nodes)) == (LINKS, 4)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        *((f"from,to,{name}\n{ORDERS}", {}) for name in ("Quantity", "# of lambdas", "Num. Circuits", "Request count")),
        ("Demand,from,to,count\nD1,Alder,Cedar,4\nD2,birch,ELM,2\nTotal,,,6\n", {}),
        ("Demand,from,to,count\n1,Alder,Cedar,4\n2,Birch,Elm,2\n", {}),
        ("Von;Nach;Anzahl\n" + ORDERS.replace(",", ";"), {"headings": "source=Von, target=Nach count=anzahl"}),
        ("from,to,Qty,Gbps\n" + ORDERS.replace("\n", ",900\n"), {"headings": {"count": "Qty"}}),
        ("from,to,Tb/s\nAlder,Cedar,0.4\nBirch,Elm,0.2\n", {"line_rate": 100}),
        ("from,to,Tb/s\nAlder,Cedar,0.4\nBirch,Elm,0.2\n", {"line_rate": 0.1}),
        ("from,to,mbps\nAlder,Cedar,400000\nBirch,Elm,200000\n", {"line_rate": 100_000}),
        ("from,to,mbps\nAlder,Cedar,400\nBirch,Elm,200\n", {"line_rate": "100M"}),
        ("from,to,rate\nAlder,Cedar,4x100GE\nBirch,Elm,0.2 Tbit/s\n", {"line_rate": "100G"}),
        ("from,to,rate,unit\nAlder,Cedar,400,Gbps\nBirch,Elm,200000,Mbps\n", {"line_rate": 100}),
        ("from,to,rate,unit\nAlder,Cedar,400G,\nBirch,Elm,200000 Mbps,Mbps\n", {"line_rate": 100}),
        ("from;to;volume\nAlder;Cedar;4.000\nBirch;Elm;2.000\n", {"line_rate": 1000, "decimal": "comma"}),
        (MATRIX, {}),
        (MATRIX.replace(",", " "), {}),
        ("Lightpaths\n" + MATRIX.replace(",", ";"), {}),
        ("Alder,Birch,Cedar,Elm\n" + MATRIX, {}),
        ("Alder,0,0,4,0\nBirch,0,0,0,2\nCedar,0,0,0,0\nElm,0,0,0,0\n", {}),
        (",Cedar,Elm,Remarks\nAlder,4,0,urgent\nBirch,0,2,\n", {}),
        ("Our 100 Gbps plan\n,,Cedar,Elm\n,Alder,4,0\n,Birch,0,2\n,Source: our forecast\n", {}),
        (
            "from,to,Qty,Rate\n" + ORDERS.replace("\n", ",100G\n"),
            {"headings": "count=Qty volume=Rate", "line_rate": 100},
        ),
        (MATRIX.replace(",", ",0\t").replace("\n", ",0\n"), {}),
        ("Cedar Elm\nAlder 4 0\nBirch 0 2\n", {}),
        ("From/To,Cedar,Elm,Sum\nAlder,4,-,4\nBirch,,2,2\nGrand Total,4,2,6\n", {}),
        ("Traffic in Mbit/s\n,Cedar,Elm\nAlder,400000,0\nBirch,0,200000\n", {"line_rate": 100}),
    ],
    ids=str,
)
def test_traffic_reads_as_its_clean_twin(text, options):
    assert read(RING, file(text), **options).demands == DEMANDS


@pytest.mark.parametrize(
    ("links", "traffic", "options", "message"),
    [
        ("a,from,to\n" + '"x,A,B\ny,B,C\n"z,C,A\n', None, {}, "line 2: a quote opens"),
        (HEAD + 'A,B,"1\n' + "B,C,2\n" * 40_000, None, {}, "line 2: a quote opens"),
        ("from,to,length,distance\nA,B,1,2\n", None, {}, 'choose with --heading "km=length"'),
        ("from,to,lenght\nA,B,1\n", None, {}, 'did you mean "length"? Say --heading "km=lenght"'),
        ("Von,Nach,Strecke\n" + ROWS, None, {}, "--heading source=HEADING"),
        ("Von Nach\nA B\nB C\nC A\n", None, {}, "may be a header"),
        ("5 3\n0 1 9\n1 2 9\n", None, {}, "announces 3 links, but 2 follow"),
        (HEAD + ROWS + "Alder,TBD,5\n", None, {}, "line 6: a node is missing"),
        ("from,to,Fibre length\nA,B,soon\n", None, {}, "line 2: expected a number"),
        (HEAD + ROWS + "Alder,,\n", None, {}, "line 6: a node is missing"),
        (HEAD + ROWS, None, {"headings": "km=Strecke"}, "--headings km=Strecke has no use"),
        (HEAD + ROWS, None, {"layers": "WDM"}, "--layers WDM has no use"),
        (HEAD + ROWS, None, {"length_unit": "mi"}, "--length-unit mi has no use"),
        (HEAD + ROWS, None, {"headings": "lenght=km"}, 'unknown role "lenght"'),
        (HEAD + "A,B,1.5\n", None, {"decimal": "comma"}, "does not go with --decimal comma"),
        (HEAD + ROWS, "from,to,Anzahl\n" + ORDERS, {}, '--heading "count=Anzahl"'),
        (HEAD + ROWS, "from,to,Anzahl\nAlder,Cedar,1\nBirch,Elm,2\n", {}, '--heading "count=Anzahl"'),
        (HEAD + ROWS, "from,to,Wavelength\n" + ORDERS, {}, '--heading "count=Wavelength"'),
        (HEAD + ROWS, "from,to,Gbps 2026,Gbps 2027\nAlder,Elm,1,2\n", {"line_rate": 1}, "both give the volume"),
        (HEAD + ROWS, 'from,to,volume\nAlder,Elm,"1,000"\n', {"line_rate": 1}, "--decimal point"),
        (HEAD + ROWS, MATRIX + "0,0,0,0\n", {}, "needs 4 rows of 4 numbers"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_in_doubt_is_refused_with_its_remedy(links, traffic, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(file(links), traffic and file(traffic), **options)


@pytest.mark.parametrize(
    ("text", "options", "km"),
    [
        ("from,to,Length (miles)\nA,B,100\n", {}, 160.9344),
        ("from,to,length\nA,B,100\n", {"length_unit": "m"}, 0.1),
        ("from,to,Strecke\nA,B,7\n", {"headings": ["km=Strecke"]}, 7),
        ("from;to;km;version\nA;B;1.250;1.5\nB;C;2,5;1.5\n", {}, 1250),
        ("graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 length_m 500 ] ]", {}, 0.5),
        ("graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 weight 5 ] ]", {"headings": "km=weight"}, 5),
    ],
)
def test_a_length_comes_out_in_km(text, options, km):
    assert read(file(text), **options).links[0].km == km


def test_a_slip_in_a_name_is_pointed_out_and_a_place_may_be_called_like_a_total():
    assert '"Brich" and "Birch"' in read(file(HEAD + ROWS.replace("Alder,Birch", "Alder,Brich"))).assumed
    assert len(read(file(HEAD + ROWS.replace("Elm", "Sum"))).links) == 4
    assert len(read(file(HEAD + "a,b,1\nb,A,1\n")).nodes) == 3


@pytest.mark.parametrize(
    "traffic", ["1\n0 1\n", "0,1,0,0\n" + "0,0,0,0\n" * 3, "0,1,2,3\n0,1,0,0\n" + "0,0,0,0\n" * 3, ",1,0\n0,1,0\n"]
)
def test_numbers_mean_the_nodes_of_those_names(traffic):
    assert read(NUMBERED, file(traffic)).demands == (Demand("0", "1"),)


def test_a_trf_file_follows_ids_from_1_or_says_in_which_order_it_takes_names():
    assert read(file("source,target\n3,1\n1,2\n"), file("1\n1 2\n")).demands == (Demand("1", "2"),)
    assert "order Alder, Birch" in read(RING, file("1\n1 2\n")).assumed


@pytest.mark.parametrize("text", ["4 3\n1 2\n2 3\n1 3\n", "4\n3\n1 2 5\n2 3 5\n1 3 5\n"])
def test_a_counted_edge_list_may_start_at_1_and_have_a_node_without_links(text):
    instance = read(file(text))
    assert (list(instance.node_index), [link.one_way for link in instance.links]) == (list("1234"), [False] * 3)


def test_a_table_of_nodes_adds_to_the_network():
    nodes = "No,Site name,Latitude (°N),Longitude\n1,alder,50 N,4.5° W\n2,Birch,51,5\n3,Cedar,50,6\n4,Elm,49,5\n"
    assert [(node.id, node.lon) for node in read(RING, nodes=file(nodes)).nodes[:2]] == [("Alder", -4.5), ("Birch", 5)]
    marked = read(RING, nodes=file("node,converter\nElm,yes\n"))
    assert [node.converter for node in marked.nodes] == [False, False, False, True]
    with pytest.raises(InputError, match='line 2: unknown node "Elk"'):
        read(RING, nodes=file("node,converter\nElk,yes\n"))


@pytest.mark.parametrize(
    ("x", "options", "plane"), [(3, {}, True), (3.5, {}, False), (3.5, {"coordinates": "km"}, True)]
)
def test_x_and_y_are_km_or_degrees(x, options, plane):
    instance = read(file("from,to\nA,B\n"), nodes=file(f"id,x,y\nA,0,0\nB,{x},4\n"), **options)
    assert (instance.nodes[1].x is not None, "--coordinates" in instance.assumed) == (plane, not options)
