"""The RWA checker. It reads the instance and the result as a user would, and shares no logic with the solvers."""

from collections.abc import Iterator
from dataclasses import replace

from wavecol.instances import InputError, Instance
from wavecol.models.core.result import Result, Verdict
from wavecol.models.optical.checker.certificate import cheapest_routes, flow_bound, price_faults
from wavecol.models.optical.checker.lightpaths import congestion
from wavecol.models.optical.checker.rules import Rules
from wavecol.models.optical.checker.service import plan_faults, service_faults, wavelengths_used
from wavecol.models.optical.options import RouteRules


def check(instance: Instance, result: Result, proofs: bool = True) -> Verdict:
    """Check the plan and, with ``proofs``, the bound and every branch that there is no route."""
    options = result.options.of(RouteRules)
    rules = Rules(
        instance, options, None if result.problem == "min-rwa" else options.wavelengths or instance.wavelengths
    )
    if result.problem == "max-rwa" and rules.wavelengths is None:
        raise InputError("neither the instance nor the result's options give the number of wavelengths")
    faults = plan_faults(rules, result.lightpaths)
    if not faults and result.objective is not None:
        faults += service_faults(rules, result, result.problem == "max-rwa", _objective(rules, result))
    verified = [] if faults or result.objective is None else [f"the plan of {len(result.lightpaths)} lightpaths"]
    if not proofs:
        return Verdict(faults, verified)
    proof = _check_infeasibility(rules, result) if result.status == "infeasible" else _check_bound(rules, result)
    faults += [*_route_claim_faults(rules, result), *proof.faults]
    return Verdict(faults, [*verified, *proof.verified], proof.unverified)


def _objective(rules: Rules, result: Result) -> int:
    if result.problem == "min-congestion":
        return congestion(rules, result.lightpaths)
    if result.problem == "max-rwa":
        return len(result.lightpaths)
    return wavelengths_used(result.lightpaths)


def _route_claim_faults(rules: Rules, result: Result) -> Iterator[str]:
    branches = [refusal for refusal in result.refused or () if refusal.reason == "no route"]
    routable = cheapest_routes(rules, {}) if branches else {}
    for branch in branches:
        if rules.pair(branch.source, branch.target) in routable:
            yield f"{branch.source} to {branch.target} is said to have no route, but has one"


def _check_infeasibility(rules: Rules, result: Result) -> Verdict:
    if result.problem != "max-rwa":
        routable = cheapest_routes(rules, {})
        for source, target in rules.wanted:
            if (source, target) not in routable:
                return Verdict(verified=[f"infeasibility: {source} to {target} has no route"])
    if result.problem != "min-congestion" or rules.wavelengths is None:
        return Verdict(["the result says infeasible, but a plan exists"])
    # No congestion exceeds the number of wavelengths, so a bound above that number leaves no plan.
    proof = _check_bound(rules, replace(result, bound=rules.wavelengths + 1))
    branch = f"infeasibility on {rules.wavelengths} wavelengths"
    if proof.unverified:
        return Verdict(unverified=[f"{branch}, from {result.bound_source}"])
    return Verdict(proof.faults, [] if proof.faults else [f"{branch}, from the link prices"])


def _check_bound(rules: Rules, result: Result) -> Verdict:
    if result.bound is None:
        return Verdict()
    branch = f"the bound of {result.bound}"
    if result.link_prices is None:
        if result.bound_source == "flow":
            return Verdict([f"{branch} is said to be a flow bound, but the result has no link prices"])
        return Verdict(unverified=[f"{branch}: the result holds no certificate"])
    if faults := list(price_faults(rules, result.link_prices)):
        return Verdict(faults)
    maximise = result.problem == "max-rwa"
    proven = flow_bound(rules, result.link_prices, maximise)
    if proven <= result.bound if maximise else proven >= result.bound:
        return Verdict(verified=[f"{branch}, from the link prices"])
    if result.bound_source in ("flow", None):
        return Verdict([f"the link prices prove a bound of {proven}, not {result.bound}"])
    return Verdict([], [f"a bound of {proven}, from the link prices"], [f"{branch}, from {result.bound_source}"])
