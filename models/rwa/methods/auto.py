"""The default method: cheap steps first, and dearer ones only while plan and bound differ."""

from wavecol.models.rwa import trees
from wavecol.models.rwa.conversions import sparing_conversions
from wavecol.models.rwa.flow.ascent import Ascent
from wavecol.models.rwa.flow.bound import FlowBound
from wavecol.models.rwa.flow.lp import FlowLp, is_quick
from wavecol.models.rwa.methods import first_fit
from wavecol.models.rwa.search import Search
from wavecol.models.rwa.statement import Rwa, RwaRun


@sparing_conversions
def solve(rwa: Rwa, run: RwaRun) -> None:
    first_fit.solve(rwa, run)
    flow = FlowBound(rwa, run)
    if run.done:
        return
    ascent = Ascent(flow)
    ascent.climb(200, run.share(0.2))
    search = _accept_most(ascent) if rwa.maximise else _use_fewest(ascent)
    if _within_reach_of_a_tree(rwa):
        search.advance(max(20, search.batches(moves_per_request=150)), run.share(0.3))
        if not run.done:
            trees.search(rwa, run, run.options.columns, meanwhile=lambda: search.advance(3, run.clock, quietly=True))
    else:
        search.advance(None, run.clock)


def _within_reach_of_a_tree(rwa: Rwa) -> bool:
    """On larger instances exact pricing does not finish, and the time is better spent on the search."""
    return rwa.network.graph.nodes * len(rwa.network.span) <= 6_000 and rwa.pairs <= 1_000


def _accept_most(ascent: Ascent) -> Search:
    """Which requests to accept is the hard choice, and the LP makes it best."""
    rwa, run = ascent.flow.rwa, ascent.flow.run
    if is_quick(rwa) and not run.done:
        return Search(rwa, run, FlowLp(ascent, run.share(0.3), early_stop=False).guide(run.share(0.2)))
    ascent.climb(None, run.share(0.2))
    return Search(rwa, run, ascent.guide())


def _use_fewest(ascent: Ascent) -> Search:
    """A cut is often the bottleneck, and then a short search meets the bound with no LP."""
    rwa, run = ascent.flow.rwa, ascent.flow.run
    search = Search(rwa, run, ascent.guide())
    search.advance(search.batches(moves_per_request=40), run.share(0.3))
    if not run.done:
        ascent.climb(300 if is_quick(rwa) else None, run.share(0.2))
        search.prices = ascent.prices
    if not run.done and is_quick(rwa):
        FlowLp(ascent, run.share(0.3), early_stop=True)
    return search
