"""Running a SCIP model under a clock."""

import threading

from pyscipopt import Model

from wavecol.cg.clock import Clock


def quiet_model(name: str, seed: int = 0) -> Model:
    """An empty model that prints nothing and leaves Ctrl-C to Python."""
    model = Model(name)
    model.hideOutput()
    model.setParam("misc/catchctrlc", False)
    model.setParam("randomization/randomseedshift", seed % 2**31)
    return model


def optimise(model: Model, clock: Clock) -> str:
    """Solve until done or until the clock expires, and return SCIP's status.

    SCIP works in a thread of its own, so that this one can hear Ctrl-C and pass it on.
    """
    model.setParam("limits/time", min(model.getSolvingTime() + clock.remaining, 1e9))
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
        while not done.wait(0.05):
            if clock.expired:
                _interrupt(model)
    finally:
        while not done.wait(0.01):  # an exception is on its way out, and SCIP must not outlive it
            _interrupt(model)
    if errors:
        raise errors[0]
    return str(model.getStatus())


def _interrupt(model: Model) -> None:
    # Unlike SCIP's own interrupt, a limit may be set in every stage of the solve.
    model.setParam("limits/time", 0.0)
