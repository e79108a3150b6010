"""Starting from an earlier plan, and checkpoints."""

from __future__ import annotations

import copy
import hashlib
import json
import math
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wavecol.instances import InputError, Instance, Lightpath
from wavecol.instances.files import PathLike, read_text, require_writable, write_text
from wavecol.models.core.options import Options
from wavecol.models.core.problem import Problem
from wavecol.models.core.result import Progress, Result, Status, StoredColumn
from wavecol.models.optical.options import RouteRules
from wavecol.results.checking import check
from wavecol.results.premises import why_bound_may_not_hold
from wavecol.results.result_file import read_result

if TYPE_CHECKING:
    from wavecol.models.core.run import Run

FORMAT = "wavecol-checkpoint/1"
INTERVAL = 2.0  # seconds between saves, or ten times as long as a save takes


def usable_start(start: Result | PathLike, instance: Instance, problem: str, options: Options) -> Result:
    """An earlier result with no bound, if its plan is valid under the present rules. The instance may differ."""
    name, result = ("start", start) if isinstance(start, Result) else (str(start), read_result(start))
    if result.problem != problem or result.objective is None:
        cause = "holds no plan" if result.problem == problem else f"is a result of {result.problem}, not of {problem}"
        raise InputError(f"{name}: it {cause}")
    prices = result.link_prices if result.digest == instance.digest else None
    if instance.spectrum is not None and result.digest != instance.digest:
        result = replace(result, lightpaths=tuple(_with_demands(result.lightpaths, instance, options)))
    plan = replace(_without_bound(result), options=options, digest=None, refused=None, link_prices=prices)
    if not (verdict := check(instance, plan, proofs=False)):
        raise InputError(f"{name}: its plan is not valid here: {verdict.faults[0]}")
    return plan if all(0 <= entry.price < float("inf") for entry in prices or ()) else replace(plan, link_prices=None)


def _with_demands(lightpaths: Sequence[Lightpath], instance: Instance, options: Options) -> Iterator[Lightpath]:
    """The blocks of a plan for another list of demands. The shortest go to the like demands of the shortest reach."""
    guard, rules = instance.spectrum.guard if instance.spectrum else 0, options.of(RouteRules)
    order = frozenset if instance.symmetric else tuple
    places: defaultdict[object, list[int]] = defaultdict(list)
    for index, demand in sorted(enumerate(instance.demands), key=lambda each: -(each[1].reach or math.inf)):
        size = demand.gbps, demand.slots and demand.slots + guard
        places[order((demand.source, demand.target)), rules.protection_of(demand), size] += [index] * demand.count
    km = dict(enumerate(map(instance.km, instance.links)))

    def length(path: Lightpath) -> float:
        return max(sum(km.get(link) or 0 for link in route.links or ()) for route in (path, path.backup or path))

    for path in sorted(lightpaths, key=length):
        size = path.gbps, None if path.mode else path.slots
        like = [] if path.existing else places[order((path.source, path.target)), path.protection or "none", size]
        yield replace(path, demand=like.pop() if like else None)


def _without_bound(result: Result) -> Result:
    status: Status = "unknown" if result.objective is None else "feasible"
    return replace(_bare_plan(result), status=status, bound=None, premises=None)


def _bare_plan(result: Result) -> Result:
    """Lengths and the order of the demands may have changed. Only a block of slots needs its demand, for its width."""
    paths = tuple(
        path if path.demand is None or path.slots else replace(path, demand=None) for path in result.lightpaths
    )
    return replace(result, length=None, length_bound=None, length_prices=None, lightpaths=paths)


@dataclass(frozen=True)
class _Saved:
    """``seal`` is a fingerprint of the rest. A tree's bound cannot be checked, so a changed file is refused."""

    seal: str
    result: Result
    columns: tuple[StoredColumn, ...]


