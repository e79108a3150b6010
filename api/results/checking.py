"""Checking a result against its instance."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from wavecol.instances import InputError, Instance, WavecolError
from wavecol.models.core.choice import given, require_sense
from wavecol.models.core.problem import Problem, load
from wavecol.models.core.result import Result, Verdict
from wavecol.models.core.table import find_problem
from wavecol.models.optical.options import RouteRules, channel_name
from wavecol.results.premises import difference, premises

_MOST_NAMED = 8


class CheckError(WavecolError):
    """A solver's answer failed its check. That is a bug in wavecol, or in a pricer that you gave it."""


def check(instance: Instance, result: Result, *, proofs: bool = True) -> Verdict:
    """Verify a result with no solver: its plan and, unless ``proofs`` is False, its bound, in exact arithmetic.

    It checks by the result's own options. `Verdict.rules` says where those differ from the instance.

    >>> import wavecol
    >>> instance = wavecol.read("nsf-uniform")
    >>> wavecol.check(instance, wavecol.solve(instance)).verified
    ['the plan of 182 lightpaths', 'the bound of 13, from the link prices']
    >>> wavecol.check(instance, wavecol.solve(instance, max_hops=3)).rules
    ['max_hops is 3, by an option']
    """
    problem, faults = find_problem(result.problem), []
    if result.digest not in (None, instance.digest):
        advice = "were both read with the same options?"
        faults.append(f"the result is for another instance ({result.instance}): the digests differ; {advice}")
    faults += _claim_faults(result, problem.maximise)
    try:
        require_sense(problem, instance, result.options, given(vars(result.options)))
    except InputError as error:
        return Verdict([*faults, f"it makes no sense: {error}"])
    if not issubclass(problem.rules, RouteRules) and (foreign := list(_foreign_faults(result))):
        return Verdict([*faults, *foreign])
    verdict: Verdict = load(problem.checker)(instance, result, proofs)
    present = premises(instance, problem, result.options)
    if result.premises and (change := difference(result.premises, present, channel_name(instance))):
        faults += [f"{claim}, is for another problem: {change}" for claim in verdict.unverified]
    return replace(
        verdict,
        faults=[*faults, *verdict.faults],
        verified=[] if faults else verdict.verified,
        lengths=[] if faults else verdict.lengths,
        rules=list(_rules(instance, problem, result)),
    )


def require_valid_plan(instance: Instance, result: Result) -> None:
    if not (verdict := check(instance, result, proofs=False)):
        raise InputError(f"the result does not fit the instance: {verdict.faults[0]}")


def _claim_faults(result: Result, maximise: bool) -> Iterator[str]:
    status, objective, bound = result.status, result.objective, result.bound
    if (objective is None) != (status in ("infeasible", "unknown")):
        yield f"the status {status} does not go with the objective {objective}"
    planned = objective is None and not all(path.existing for path in result.lightpaths)
    if planned and result.connections is None:  # a design may block some
        yield "the result has lightpaths, but no objective"
    if bound is not None and not math.isfinite(bound):
        yield f"the bound is {bound}, and no finite number"
    elif status == "optimal" and bound != objective:
        yield f"the status is optimal, but the bound {bound} does not meet the objective {objective}"
    elif objective is not None and bound is not None and (objective > bound if maximise else objective < bound):
        yield f"the objective {objective} is better than the bound {bound}"
    elif maximise and bound is not None and bound < 0:
        yield f"the empty plan is better than the bound {bound}"


def _foreign_faults(result: Result) -> Iterator[str]:
    """What only the problems of RWA and RSA have. Any other checker would pass it over."""
    for index, path in enumerate(result.lightpaths):
        present = {
            "lightpaths in service": path.existing,
            "backups": path.backup or path.protection,
            "slots or modes": path.slots is not None or path.mode is not None,
        }
        if what := next(filter(present.get, present), None):
            yield f"lightpaths[{index}], {path.source} to {path.target}: a plan of {result.problem} has no {what}"
    if result.length is not None or result.length_bound is not None:
        yield f"a result of {result.problem} has no length"


def _rules(instance: Instance, problem: Problem, result: Result) -> Iterator[str]:
    in_file, in_effect = (rules.in_effect(instance) for rules in (problem.rules(), result.options.of(problem.rules)))
    for name, value in in_effect.items():
        if value != in_file[name]:
            stated = problem.rules.declarations()[name].in_file is not None
            origin = f"where the file has {_in_words(in_file[name])}" if stated else "by an option"
            subject = f"{channel_name(instance)}s" if name == "wavelengths" else name
            yield f"{subject} {'are' if stated else 'is'} {_in_words(value)}, {origin}"
    if instance.channels is not None and not problem.methods_taking("wavelengths"):
        yield f"{problem.name} is not held to the file's {instance.channels} {channel_name(instance)}s"


def _in_words(value: Any) -> str:
    if isinstance(value, tuple) and value:
        return ", ".join(value[:_MOST_NAMED]) + f" and {len(value) - _MOST_NAMED} more" * (len(value) > _MOST_NAMED)
    if value is True or value in (None, ()):
        return "on" if value else "none"
    return value if isinstance(value, str) else f"{value:.12g}"
