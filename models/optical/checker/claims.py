"""All that a result claims: its plan, its refusals, and its bound or its infeasibility."""

from collections.abc import Callable
from dataclasses import replace

from wavecol.models.core.result import Result, Verdict
from wavecol.models.optical.checker.certificate import FlowCertificate, certificate_faults
from wavecol.models.optical.checker.length import check_length
from wavecol.models.optical.checker.pairs import GAVE_UP
from wavecol.models.optical.checker.refusals import check_refusals, check_unservable, naming_faults
from wavecol.models.optical.checker.rules import Rules
from wavecol.models.optical.checker.service import Plan, service_faults

Objective = Callable[[Rules, Plan], float]
Proof = Callable[[Rules, Result], Verdict]


def check_claims(
    rules: Rules, result: Result, proofs: bool, objective: Objective, shortage: Proof | None = None
) -> Verdict:
    """``shortage`` checks a claim that the spectrum is too small, in a problem that can be infeasible for that."""
    if faults := list(naming_faults(rules, result.refused or ())):
        return Verdict(faults)
    parts = [_check_plan(rules, result, proofs, objective)]
    if proofs:
        parts.append(check_refusals(rules, result.refused or ()))
        if result.status != "infeasible":
            parts.append(check_bound(rules, result))
        elif not rules.maximise and (unservable := check_unservable(rules)) is not None:
            parts.append(unservable)
        elif shortage is not None:
            parts.append(shortage(rules, result))
        else:
            parts.append(Verdict(["the result says infeasible, but a plan exists"]))
    return Verdict(
        [fault for part in parts for fault in part.faults],
        [claim for part in parts for claim in part.verified],
        [claim for part in parts for claim in part.unverified],
        lengths=list(parts[0].lengths),
    )


def _check_plan(rules: Rules, result: Result, proofs: bool, objective: Objective) -> Verdict:
    plan = Plan(rules, result.lightpaths)
    if faults := plan.faults():
        return Verdict(faults)
    if result.objective is None:
        return Verdict(["the result has a length, but no plan"] * bool(result.length or result.length_bound))
    faults = list(service_faults(rules, result, plan.new, rules.maximise, objective(rules, plan)))
    if faults := faults or list(plan.protection_faults()) or list(plan.demand_faults(result.refused)):
        return Verdict(faults)
    backups, existing = len(plan.routes) - len(plan.new), len(result.lightpaths) - len(plan.new)
    claim = f"the plan of {len(plan.new)} lightpaths" + f" with {backups} backups" * bool(backups)
    claim += f", beside {existing} in service" * bool(existing)
    return replace(check_length(rules, result, plan, proofs), verified=[claim])


def check_bound(rules: Rules, result: Result) -> Verdict:
    if result.bound is None:
        return Verdict()
    claim = f"the bound of {result.bound}"
    if result.link_prices is None:
        if result.bound_source == "flow":
            return Verdict([f"{claim} is said to be a flow bound, but the result has no link prices"])
        return Verdict(unverified=[f"{claim}: the result holds no certificate"])
    if faults := list(certificate_faults(rules, result)):
        return Verdict(faults)
    certificate = FlowCertificate(rules, result)
    proven = certificate.prove(result.bound)
    if proven <= result.bound if rules.maximise else proven >= result.bound:
        return Verdict(verified=[f"{claim}, from the link prices"])
    weaker = [f"a bound of {proven}, from the link prices"]
    if result.bound_source not in ("flow", None):
        return Verdict([], weaker, [f"{claim}, from {result.bound_source}"])
    if certificate.gave_up:
        return Verdict([], weaker, [f"{claim}: {GAVE_UP}"])
    return Verdict([f"the link prices prove a bound of {proven}, not {result.bound}"])
