"""The default method: cheap steps first, and dearer ones only while plan and bound differ."""

from collections.abc import Callable
from functools import partial

from wavecol.instances import InputError
from wavecol.models.optical import constrained
from wavecol.models.optical.flow.bound import FlowBound
from wavecol.models.optical.flow.load_balancing import balance
from wavecol.models.optical.flow.lp import FlowLp, is_quick
from wavecol.models.optical.flow.subgradient import SubgradientAscent
from wavecol.models.optical.shortening import optimise_and_shorten
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa import branch_and_price
from wavecol.models.rwa.fewer_conversions import with_fewer_conversions
from wavecol.models.rwa.methods import first_fit
from wavecol.models.rwa.methods.compact.protected import PROTECTED
from wavecol.models.rwa.options import TreeSettings
from wavecol.models.rwa.search import tuning
from wavecol.models.rwa.search.annealing import anneal_briefly
from wavecol.models.rwa.search.ejection import Search
from wavecol.models.rwa.search.portfolio import run_portfolio
from wavecol.models.rwa.statement import Rwa

_FEW_PAIRS = 400  # with no more, a tree soon closes the gap that the ejection search leaves
_SLIGHT_GAIN = 0.001  # of the LP over the subgradient steps and the tightest cut


def solve(rwa: Rwa, run: LightpathRun) -> None:
    optimise_and_shorten(rwa, run, optimise)


@with_fewer_conversions
def optimise(rwa: Rwa, run: LightpathRun) -> None:
    if not rwa.plain:
        if run.settings(TreeSettings).columns is not None:
            raise InputError("columns: on a live or protected network auto grows no tree; leave the option out")
        constrained.optimise(rwa, run, PROTECTED)
        return
    first_fit.solve(rwa, run)
    flow = FlowBound(rwa, run)
    if run.done:
        return
    if rwa.maximise or not is_quick(rwa):
        search, postponed = (_accept_most if rwa.maximise else _use_fewest_at_scale)(rwa, flow), None
    else:
        search, postponed = _use_fewest(rwa, flow)
    if _within_reach_of_a_tree(rwa):
        search.advance(max(20, search.batches(moves_per_request=150)), run.share(0.3))
        if not run.done and rwa.pairs > _FEW_PAIRS:
            with run.on(run.share(0.4)):
                anneal_briefly(rwa, run, search.prices)
        if not run.done:
            _branch(rwa, run, search)
    else:
        if postponed is None:  # otherwise the search has just had such a turn, under the same prices
            search.advance(max(20, search.batches(moves_per_request=20)), run.share(0.05))
        run_portfolio(rwa, run, search, postponed)
        if run.settings(TreeSettings).columns is not None and not run.solved:
            run.notes.append("auto grows no tree, of any columns, on so large an instance; branch-and-price does")


def _branch(rwa: Rwa, run: LightpathRun, search: Search) -> None:
    """The search goes on between the pricing rounds, and has whatever time the trees cannot use."""
    meanwhile = partial(search.advance, 3, run.clock, quietly=True)
    if run.settings(TreeSettings).columns is None:
        branch_and_price.alternate(rwa, run, meanwhile)
    else:
        branch_and_price.search(rwa, run, run.settings(TreeSettings).columns, meanwhile)
    if run.stopped is None and run.limits.iterations is None:
        run_portfolio(rwa, run, search)


def _within_reach_of_a_tree(rwa: Rwa) -> bool:
    """On larger instances exact pricing does not finish, and the time is better spent on the search."""
    return rwa.network.graph.nodes * len(rwa.network.span) <= 6_000 and rwa.pairs <= 1_000


def _accept_most(rwa: Rwa, flow: FlowBound) -> Search:
    """Which requests to accept is the hard choice, and the LP makes it best."""
    run, ascent = flow.run, SubgradientAscent(flow)
    if not is_quick(rwa):
        ascent.ascend(None, run.share(0.15))
        return Search(rwa, run, ascent.guide(), tuning.LARGE_MAX_RWA)
    ascent.ascend(10, run.share(0.2))
    lp = FlowLp(ascent, run.share(0.3), early_stop=False)
    rounded = Search(rwa, run, lp.guide(None), tuning.LARGE_MAX_RWA)  # often enough, and then nothing below is needed
    rounded.advance(1 + rounded.batches(moves_per_request=15), run.share(0.1))
    if run.done:
        return rounded
    ascent.ascend(200, run.share(0.2))
    return Search(rwa, run, lp.guide(run.share(0.2)))


def _use_fewest(rwa: Rwa, flow: FlowBound) -> tuple[Search, Callable[[], None] | None]:
    """A cut is often the bottleneck, and then a short search meets the bound with no LP.

    The LP keeps a second core idle. So on a large instance it is handed back for later, unless a slight gain would
    raise the rounded bound.
    """
    run, ascent = flow.run, SubgradientAscent(flow)
    ascent.ascend(200, run.share(0.2))
    search = Search(rwa, run, ascent.guide())
    search.advance(search.batches(moves_per_request=20), run.share(0.1))

    def refine() -> None:
        if not run.done:
            FlowLp(ascent, run.share(0.9), early_stop=True)
        if not run.done:
            ascent.ascend(300, run.share(0.1))
            search.prices = ascent.prices

    promising = flow.best.bound * (1 + _SLIGHT_GAIN) > run.least_cost
    if promising or _within_reach_of_a_tree(rwa) or run.limits.iterations is not None:
        refine()
        return search, None
    return search, refine


def _use_fewest_at_scale(rwa: Rwa, flow: FlowBound) -> Search:
    """Balanced routes, and their prices, take the place of the LP."""
    run = flow.run
    guide = balance(flow, run.share(0.2))
    ascent = SubgradientAscent(flow)
    ascent.ascend(None if guide is None else 100, run.share(0.25 if guide is None else 0.05))
    return Search(rwa, run, guide or ascent.guide())
