import io
import re

import pytest
import xlwt

from wavecol import Demand, InputError, Link, read
from wavecol.instances.files import Content
from wavecol.instances.readers import spreadsheet

from support.ring import DEMANDS, LINKS, ORDERS, RING, ROWS, rows, xlsx


def xls(**sheets):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    for title, text in sheets.items():
        sheet = book.add_sheet(title)
        for number, row in enumerate(rows(text)):
            for column, value in enumerate(row):
                sheet.write(number, column, value)
    book.save(buffer)
    return Content("book", buffer.getvalue())


SPANS, WANTED = "Our plan\n\n,from,to,km\n" + re.sub("(?m)^(?=.)", ",", ROWS), "from,to,count\n" + ORDERS
SITES = "name,lon,lat\nAlder,4.125,50\nBirch,5,51\nCedar,6,50\nElm,5,49\n"


@pytest.mark.parametrize("save", [xlsx, xls])
@pytest.mark.parametrize("titles", [("Traffic", "Sites", "Fibre links"), ("Sheet1", "Sheet2", "Sheet3")])
@pytest.mark.parametrize("traffic", [WANTED, ",Cedar,Elm\nAlder,4,\nBirch,,2\n"])
def test_one_workbook_holds_links_nodes_and_demands(save, titles, traffic):
    book = save(Notes="Made in May", **dict(zip(titles, (traffic, SITES, SPANS), strict=True)))
    for instance in (read(book), read(RING, book, nodes=book)):
        assert (instance.links, instance.demands, instance.nodes[0].lon) == (LINKS, DEMANDS, 4.125)
        assert '"Notes"' in instance.assumed


def test_the_user_chooses_between_sheets():
    book = xlsx(Links=SPANS, Low=WANTED, High=WANTED.replace("4", "9"))
    with pytest.raises(InputError, match='"Low", "High" may each hold the demands; choose with --sheet'):
        read(book)
    assert read(book, sheets={"demands": "high"}).requests == 11
    with pytest.raises(InputError, match="Middle"):
        read(xlsx(Links=SPANS, Low=WANTED), sheets={"demands": "Middle"})


def test_a_sheet_of_demands_with_unknown_headings_is_not_passed_over():
    with pytest.raises(InputError, match=r'sheet "Demands".*--heading'):
        read(xlsx(Links=SPANS, Demands="Von,Nach,Anzahl\n" + ORDERS))


def test_a_formula_without_a_value_is_no_blank():
    with pytest.raises(InputError, match='sheet "Links", row 2: the formula'):
        read(xlsx(Links="from,to,km\nA,B,=1+2\n"))


def test_a_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(spreadsheet, "MAX_UNPACKED", 1000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(xlsx(Links=SPANS))


@pytest.mark.parametrize("save", [xlsx, xls])
def test_gnpys_layout_joins_spans_and_keeps_both_directions(save):
    book = save(
        Nodes="City,Latitude,Longitude,Type\nA,1,1,ROADM\nHut,1,2,\nB,1,3,ROADM\nC,2,2,ILA\n",
        Links="Node A,Node Z,Distance (km),Cable id,Distance (km)\nA,Hut,10,,\nB,Hut,,,\nB,C,30,,32\n",
        Service="route id,Source,Destination,System: nb of channels,path bandwidth\n0,A,C,80,300\n",
    )
    instance = read(book, line_rate=100)
    assert instance.links == (Link("A", "B", 90), Link("B", "C", 30, one_way=True), Link("C", "B", 32, one_way=True))
    assert instance.demands == (Demand("A", "C", 3),)
    assert read(book, line_rate=100, symmetric=True).links[1] == Link("B", "C", 31)


@pytest.mark.parametrize("save", [xlsx, xls])
def test_a_damaged_workbook_is_refused(save):
    with pytest.raises(InputError, match="not a readable Excel workbook"):
        read(Content("book", save(Links=SPANS).data[:700]))
