"""Compact models for use outside wavecol."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wavecol.instances import InputError, Instance
from wavecol.instances.files import PathLike, require_writable, write_text
from wavecol.models.core.choice import choose_method, choose_problem, compared, given, make_options
from wavecol.models.core.problem import features, load

if TYPE_CHECKING:
    from pyscipopt import Model

_FOR_SOLVING = ("time_limit", "iterations", "gap", "node_limit")


def build_model(instance: Instance, problem: str | None = None, method: str | None = None, **options: Any) -> Model:
    """A compact model as an unsolved `pyscipopt.Model`; with ``relax=True``, its LP relaxation.

    By default it is ``rwa-s``, or for a design ``gwndp``.

    >>> import wavecol
    >>> model = wavecol.build_model(wavecol.read("nsf-sym"), wavelengths=2, relax=True)
    >>> model.optimize()
    >>> round(model.getObjVal(), 3)
    17.5
    """
    from wavecol.cg import Clock
    from wavecol.models.core.run import Callbacks, Run

    for name in options.keys() & _FOR_SOLVING:
        raise InputError(f"the option {name} concerns solving; set it on the model")
    settings, asked = make_options(options), given(options)
    chosen = choose_problem(instance, problem, settings, asked)
    models = [name for name, entry in chosen.methods.items() if "relax" in entry.honours]
    method = method or next((name for name in compared(chosen, asked, instance) if name in models), "auto")
    formulation = load(choose_method(chosen, method, asked, features(instance)).code)
    if not hasattr(formulation, "model"):
        raise InputError(f"{method} is no compact model; these are: {', '.join(models)}")
    statement = chosen.state(instance, settings.of(chosen.rules), settings.jobs)
    run: Run[Any] = Run(statement, settings, Clock(), Callbacks())
    run.statement.begin(run)
    if run.solved:
        raise InputError(f"there is no model to build: the answer is known at once ({run.bound_source})")
    model = formulation.model(run.statement, run)
    model.setParam("misc/catchctrlc", True)
    return model


def write_model(model: Model, path: PathLike) -> None:
    """Write a model atomically, as LP or MPS according to the path's ending."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"{path}: a model's file must end in .lp or .mps")
    if any(row.isNonlinear() for row in model.getConss()):
        raise InputError(f"{path}: the model has a nonlinear row, which LP and MPS files cannot hold; use build_model")
    require_writable(path)
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / f"model{suffix}"
        model.writeProblem(str(draft), verbose=False)
        write_text(path, draft.read_text(encoding="utf-8"))
