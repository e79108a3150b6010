"""Branch-and-price on its own. Its root starts from the flow LP, whose rounded solution gives the first good plan."""

from collections.abc import Callable
from functools import partial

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

_FIRST_MOVES, _ROOT_MOVES = 15, 200  # for each request, before the tree begins
_STEP = 3  # batches of moves
_SHARES = 0.25, 0.05  # of the tree's time, for the root's search: while the flow bound stands, and once it is beaten


@with_fewer_conversions
def solve(rwa: Rwa, run: LightpathRun) -> None:
    first_fit.solve(rwa, run)
    go_on = (_live_root if rwa.spectrum.live else _root)(rwa, run)
    allowance = Allowance(run)

    def meanwhile() -> None:
        while allowance.covers(_SHARES[run.bound_source == branch_and_price.SOURCE]):
            with allowance.spending():
                go_on()
            if run.limits.iterations:
                return

    if run.solved:
        run.statistics.count(nodes=1)
    elif not run.done:
        branch_and_price.search(rwa, run, run.settings(TreeSettings).columns, meanwhile, whole_root=True)


def _root(rwa: Rwa, run: LightpathRun) -> Callable[[], None]:
    """Solve the flow LP and repair its whole routes. Return a step that goes on with that search."""
    flow = FlowBound(rwa, run)
    if run.done:
        return lambda: None
    ascent = SubgradientAscent(flow)
    ascent.ascend(4 * rwa.network.graph.nodes, run.share(0.1))
    lp = FlowLp(ascent, run.share(0.3), early_stop=False)
    if rwa.maximise and not run.done:  # often enough, and cheaper than the integer master
        rounded = Search(rwa, run, lp.guide(None), tuning.LARGE_MAX_RWA)
        rounded.advance(1 + rounded.batches(_FIRST_MOVES), run.share(0.1))
    if run.done:
        return lambda: None
    search = Search(rwa, run, lp.guide(run.share(0.3)))
    search.advance(max(20, search.batches(_ROOT_MOVES)), run.share(0.3))
    return partial(search.advance, _STEP, run.clock, quietly=True)


def _live_root(rwa: Rwa, run: LightpathRun) -> Callable[[], None]:
    """The same with the placement search, which knows what is taken, under the flow LP's prices."""
    scenarios = Scenarios(rwa, run)
    scenarios.ascend(4 * rwa.network.graph.nodes, run.share(0.1))
    scenarios.solve_lps(run.share(0.3), early_stop=False)
    search = placement.Search(rwa, run, scenarios.prices)
    search.advance(max(20, search.batches(_ROOT_MOVES)), run.share(0.3))

    def go_on() -> None:
        search.advance(_STEP, run.clock)
        run.enter(branch_and_price.SOURCE)

    return go_on
