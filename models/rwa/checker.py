"""The RWA checker. It reads the instance and the result as a user would, and shares no logic with the solvers."""

from collections import Counter
from dataclasses import replace

from wavecol.instances import InputError, Instance
from wavecol.models.core.result import Result, Verdict
from wavecol.models.optical.checker.certificate import FlowCertificate, certificate_faults
from wavecol.models.optical.checker.length import check_length
from wavecol.models.optical.checker.lightpaths import congestion
from wavecol.models.optical.checker.request_prices import backup_costs, routable
from wavecol.models.optical.checker.rules import Pair, Rules
from wavecol.models.optical.checker.service import Plan, service_faults, wavelengths_used
from wavecol.models.optical.checker.spectrum import FreeSpectrum
from wavecol.models.optical.options import RouteRules

_GAVE_UP = "the search for pairs of routes reached its limit"


def check(instance: Instance, result: Result, proofs: bool = True) -> Verdict:
    """Check the plan and its length and, with ``proofs``, the bounds and every claim of no route or no backup."""
    options = result.options.of(RouteRules)
    rules = Rules(
        instance, options, None if result.problem == "min-rwa" else options.wavelengths or instance.wavelengths
    )
    if result.problem == "max-rwa" and rules.wavelengths is None:
        raise InputError("neither the instance nor the result's options give the number of wavelengths")
    if result.problem == "min-congestion" and rules.protected:
        return Verdict(["min-congestion has no protection, but requests ask for it"])
    parts = [_check_plan(rules, result, proofs)]
    if proofs:
        infeasible = result.status == "infeasible"
        parts += [_check_refusals(rules, result), (_check_infeasibility if infeasible else _check_bound)(rules, result)]
    return Verdict(
        [fault for part in parts for fault in part.faults],
        [claim for part in parts for claim in part.verified],
        [claim for part in parts for claim in part.unverified],
        lengths=list(parts[0].lengths),
    )


def _check_plan(rules: Rules, result: Result, proofs: bool) -> Verdict:
    plan = Plan(rules, result.lightpaths)
    if faults := plan.faults():
        return Verdict(faults)
    if result.objective is None:
        return Verdict(["the result has a length, but no plan"] * bool(result.length or result.length_bound))
    value = _objective(rules, result, plan)
    faults = list(service_faults(rules, result, plan.new, result.problem == "max-rwa", value))
    if faults := faults or list(plan.protection_faults()) or list(plan.demand_faults()):
        return Verdict(faults)
    backups, existing = len(plan.routes) - len(plan.new), len(result.lightpaths) - len(plan.new)
    claim = f"the plan of {len(plan.new)} lightpaths" + f" with {backups} backups" * bool(backups)
    claim += f", beside {existing} in service" * bool(existing)
    return replace(check_length(rules, result, plan, proofs), verified=[claim])


def _objective(rules: Rules, result: Result, plan: Plan) -> int:
    if result.problem == "max-rwa":
        return len(plan.new)
    if result.problem == "min-congestion":
        return congestion(rules, plan.new, FreeSpectrum(rules).loads)
    if rules.wavelengths_alike:
        return wavelengths_used(plan.routes)
    return max(FreeSpectrum(rules).top, 1 + max((max(route.wavelengths) for route in plan.routes), default=-1))


def _check_refusals(rules: Rules, result: Result) -> Verdict:
    claims = [refusal for refusal in result.refused or () if refusal.reason != "capacity"]
    if not claims:
        return Verdict()
    routed = routable(rules, (rules.pair(refusal.source, refusal.target) for refusal in claims))
    faults, unverified, unprotectable = [], [], Counter[Pair]()
    for refusal in claims:
        pair, place = rules.pair(refusal.source, refusal.target), f"{refusal.source} to {refusal.target}"
        if refusal.reason == "no route":
            faults += [f"{place} is said to have no route, but has one"] * (pair in routed)
        elif pair in routed:
            unprotectable[pair] += refusal.count
        else:
            faults.append(f"{place} is said to have a route and no backup, but has no route")
    costs = backup_costs(rules, unprotectable)
    list(costs.refine())
    for pair, count in unprotectable.items():
        place, protected = f"{pair[0]} to {pair[1]}", rules.wanted[pair] - rules.requests[pair, "none"]
        if count > protected:
            faults.append(f"{place}: {count} request(s) are refused for want of a backup, but {protected} need one")
        elif not costs[pair].exact:
            unverified.append(f"that {place} has no backup: {_GAVE_UP}")
        elif costs[pair].least is not None:
            faults.append(f"{place} is said to have no backup, but has two routes that no failure hits together")
    confirmed = [f"that {len(costs)} pair(s) of nodes have no backup"] * bool(costs and not faults and not unverified)
    return Verdict(faults, confirmed, unverified)


def _check_infeasibility(rules: Rules, result: Result) -> Verdict:
    if result.problem != "max-rwa" and (verdict := _check_unservable(rules)) is not None:
        return verdict
    if result.problem != "min-congestion" or rules.wavelengths is None:
        return Verdict(["the result says infeasible, but a plan exists"])
    claim = f"infeasibility on {rules.wavelengths} wavelengths"
    priced = result.link_prices is not None and not any(certificate_faults(rules, result))
    if not (priced and FlowCertificate(rules, result).exceeds(rules.wavelengths)):
        # No congestion exceeds the number of wavelengths, so a bound above that number leaves no plan.
        proof = _check_bound(rules, replace(result, bound=rules.wavelengths + 1))
        if proof.faults or proof.unverified:
            return Verdict(proof.faults, [], [f"{claim}, from {result.bound_source}"] * bool(proof.unverified))
    return Verdict(verified=[f"{claim}, from the link prices"])


def _check_unservable(rules: Rules) -> Verdict | None:
    """A request that has no route or no backup, however much spectrum there is. None if there is no such request."""
    routed = routable(rules, rules.wanted)
    for source, target in rules.wanted:
        if (source, target) not in routed:
            return Verdict(verified=[f"infeasibility: {source} to {target} has no route"])
    costs = backup_costs(rules, (pair for pair, kind in rules.requests if kind != "none"))
    for pairs in (costs, costs.refine()):
        for source, target in pairs:
            if costs[source, target].least is None:
                return Verdict(verified=[f"infeasibility: {source} to {target} has no backup"])
    return Verdict(unverified=[f"infeasibility: {_GAVE_UP}"]) if costs.gave_up else None


def _check_bound(rules: Rules, result: Result) -> Verdict:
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
    if proven <= result.bound if result.problem == "max-rwa" else proven >= result.bound:
        return Verdict(verified=[f"{claim}, from the link prices"])
    weaker = [f"a bound of {proven}, from the link prices"]
    if result.bound_source not in ("flow", None):
        return Verdict([], weaker, [f"{claim}, from {result.bound_source}"])
    if certificate.gave_up:
        return Verdict([], weaker, [f"{claim}: {_GAVE_UP}"])
    return Verdict([f"the link prices prove a bound of {proven}, not {result.bound}"])
