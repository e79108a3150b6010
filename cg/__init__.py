"""A column-generation engine for any problem: give it rows and a pricer. It always minimises.

Start with ``loop``, which alternates between the ``master`` and a ``pricer``. The master keeps its columns in a
``pool``, and reaches the solver through ``scaled_lp`` and ``simplex``. ``tree`` and ``search`` are branch-and-price on
top of the loop, with the rules of ``branching``, ``sums`` and ``ryan_foster``, and with ``heuristics``.
``decomposition`` builds the master, the pricer and the rules from each ``subproblem`` that a user declares.
``ascent``, ``subgradient`` and ``volume`` find Lagrangean bounds with no LP.
"""

from wavecol.cg.acceptance import Separator
from wavecol.cg.branching import AtLeast, BranchingRule, Candidate, on_components, on_sum, on_variables, split
from wavecol.cg.clock import Clock
from wavecol.cg.decomposition import Decomposition
from wavecol.cg.diving import dive
from wavecol.cg.errors import SolverError
from wavecol.cg.incumbent import Incumbent
from wavecol.cg.integer import solve_integer
from wavecol.cg.loop import generate
from wavecol.cg.master import Master
from wavecol.cg.monitor import Monitor
from wavecol.cg.outcome import Outcome, Relaxation, Round, Visit
from wavecol.cg.pricer import Priced, Pricer, Prices
from wavecol.cg.program import Column, Cut, Decision, Restriction, Row, Solution
from wavecol.cg.ryan_foster import Pair, merge_pairs, on_pairs
from wavecol.cg.settings import Settings
from wavecol.cg.subproblem import Costs, Subproblem, Variable
from wavecol.cg.sums import Sum, on_sums
from wavecol.cg.tree import branch_and_price

__all__ = [
    "AtLeast",
    "BranchingRule",
    "Candidate",
    "Clock",
    "Column",
    "Costs",
    "Cut",
    "Decision",
    "Decomposition",
    "Incumbent",
    "Master",
    "Monitor",
    "Outcome",
    "Pair",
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
    "Subproblem",
    "Sum",
    "Variable",
    "Visit",
    "branch_and_price",
    "dive",
    "generate",
    "merge_pairs",
    "on_components",
    "on_pairs",
    "on_sum",
    "on_sums",
    "on_variables",
    "solve_integer",
    "split",
]
