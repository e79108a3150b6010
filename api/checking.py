"""Checking a result against its instance."""

from collections.abc import Iterator
from dataclasses import replace

from wavecol.choice import find_problem
from wavecol.instances import Instance, WavecolError
from wavecol.models.problem import load
from wavecol.models.result import Result, Verdict


class CheckError(WavecolError):
    """A solver's answer failed its check. That is a bug in wavecol, or in a pricer that you gave it."""


def check(instance: Instance, result: Result, *, proofs: bool = True) -> Verdict:
    """Verify a result with no solver: its plan and, unless ``proofs`` is False, its bound, in exact arithmetic.

    >>> import wavecol
    >>> instance = wavecol.read("nsf-uniform")
    >>> wavecol.check(instance, wavecol.solve(instance)).verified
    ['the plan of 182 lightpaths', 'the bound of 13, from the link prices']
    """
    problem = find_problem(result.problem)
    verdict: Verdict = load(problem.checker)(instance, result, proofs)
    faults = list(_claim_faults(result, problem.maximise))
    if result.digest not in (None, instance.digest):
        advice = "were both read with the same options?"
        faults.insert(0, f"the result is for another instance ({result.instance}): the digests differ; {advice}")
    return replace(verdict, faults=[*faults, *verdict.faults], verified=[] if faults else verdict.verified)


def _claim_faults(result: Result, maximise: bool) -> Iterator[str]:
    status, objective, bound = result.status, result.objective, result.bound
    if (objective is None) != (status in ("infeasible", "unknown")):
        yield f"the status {status} does not go with the objective {objective}"
    if objective is None and result.lightpaths and result.connections is None:  # a design may block some
        yield "the result has lightpaths, but no objective"
    if status == "optimal" and bound != objective:
        yield f"the status is optimal, but the bound {bound} does not meet the objective {objective}"
    elif objective is not None and bound is not None and (objective > bound if maximise else objective < bound):
        yield f"the objective {objective} is better than the bound {bound}"
