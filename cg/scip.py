"""Running a SCIP model under a clock."""

import threading
from collections.abc import Callable

from pyscipopt import Model

from wavecol.cg.clock import Clock
from wavecol.cg.errors import SolverError

_GRACE = 0.5  # seconds that SCIP gets to wind up


def quiet_model(name: str, seed: int = 0) -> Model:
    """An empty model that prints nothing and leaves Ctrl-C to Python."""
    model = Model(name)
    model.hideOutput()
    model.setParam("misc/catchctrlc", False)
    model.setParam("randomization/randomseedshift", seed % 2**31)
    model.setParam("propagating/symmetry/symtiming", 0)  # SCIP 10 can crash if it seeks symmetries after presolving
    return model


def optimise(model: Model, clock: Clock, poll: Callable[[], None] | None = None) -> str | None:
    """Solve until done or until the clock expires, calling ``poll`` meanwhile, and return SCIP's status.

    SCIP works in a thread of its own, so that this one can hear Ctrl-C and pass it on. Deep in a large LP it
    does not listen. Then it is left to stop by itself, the status is None, and the model must not be touched.
    If SCIP fails, the error is a `SolverError`.
    """
    model.setParam("limits/time", min(clock.remaining, 1e9))
    errors: list[BaseException] = []
    done = threading.Event()

    def work() -> None:
        try:
            model.optimizeNogil()
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    threading.Thread(target=work, daemon=True).start()
    try:
        while not done.wait(0.05) and not clock.expired:
            if poll is not None:
                poll()
    finally:
        if not done.is_set():
            model.setParam("limits/time", 0.0)  # unlike SCIP's own interrupt, this is allowed in every stage
    if not done.wait(_GRACE):
        return None
    if errors:
        if isinstance(errors[0], MemoryError) or not isinstance(errors[0], Exception):
            raise errors[0]
        raise SolverError(f"SCIP failed on the model {model.getProbName()!r} ({errors[0]})") from errors[0]
    return str(model.getStatus())
