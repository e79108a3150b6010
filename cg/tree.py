"""Branch-and-price."""

import math
import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace

from numpy.typing import ArrayLike

from wavecol.cg.acceptance import Acceptance, Separator
from wavecol.cg.branching import BranchingRule
from wavecol.cg.clock import Clock
from wavecol.cg.context import Context
from wavecol.cg.errors import functions, require_function, require_kind, require_number
from wavecol.cg.incumbent import Incumbent
from wavecol.cg.loop import require_arguments
from wavecol.cg.master import Master
from wavecol.cg.monitor import Monitor
from wavecol.cg.outcome import Outcome, Round, Visit
from wavecol.cg.pricer import Pricer
from wavecol.cg.rounding import FEASIBILITY
from wavecol.cg.search import Search
from wavecol.cg.settings import Settings
from wavecol.cg.sums import Family, Sums


def branch_and_price(
    master: Master,
    pricers: Sequence[Pricer],
    rules: Sequence[BranchingRule] = (),
    settings: Settings | None = None,
    *,
    separators: Sequence[Separator] = (),
    incumbent: Incumbent | None = None,
    bound: float = -math.inf,
    clock: Clock | None = None,
    on_round: Callable[[Round], None] | None = None,
    on_node: Callable[[Visit], None] | None = None,
    start: ArrayLike | None = None,
    variables: Family | None = None,
    monitor: Monitor | None = None,
) -> Outcome:
    """Solve the master in integers, over all the columns that the pricers can make.

    Every node is priced, and split by the first rule that does not pass. The search dives into first children,
    and when a dive ends it goes on from the node of the best bound. ``bound`` is one that is known already,
    and ``start`` is a guess at the root's prices, as for `generate`.

    Diving and the integer master look for solutions, as `Settings` says. Heuristics of your own go in ``on_node``,
    and offer what they find to the ``incumbent``. An exception from any function given here passes through unchanged.

    ``variables`` gives what a column adds to each of your own integer variables, as for `on_sums`, or None for a
    column that must be whole itself. Any LP solution in which they are whole must stand for a solution of the same
    cost. It then becomes the incumbent, and the tree branches on them once all the ``rules`` have passed.

    >>> from wavecol.cg import Column, Priced, Row, on_components
    >>> pairs = [Column(1, {0: 1, 1: 1}), Column(1, {1: 1, 2: 1}), Column(1, {0: 1, 2: 1})]
    >>> outcome = branch_and_price(Master([Row(lower=1)] * 3), [lambda _: Priced(pairs, exact=True)], [on_components])
    >>> outcome.status, outcome.root.bound, outcome.cost
    ('optimal', 1.5, 2.0)
    """
    require_arguments(master, settings, clock, incumbent)
    require_function(on_round, "on_round", optional=True)
    require_function(on_node, "on_node", optional=True)
    require_number(bound, "the known bound", most=sys.float_info.max)
    pricers, rules = functions(pricers, "the pricers"), functions(rules, "the rules")
    separators = functions(separators, "the separators")
    require_kind(monitor, "monitor", Monitor, optional=True)
    settings = settings or Settings()
    if settings.heuristics is None:
        settings = replace(settings, heuristics=incumbent is None or on_node is None)
    clock, incumbent = clock or Clock(), incumbent or Incumbent()
    if monitor is not None:
        clock = (whole := clock).share(1)
        clock.allow(monitor.seconds, within=whole)
    sums = variables if variables is None or isinstance(variables, Sums) else Sums(variables)
    if sums is not None:
        rules += [sums.rule(), sums.rule(FEASIBILITY)]
    acceptance = Acceptance(master, settings, incumbent, separators, sums)
    search = Search(Context(master, pricers, settings, acceptance, clock), rules, bound, on_round, on_node)
    given = master.decisions
    guess = None if start is None else master.prices(start, clock)
    try:
        with nullcontext() if monitor is None else clock.catching_ctrl_c():
            return search.run(guess, monitor)
    except BaseException:
        with suppress(Exception):  # a later search must not take this node's branches for the whole problem
            master.recover(given)
        raise
