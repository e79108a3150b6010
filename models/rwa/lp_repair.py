"""The primal heuristic of a node of branch-and-price: its LP solution is rounded, and a short search repairs that."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import cycle
from typing import NamedTuple

import numpy as np

from wavecol.models.optical.first_fit import first_fit
from wavecol.models.optical.flow.relaxed_routing import RelaxedRouting
from wavecol.models.optical.flow.scenarios import Scenarios
from wavecol.models.optical.placement import search as placement
from wavecol.models.optical.placement.candidates import unprotected
from wavecol.models.optical.plan import Plan, plan_of
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.search import tuning
from wavecol.models.rwa.search.ejection import Search
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import join, ranks

_MOVES = 100  # for each request, in one repair
_SHARE = 0.2  # of the time, for all repairs


class Rounded(NamedTuple):
    """Lightpaths of an LP solution that fit together; and by pair, how many requests that solution accepts."""

    plan: Plan
    accepted: Floats


class Allowance:
    """Keeps a heuristic to a share of the time. Under an iteration limit it always runs, so that a run repeats."""

    def __init__(self, run: LightpathRun) -> None:
        self._run, self._began, self._spent = run, run.clock.elapsed, 0.0

    def left(self, share: float) -> float:
        """The seconds that it may spend now; below 0 if it has had more than its share."""
        run = self._run
        return math.inf if run.limits.iterations else share * (run.clock.elapsed - self._began) - self._spent

    @contextmanager
    def spending(self) -> Iterator[None]:
        began = self._run.clock.elapsed
        yield
        self._spent += self._run.clock.elapsed - began


class LpRepair:
    """Each repair has a run of its own, so that it starts from the rounded plan even if the best plan is better."""

    def __init__(self, rwa: Rwa, run: LightpathRun) -> None:
        self._rwa, self._run, self._allowance = rwa, run, Allowance(run)
        self._tunings = cycle((tuning.LARGE_MAX_RWA, (None,)))  # short quick moves, and the usual ones

    def __call__(self, rounding: Callable[[], Rounded]) -> None:
        rwa, run = self._rwa, self._run
        if run.done or self._allowance.left(_SHARE) < 0:
            return
        with self._allowance.spending():
            plan, accepted = rounding()
            missing = self._missing(plan, accepted)
            prices = flow_prices(rwa, run)
            cheapest = rwa.route(prices + 0.1 * (prices.mean() or 1.0))
            # A detour to a converter is a route only with its own wavelengths.
            placed = cheapest.take(plan.pair) if rwa.network.converts else plan.paths
            guide = RelaxedRouting(prices, np.append(plan.pair, missing), join([placed, cheapest.take(missing)]))
            own = run.twin()
            own.rng, own.warm = run.rng, True
            if (start := self._start(plan, missing, guide)) is not None:
                own.offer(start)
                self._search(own, guide)
                run.offer(rwa.packed(own.plan or start))
                run.statistics.count(moves=own.statistics.moves or 0)

    def _missing(self, plan: Plan, accepted: Floats) -> Ints:
        """The pairs of the requests that should join the plan. Those of the largest remainders are rounded up."""
        rwa = self._rwa
        placed = np.bincount(plan.pair, minlength=rwa.pairs)
        short = np.maximum(0, (accepted if rwa.maximise else rwa.count) - placed)
        pair = np.repeat(np.arange(rwa.pairs), np.ceil(short - 1e-6).astype(np.int64))
        remainder = short[pair] - ranks(pair)
        room = int(accepted.sum() + 1e-6) - len(plan.pair) if rwa.maximise else len(pair)
        return pair[np.argsort(-remainder, kind="stable")[: max(0, room)]]

    def _start(self, plan: Plan, missing: Ints, guide: RelaxedRouting) -> Plan | None:
        """min-RWA must carry the missing requests too. They go on further wavelengths, which the search drops first."""
        rwa = self._rwa
        if rwa.maximise or not len(missing):
            return rwa.packed(plan)
        if rwa.spectrum.live:
            return self._run.plan
        rest = first_fit(rwa, missing, guide.paths.take(len(plan.pair) + np.arange(len(missing))), self._run.clock)
        if rest is None:
            return None
        above = rest._replace(wavelengths=rest.wavelengths + plan.width)
        return plan_of([*plan.routes(), *above.routes()]).packed()

    def _search(self, own: LightpathRun, guide: RelaxedRouting) -> None:
        rwa = self._rwa
        if own.done or not len(guide.pair):
            return
        if rwa.spectrum.live:
            own.certificate = self._run.certificate
            placing = placement.Search(rwa, own, Scenarios(rwa, own))
            placing.realise(unprotected(guide.pair, guide.paths), placing.batches(_MOVES), self._run.share(_SHARE))
        else:
            ejecting = Search(rwa, own, guide, next(self._tunings)) if rwa.maximise else Search(rwa, own, guide.prices)
            ejecting.advance(ejecting.batches(_MOVES), self._run.share(_SHARE))


def flow_prices(rwa: Rwa, run: LightpathRun) -> Floats:
    """By span, the prices of the flow bound, or 0 if there is none yet."""
    return np.zeros(rwa.network.spans) if run.certificate is None else np.asarray(run.certificate.links, np.float64)
