"""The default method: local search, and then the model with flows by source to close the gap."""

from wavecol.instances import InputError
from wavecol.models.core.model_solving import fall_short
from wavecol.models.ltd.bounds import prove_by_counting
from wavecol.models.ltd.methods.milp import BY_SOURCE
from wavecol.models.ltd.search import search
from wavecol.models.ltd.statement import Ltd, LtdRun

_MODEL_NODES = 8  # on larger networks the search makes better use of the time than SCIP does


def solve(ltd: Ltd, run: LtdRun) -> None:
    prove_by_counting(ltd, run)
    small = ltd.pairs.nodes <= _MODEL_NODES
    search(ltd, run, ltd.pairs.nodes ** (1 if small else 3), run.share(0.2 if small else 0.7))
    try:
        if not run.done:
            BY_SOURCE(ltd, run, cut_off=True)
    except InputError as error:
        run.notes.append(f"no model could close the gap: {error}")
        search(ltd, run, ltd.pairs.nodes**3, run.clock)
        fall_short(run, relaxed=True)
