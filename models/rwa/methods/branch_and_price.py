"""Branch-and-price on its own. Its root starts from the flow LP, whose rounded solution gives the first good plan."""

from collections.abc import Callable
from functools import partial

from wavecol.cg import Clock
from wavecol.models.optical.flow.bound import FlowBound
from wavecol.models.optical.flow.lp import FlowLp
from wavecol.models.optical.flow.scenarios import Scenarios
from wavecol.models.optical.flow.subgradient import SubgradientAscent
from wavecol.models.optical.placement import search as placement
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa import branch_and_price
from wavecol.models.rwa.fewer_conversions import with_fewer_conversions
from wavecol.models.rwa.lp_repair import Allowance
from wavecol.models.rwa.methods import first_fit
from wavecol.models.rwa.options import TreeSettings
from wavecol.models.rwa.search import tuning
from wavecol.models.rwa.search.ejection import Search
from wavecol.models.rwa.statement import Rwa

Advance = Callable[[int | None, Clock], None]  # goes on with a search, for so many batches of moves at the most

_FIRST_MOVES, _ROOT_MOVES = 15, 200  # for each request: after rounding, and in all before the tree begins
_SHARES = 0.25, 0.05  # of the tree's time, for the root's search: while the flow bound stands, and once it is beaten
_SLICE = 0.05  # the seconds that are worth going back to it for; under an iteration limit it has, after each round,
_BATCHES = 3


@with_fewer_conversions
def solve(rwa: Rwa, run: LightpathRun) -> None:
    columns = run.settings(TreeSettings).columns
    branch_and_price.require_possible(rwa, run, columns)
    first_fit.solve(rwa, run)
    advance = (_live_root if rwa.spectrum.live else _root)(rwa, run)
    if advance is None or run.done:
        run.statistics.count(nodes=int(run.solved))
        return
    allowance = Allowance(run)

    def meanwhile() -> None:
        if (seconds := allowance.left(_SHARES[run.bound_source == branch_and_price.SOURCE])) >= _SLICE:
            clock = run.clock.share(1)
            clock.allow(seconds, within=run.clock)
            with allowance.spending():
                advance(_BATCHES if run.limits.iterations else None, clock)

    branch_and_price.search(rwa, run, columns, meanwhile, whole_root=True)


def _root(rwa: Rwa, run: LightpathRun) -> Advance | None:
    """Solve the flow LP, and repair its whole routes: those of rounding, and then those of the integer master."""
    flow = FlowBound(rwa, run)
    if run.done:
        return None
    ascent = SubgradientAscent(flow)
    ascent.ascend(4 * rwa.network.graph.nodes, run.share(0.1))
    lp = FlowLp(ascent, run.share(0.3), early_stop=False)
    if rwa.maximise and not run.done:
        rounded = Search(rwa, run, lp.guide(None), tuning.LARGE_MAX_RWA)
        rounded.advance(1 + rounded.batches(_FIRST_MOVES), run.share(0.1))
    if run.done:
        return None
    search = Search(rwa, run, lp.guide(run.share(0.3)))
    search.advance(max(20, search.batches(_ROOT_MOVES)), run.share(0.3))
    return partial(search.advance, quietly=True)


def _live_root(rwa: Rwa, run: LightpathRun) -> Advance:
    """The placement search knows what is taken, and follows the flow LP's prices."""
    scenarios = Scenarios(rwa, run)
    scenarios.ascend(4 * rwa.network.graph.nodes, run.share(0.1))
    scenarios.solve_lps(run.share(0.3), early_stop=False)
    search = placement.Search(rwa, run, scenarios)
    search.advance(max(20, search.batches(_ROOT_MOVES)), run.share(0.3))

    def advance(batches: int | None, clock: Clock) -> None:
        search.advance(batches, clock)
        run.enter(branch_and_price.SOURCE)

    return advance
