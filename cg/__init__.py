"""A column-generation engine for any problem: give it rows and a pricer. It always minimises."""

from wavecol.cg.clock import Clock
from wavecol.cg.integer import solve_integer
from wavecol.cg.loop import generate
from wavecol.cg.master import Master
from wavecol.cg.pricer import Priced, Pricer, Prices
from wavecol.cg.program import Column, Cut, Decision, Restriction, Row, Solution
from wavecol.cg.settings import Incumbent, Relaxation, Round, Settings

__all__ = [
    "Clock",
    "Column",
    "Cut",
    "Decision",
    "Incumbent",
    "Master",
    "Priced",
    "Pricer",
    "Prices",
    "Relaxation",
    "Restriction",
    "Round",
    "Row",
    "Settings",
    "Solution",
    "generate",
    "solve_integer",
]
