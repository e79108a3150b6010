"""Modes, rates and blocks in service, from tables, workbooks and GNPy's equipment."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from wavecol import Demand, FlexGrid, InputError, Mode, read

from support.ring import RING, ROWS, file, xlsx

SAMPLES = Path(__file__).parent.parent / "samples"
SQUARE = SAMPLES / "instance-1-flexible.json"
MODES = Mode("fast", 400, 6, 600), Mode("far", 100, 3)
MODE_TABLE = "name,Gb/s,slots,reach\nfast,400,6,600\nfar,100,3,\n"
RATES = "source,target,Gb/s\nAlder,Cedar,400\nBirch,Elm,150.5\n"
DEMANDS = Demand("Alder", "Cedar", gbps=400), Demand("Birch", "Elm", gbps=150.5)
EQUIPMENT = {
    "Transceiver": [
        {"type_variety": "T1", "mode": [{"format": "a", "bit_rate": 4e11, "min_spacing": 7.5e10}]},
        {
            "type_variety": "T2",
            "mode": [
                {"format": "a", "bit_rate": 1e11, "min_spacing": 3.75e10},
                {"format": "2 b/s, x", "bit_rate": "200000000000.0", "min_spacing": "55000000000.0"},
            ],
        },
    ]
}


def flexible(traffic=RATES, modes=MODE_TABLE, **options):
    return read(RING, file(traffic), modes=file(modes), **options)


def refused(message):
    return pytest.raises(InputError, match=re.escape(message))


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (MODE_TABLE, "1 of 2 mode(s) have no reach"),
        ("Mode;Line rate (Gbps);Spacing (GHz);Max reach (km)\nfast;400;75;600\nfar;100;37,5;unlimited\n", ""),
        ("Format,Bit rate,Width,Reach\nfast,400G,75 GHz,600 km\nfar,0.1 Tb/s,3 slots,-\n", ""),
        ("name,rate,width,reach\n,Mb/s,GHz,m\nfast,400000,75,600000\nfar,100000,37.5,\n", "converted from m"),
        ("name,capacity,spacing,distance\nfast,400,75,600\nfar,100,37.5,\n", '"spacing" is taken to be in GHz'),
        ("name,rate,width,reach\nfast,400,6,600\nfar,100,3,\n", "taken to be in Gb/s"),
        ("name,gbps,bandwidth_ghz,reach_km\nfast,400,69,600\nfar,100,32,\n", "rounded up to whole slots"),
        ("Modulation,Name,Gb/s,GHz,12.5 GHz slots,km\nx,fast,400,9,6,600\ny,far,100,9,3,\n", '"Modulation", "GHz" are'),
        (f"Our transceivers\n\n{MODE_TABLE}\nFrom the data sheet\n", "notes and repeated headers are left out"),
    ],
)
def test_a_table_of_modes_reads_alike_in_any_usual_form(text, note):
    instance = flexible(modes=text)
    assert (instance.spectrum, note in instance.assumed) == (FlexGrid(modes=MODES), True)


def test_modes_without_names_of_their_own_get_some():
    instance = flexible(modes="modulation,Gb/s,GHz\nQPSK,100,50\nQPSK,200,75\n,400,75\n8QAM,300,75\n")
    names = [mode.name for mode in instance.spectrum.modes]
    assert names == ["QPSK 100G-50GHz", "QPSK 200G-75GHz", "400G-75GHz", "8QAM"]
    assert "3 mode(s) with no name" in instance.assumed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,reach\nx,1\n", "a table of modes needs a header"),
        ("name,Gb/s,slots\n", "line 1: no modes follow"),
        ("name,Gb/s,slots\nx,100,\n", "line 2: a mode needs a rate and a width"),
        ("name,Gb/s,slots\nx,0,3\n", "line 2: expected a rate from"),
        ("name,Gb/s,slots\nx,100,37.5\n", "line 2: expected a whole number of slots"),
        ("name,Gb/s,width\nx,100,3\ny,200,75\n", "may be in slots or in GHz"),
        ("name,Gb/s,slots,reach\nx,100,3,0\n", "expected a reach above 0"),
        ("name,Gb/s,slots,reach\nx,100,3,far\n", "line 2: expected a number"),
        ("name,Gb/s,slots,raech\nx,100,3,9\n", 'did you mean "reach"'),
        ("name,Gb/s,slots\nx,100,3\nx,100,3\n", "is in row 2 too"),
        ('{"Edfa": []}', "expected an equipment library"),
        (json.dumps(EQUIPMENT).replace("400000000000.0", "400"), "mode[0], bit_rate in b/s"),
        (json.dumps(EQUIPMENT).replace("T2", "T1"), '"T1/a" is listed twice'),
    ],
    ids=lambda text: text[:30],
)
def test_wrong_modes_are_refused(text, message):
    with refused(message):
        flexible(modes=text)


@pytest.mark.parametrize("document", [EQUIPMENT, {"gnpy-eqpt-config:equipment": EQUIPMENT}])
def test_gnpys_equipment_gives_rates_and_widths_and_a_table_the_reaches(document):
    instance = flexible(modes=(text := json.dumps(document)))
    assert instance.spectrum.modes == (Mode("T1/a", 400, 6), Mode("T2/a", 100, 3), Mode("T2/2 b/s, x", 200, 5))
    assert "3 of 3 mode(s) have no reach, and go any distance (give reaches with" in instance.assumed
    chosen = flexible(modes=text, mode_reaches=file('mode,reach (mi)\nt1/A,100\n"2 b/s, x",\n'))
    assert chosen.spectrum.modes == (Mode("T1/a", 400, 6, 160.9344), Mode("T2/2 b/s, x", 200, 5))
    assert "1 mode(s) that the table of reaches does not list" in chosen.assumed
    for name, message in (("a", 'may be "T1/a" or "T2/a"'), ("T3/a", "unknown mode")):
        with refused(message):
            flexible(modes=text, mode_reaches=file(f"mode,reach\n{name},5\n"))


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        (RATES, {}, "each row is one request"),
        ("From,To,Traffic (Mbps)\nAlder,Cedar,400000\nBirch,Elm,150500\n", {}, "converted from Mb/s"),
        ("From,To,Bit rate\nAlder,Cedar,4x100G\nBirch,Elm,0.1505T\nElm,Alder,0\n", {}, ""),
        ("From,To,Volume,Unit\nAlder,Cedar,0.4,Tbps\nBirch,Elm,150500,Mbps\n", {}, ""),
        ("From,To,Volume,Unit\nAlder,Cedar,0.4T,Tbps\nBirch,Elm,150500,Mbps\n", {}, ""),
        ("From,To,Volume\nAlder,Cedar,400\nBirch,Elm,150.4999\n", {}, "rounded up to whole Mb/s"),
        ("From,To,Volume\nAlder,Cedar,0.4\nBirch,Elm,0.1505\n", {"volume_unit": "Tbps"}, "converted from Tb/s"),
        (",Cedar,Elm\nAlder,400,0\nBirch,,150.5\n", {}, "taken to be in Gb/s (or say --volume-unit)"),
    ],
)
def test_a_volume_is_one_request_in_gbps(text, options, note):
    instance = flexible(text, **options)
    assert (instance.demands, note in instance.assumed) == (DEMANDS, True)


def test_a_row_may_have_a_count_slots_a_reach_and_protection():
    rows = "Alder,Cedar,2,100,,500,\nAlder,Cedar,1,100,,500,\nAlder,Cedar,1,100,,,1+1\nBirch,Elm,3,,50 GHz,,\n"
    assert flexible("source,target,Qty,Rate (Gb/s),No. of slots,Max length (km),protection\n" + rows).demands == (
        Demand("Alder", "Cedar", 3, gbps=100, reach=500),
        Demand("Alder", "Cedar", 1, gbps=100, protection="dedicated"),
        Demand("Birch", "Elm", 3, slots=4),
    )


def test_slots_alone_make_the_grid_flexible_unless_they_are_passed_over():
    text = file("source,target,count,slots\nAlder,Cedar,2,4\n")
    instance = read(RING, text, guard=1)
    assert (instance.spectrum, instance.demands) == (FlexGrid(guard=1), (Demand("Alder", "Cedar", 2, slots=4),))
    assert "so the grid is flexible" in read(RING, text).assumed
    assert read(RING, text, headings={"slots": None}).spectrum is None


def test_a_line_rate_splits_volumes_and_gives_counts_a_rate():
    assert [(each.count, each.gbps) for each in flexible(line_rate=100).demands] == [(4, 100), (2, 100)]
    counted = read("nsf-uniform", modes="default", line_rate="0.4T")
    assert ({each.gbps for each in counted.demands}, counted.requests) == ({400}, 182)


def test_two_way_traffic_pairs_the_largest_requests_of_each_direction():
    rows = "Alder,Elm,400\nAlder,Elm,100\nElm,Alder,200\nElm,Alder,200\nElm,Alder,50\nBirch,Elm,10\n"
    demands = flexible("source,target,gbps\n" + rows, symmetric=True).demands
    assert [(each.source, each.gbps, each.count) for each in demands] == [
        ("Alder", 400, 1),
        ("Alder", 200, 1),
        ("Alder", 50, 1),
        ("Birch", 10, 1),
    ]


def test_sndlibs_volumes_are_in_their_stated_unit():
    text = (SAMPLES / "formats/sndlib.txt").read_text(encoding="utf-8")
    for unit, rates in (("GBIT", [250.5, 100, 1200]), ("MBIT", [0.251, 0.1, 1.2])):
        assert [each.gbps for each in read(file(text.replace("GBIT", unit)), modes="default").demands] == rates


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (RING, {"traffic": file(RATES), "guard": 1}, "line 2: a demand in Gb/s needs modes"),
        (RING, {"traffic": file(RATES), "mode_reaches": file("mode,reach\nx,1\n")}, "no modes to give reaches to"),
        (RING, {"traffic": file(RATES), "modes": "default", "line_rate": 9, "groom": 3}, "groom: a design has a fixed"),
        (RING, {"traffic": file(RATES), "modes": "default", "volume_unit": "Mb/s"}, "--volume-unit Mb/s has no use"),
        (RING, {"traffic": file(RATES + "Elm,Alder,\n"), "modes": "default"}, "line 4: it has neither a rate nor"),
        (RING, {"traffic": file(RATES + "Elm,Alder,2e6\n"), "modes": "default"}, "line 4: the rate passes the limit"),
        (RING, {"traffic": file("from,to,slots\nElm,Alder,2\n"), "guard": 0, "line_rate": 9}, "--line-rate has no use"),
        (RING, {"guard": 1.5}, "guard, in slots: expected a whole number"),
        (RING, {"lowest_frequency": "191.33"}, "the nearest is 191.33125"),
        (RING, {"lowest_frequency": "1550 nm"}, "expected a frequency such as"),
        (RING, {"modes": "defualt"}, 'did you mean "default"'),
        (RING, {"modes": MODES}, "modes: expected the name of a file"),
        ("nsf-uniform", {"modes": "default"}, "give their rate with --line-rate"),
        ("five-sites", {"modes": "default"}, "it is a design"),
        (SAMPLES / "instance-1-protection.json", {"modes": "default", "line_rate": 100}, "are on wavelengths"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_a_flexible_grid_cannot_honour_is_refused(source, options, message):
    with refused(message):
        read(source, **options)


def test_options_change_an_instances_grid_and_nothing_else():
    own = read(SQUARE)
    changed = read(SQUARE, modes=file(MODE_TABLE), guard="2", lowest_frequency="193075 GHz")
    assert (changed.spectrum, changed.demands) == (FlexGrid(24, 2, MODES, 193.075), own.demands)
    assert changed.existing == (replace(own.existing[0], wavelengths=(2,), guard=1),)
    assert read(SQUARE, file("source,target,gbps\nA,B,10\n")).spectrum == own.spectrum
    again = read(SQUARE, SQUARE)
    assert (again.demands, again.spectrum) == (own.demands, own.spectrum)


def test_a_workbooks_sheet_of_modes_makes_the_grid_flexible_unless_something_says_otherwise():
    links = "source,target,km\n" + ROWS
    book = xlsx(Links=links, Transceivers=MODE_TABLE, Traffic=RATES)
    for instance in (read(book), read(RING, book), read(book, modes=book), read(RING, file(RATES), modes=book)):
        assert (instance.spectrum, instance.demands) == (FlexGrid(modes=MODES), DEMANDS)
    assert "are not read" not in read(book).assumed
    assert read(book, line_rate=100).spectrum is None
    assert read(book, line_rate=100, sheets={"modes": "Transceivers"}).requests == 6
    assert read(xlsx(Links=links, Modes=MODE_TABLE, Traffic="from,to,count\nElm,Alder,2")).spectrum is None
    assert read(xlsx(Links=links, Kit=MODE_TABLE, Traffic=RATES), sheets={"modes": "Kit"}).spectrum.modes == MODES


@pytest.mark.parametrize(
    "text",
    [
        "route,first slot,slots,mode\nAlder > Birch,2,7,fast\n",
        "route,n,m,mode\nAlder > Birch,-270,6,Fast\n",
        "Route;Center frequency (THz);Width (GHz);Mode\nAlder > Birch;191,4125;75;fast\n",
        "route,frequency,mode\nAlder > Birch,191412.5,fast\n",
        "route,centre_thz,n,m,slots,wavelengths,mode\nAlder > Birch,191.413,-270,6,7,2,fast\n",
    ],
)
def test_a_block_in_service_is_given_by_slots_or_by_frequencies(text):
    [path] = flexible(guard=1, existing=file(text)).in_service
    assert (path.wavelengths, path.slots, path.mode, path.guard) == ((2,), 7, "fast", None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("route,slot\nAlder > Birch,2\n", "line 2: its width is missing"),
        ("route,slot,slots,m\nAlder > Birch,2,3,4\n", "m of 4 is more than its 3 slots"),
        ("route,slot,n,m\nAlder > Birch,2,-268,6\n", "only with --lowest-frequency 191.3625"),
        ("route,n,m\nAlder > Birch,-269,6\n", "starts at 191.38125 THz, where no slot does"),
        ("route,n,m\nAlder > Birch,-280,6\n", "where no slot does"),
        ("route,THz,GHz\nAlder > Birch,191.41,75\n", "not on the grid of 6.25 GHz"),
        ("route,THz,n,m\nAlder > Birch,191.4125,-268,6\n", "its centre frequency makes that -270"),
        ("route,n,m\nAlder > Birch,-270,6\nAlder > Birch,-260,6\n", "line 3: slot 7 from Alder to Birch is taken"),
    ],
)
def test_a_wrong_block_in_service_is_refused(text, message):
    with refused(message):
        flexible(existing=file(text))


def test_blocks_are_not_taken_for_wavelengths():
    with refused("line 2: it has slots, but the network has a fixed grid"):
        read(RING, existing=file("route,wavelengths,slots\nAlder > Birch,2,7\n"))
