"""One small network and its traffic, for the tests of readers to write in many ways."""

import io

import openpyxl

from wavecol import Demand, Link
from wavecol.instances.files import Content

ROWS = "Alder,Birch,120\nBirch,Cedar,85\nCedar,Elm,140\nElm,Alder,105\n"
LINKS = Link("Alder", "Birch", 120), Link("Birch", "Cedar", 85), Link("Cedar", "Elm", 140), Link("Elm", "Alder", 105)
ORDERS = "Alder,Cedar,4\nBirch,Elm,2\n"
DEMANDS = Demand("Alder", "Cedar", 4), Demand("Birch", "Elm", 2)


def file(text, name="file"):
    return Content(name, text.encode())


def rows(text):
    return [
        [float(cell) if cell[:1].isdigit() else cell or None for cell in line.split(",")] for line in text.splitlines()
    ]


def xlsx(**sheets):
    book, buffer = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows(text):
            sheet.append(row)
    book.save(buffer)
    return Content("book", buffer.getvalue())


RING = file("source,target,km\n" + ROWS, "ring.csv")