class Checkpoint:
    """The file of one solve. A tree is not kept: it starts again from its root, with the plan, bound and columns."""

    def __init__(self, path: PathLike, instance: Instance, problem: Problem, options: Options) -> None:
        require_writable(path)
        self._path, self._saved = path, _read(path) if Path(path).exists() else None
        self._run: Run[Any] | None = None
        self._snapshot: Run[Any] | None = None
        self._doubt: str | None = None
        if self._saved is not None:
            result = self._saved.result
            _require_same_job(path, result, instance, problem, options)
            self._doubt = why_bound_may_not_hold(result, instance, problem, options)
            if self._doubt is not None:  # its columns may break the present rules too
                self._saved = _Saved("", result := _without_bound(result), ())
            if not (verdict := check(instance, replace(_bare_plan(result), options=options), proofs=False)):
                raise InputError(f"{path}: its plan fails its check: {verdict.faults[0]}")

    def resume(self, run: Run[Any]) -> None:
        self._run = run
        if self._saved is not None:
            result, run.inherited = self._saved.result, self._saved.columns
            run.statement.adopt(run, result)
            if result.bound is not None:
                run.prove(result.bound, str(result.bound_source))
            if self._doubt:
                run.notes.append(f"it resumed from a checkpoint's plan, but not its bound: {self._doubt}")
            else:
                run.notes.append(f"it resumed from a checkpoint with {len(run.inherited):,} columns")

    @contextmanager
    def saving(self, result_of: Callable[[Run[Any]], Result]) -> Iterator[Callable[[Progress], None]]:
        """A listener that copies the run whenever it is consistent, while a thread saves the latest copy."""
        done = threading.Event()

        def listen(_: Progress) -> None:
            self._snapshot = copy.copy(self._run)

        def keep_saving() -> None:
            pause = INTERVAL
            while not done.wait(pause):
                began = time.perf_counter()
                with suppress(InputError):  # a full disk must not end the solve; `finish` reports it
                    if (run := self._snapshot) is not None:
                        self._write(result_of(run), run)
                pause = max(INTERVAL, 10 * (time.perf_counter() - began))

        saver = threading.Thread(target=keep_saving, daemon=True)
        saver.start()
        try:
            yield listen
        finally:
            done.set()
            saver.join()

    def finish(self, result: Result, run: Run[Any]) -> Result:
        try:
            self._write(result, run)
        except InputError as error:
            return replace(result, notes=(*result.notes, f"the checkpoint was not saved: {error}"))
        return result

    def _write(self, result: Result, run: Run[Any]) -> None:
        from wavecol.instances.documents import render

        columns = tuple(dict.fromkeys([*run.inherited, *(column for store in run.stores for column in store())]))
        body = render({"result": result, "columns": columns})
        write_text(self._path, f'{{\n "format": "{FORMAT}",\n "seal": "{_seal(body)}",{body[1:]}')


def _require_same_job(path: PathLike, result: Result, instance: Instance, problem: Problem, options: Options) -> None:
    """Refuse another instance, problem or rule. A rule may have moved between the options and the instance file."""
    if (result.digest, result.problem) != (instance.digest, problem.name):
        raise InputError(f"{path}: it is the checkpoint of another job, {result.problem} on {result.instance}")
    then, now = (each.of(problem.rules).in_effect(instance) for each in (result.options, options))
    if result.premises is not None and "wavelengths" in then:
        then["wavelengths"] = result.premises.wavelengths
    for name in now:
        if then[name] != now[name] and getattr(result.options, name) != getattr(options, name):
            raise InputError(f"{path}: it was made with {name} {then[name]}, and this solve has {now[name]}")


def _read(path: PathLike) -> _Saved:
    from wavecol.instances.documents import parse

    saved = parse(text := read_text(path), path, _Saved, FORMAT)
    if saved.seal != _seal(text):
        raise InputError(f"{path}: it has changed since it was saved, so its bound cannot be trusted")
    return saved


def _seal(text: str) -> str:
    document = json.loads(text)
    return hashlib.sha256(json.dumps([document["result"], document["columns"]], sort_keys=True).encode()).hexdigest()
