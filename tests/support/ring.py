"""One small network and its traffic, for the tests of readers to write in many ways."""

from wavecol import Demand, Link
from wavecol.instances.files import Content

ROWS = "Alder,Birch,120\nBirch,Cedar,85\nCedar,Elm,140\nElm,Alder,105\n"
LINKS = Link("Alder", "Birch", 120), Link("Birch", "Cedar", 85), Link("Cedar", "Elm", 140), Link("Elm", "Alder", 105)
ORDERS = "Alder,Cedar,4\nBirch,Elm,2\n"
DEMANDS = Demand("Alder", "Cedar", 4), Demand("Birch", "Elm", 2)


def file(text, name="file"):
    return Content(name, text.encode())


RING = file("source,target,km\n" + ROWS, "ring.csv")
