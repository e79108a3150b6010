"""A column-generation engine for any problem: give it rows and a pricer. It always minimises.

Start with ``loop``, which alternates between the ``master`` and a ``pricer``. ``tree`` is branch-and-price on top of
it, and ``diving`` and ``integer`` are heuristics. ``subgradient`` and ``volume`` find Lagrangean bounds with no LP.
"""

from wavecol.cg.branching import AtLeast, BranchingRule, on_components, on_sum, on_variables, split
from wavecol.cg.clock import Clock
from wavecol.cg.diving import dive
from wavecol.cg.errors import SolverError
from wavecol.cg.integer import solve_integer
from wavecol.cg.loop import generate
from wavecol.cg.master import Master
from wavecol.cg.pricer import Priced, Pricer, Prices
from wavecol.cg.program import Column, Cut, Decision, Restriction, Row, Solution
from wavecol.cg.settings import Incumbent, Relaxation, Round, Settings
from wavecol.cg.tree import Outcome, Separator, Visit, branch_and_price

__all__ = [
    "AtLeast",
    "BranchingRule",
    "Clock",
    "Column",
    "Cut",
    "Decision",
    "Incumbent",
    "Master",
    "Outcome",
    "Priced",
    "Pricer",
    "Prices",
    "Relaxation",
    "Restriction",
    "Round",
    "Row",
    "Separator",
    "Settings",
    "Solution",
    "SolverError",
    "Visit",
    "branch_and_price",
    "dive",
    "generate",
    "on_components",
    "on_sum",
    "on_variables",
    "solve_integer",
    "split",
]
