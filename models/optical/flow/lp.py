"""The flow bound's LP, by column generation."""

from wavecol.cg import Clock, Priced, Pricer, Prices, Settings, generate
from wavecol.models.optical.disjoint_routes import THOROUGH
from wavecol.models.optical.flow.own_pricer import as_stage
from wavecol.models.optical.flow.path_master import PathMaster
from wavecol.models.optical.flow.relaxed_routing import RelaxedRouting
from wavecol.models.optical.flow.subgradient import SubgradientAscent
from wavecol.models.optical.flow.tree_master import TreeMaster
from wavecol.models.optical.statement import LightpathProblem

_FIRST_ENTRIES = 400_000  # the most route hops behind the first columns


def is_quick(problem: LightpathProblem) -> bool:
    """Whether the master has few enough rows to be solved in seconds. Those of min-RWA are dense."""
    spans, nodes = problem.network.spans, problem.network.graph.nodes
    return spans + problem.pairs // 3 <= 1_500 if problem.maximise else spans + nodes <= 900


class FlowLp:
    """Solves the LP from where an ascent left off: its best prices, and its recent routes as first columns."""

    def __init__(self, ascent: SubgradientAscent, clock: Clock, early_stop: bool) -> None:
        self._ascent, flow = ascent, ascent.flow
        problem, run = flow.problem, flow.run
        run.enter("column generation")
        self._model = model = PathMaster(flow) if problem.maximise else TreeMaster(flow)
        for evaluation in list(ascent.recent)[-max(1, min(10, _FIRST_ENTRIES // len(problem.shortest.arcs))) :]:
            if not clock.expired:
                model.master.add(model.columns(evaluation.paths))
        pricers: list[Pricer] = [model.price, *[self._thoroughly] * problem.protected]
        if run.callbacks.pricer is not None and isinstance(model, PathMaster):
            pricers.insert(0, as_stage(problem, model, run.callbacks.pricer))
        settings = Settings(
            integral=run.step.denominator == 1,
            early_stop=early_stop,
            rounds=run.limits.iterations,
            smoothing=model.smoothing,
        )
        self._relaxation = relaxation = generate(
            model.master,
            pricers,
            settings,
            clock=clock,
            start=None if clock.expired else model.duals(flow.best),
            on_round=run.hear,
        )
        run.statistics.count(columns=model.master.generated)
        run.statistics.variables, run.statistics.rows = len(model.master), len(model.master.rows)
        if relaxation.status == "optimal":
            run.statistics.lp_bound = run.sign * relaxation.value + 0.0
        elif relaxation.status == "rounds":
            run.stopped = "iteration limit"

    def _thoroughly(self, prices: Prices) -> Priced:
        """Under risks or limits, disjoint routes are priced with little effort until that finds no more."""
        self._ascent.flow.rows.effort = THOROUGH
        try:
            return self._model.price(prices)
        finally:
            self._ascent.flow.rows.effort = 1

    def guide(self, clock: Clock | None) -> RelaxedRouting:
        """Whole routes from the LP: by rounding or, given a clock, from the integer master where there is one.

        The prices lie midway between its duals and the ascent's running mean.
        """
        if self._relaxation.solution is None:
            return self._ascent.guide()
        best, mean = self._ascent.flow.best.prices, self._ascent.prices
        prices = best / (best.sum() or 1.0) + mean / mean.sum()
        return RelaxedRouting(prices, *self._model.routes(self._relaxation.solution, clock))
