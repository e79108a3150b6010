"""The RWA checker. It reads the instance and the result as a user would, and shares no logic with the solvers."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from wavecol.instances import InputError, Instance
from wavecol.models.result import Result, Verdict
from wavecol.models.rwa.checker.certificate import cheapest_routes, flow_bound, price_faults
from wavecol.models.rwa.checker.lightpaths import clashes, congestion, lightpath_faults
from wavecol.models.rwa.checker.rules import Rules


def check(instance: Instance, result: Result, proofs: bool = True) -> Verdict:
    """Check the plan and, with ``proofs``, the bound and every claim that there is no route."""
    rules = Rules(instance, result)
    if result.problem == "max-rwa" and rules.wavelengths is None:
        raise InputError("neither the instance nor the result's options give the number of wavelengths")
    faults = [
        f"lightpaths[{index}], {lightpath.source} to {lightpath.target}: {fault}"
        for index, lightpath in enumerate(result.lightpaths)
        for fault in lightpath_faults(rules, lightpath)
    ]
    faults = faults or [*clashes(rules, result.lightpaths), *_service_faults(rules, result)]
    verified = [] if faults or result.objective is None else [f"the plan of {len(result.lightpaths)} lightpaths"]
    if not proofs:
        return Verdict(faults, verified)
    proof = _check_infeasibility(rules, result) if result.status == "infeasible" else _check_bound(rules, result)
    faults += [*_route_claim_faults(rules, result), *proof.faults]
    return Verdict(faults, [*verified, *proof.verified], proof.unverified)


def _service_faults(rules: Rules, result: Result) -> Iterator[str]:
    if result.objective is None:
        return
    served = Counter(rules.pair(path.source, path.target) for path in result.lightpaths)
    refused: Counter[tuple[str, str]] = Counter()
    for refusal in result.refused or ():
        refused[rules.pair(refusal.source, refusal.target)] += refusal.count
    for pair in rules.wanted | served | refused:
        wanted, carried, place = rules.wanted[pair], served[pair], f"{pair[0]} to {pair[1]}"
        if carried > wanted or (carried < wanted and result.problem != "max-rwa"):
            yield f"{place}: {carried} lightpath(s) for {wanted} request(s)"
        elif result.refused is not None and carried + refused[pair] != wanted:
            yield f"{place}: {carried} carried and {refused[pair]} refused do not add up to {wanted} request(s)"
    if (value := _objective(rules, result)) != result.objective:
        yield f"the objective is given as {result.objective}, but the plan's is {value}"


def _objective(rules: Rules, result: Result) -> int:
    if result.problem == "min-congestion":
        return congestion(rules, result.lightpaths)
    if result.problem == "max-rwa":
        return len(result.lightpaths)
    return len(set().union(*(path.wavelengths for path in result.lightpaths)))


def _route_claim_faults(rules: Rules, result: Result) -> Iterator[str]:
    claims = [refusal for refusal in result.refused or () if refusal.reason == "no route"]
    routable = cheapest_routes(rules, {}) if claims else {}
    for claim in claims:
        if rules.pair(claim.source, claim.target) in routable:
            yield f"{claim.source} to {claim.target} is said to have no route, but has one"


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
    claim = f"infeasibility on {rules.wavelengths} wavelengths"
    if proof.unverified:
        return Verdict(unverified=[f"{claim}, from {result.bound_source}"])
    return Verdict(proof.faults, [] if proof.faults else [f"{claim}, from the link prices"])


def _check_bound(rules: Rules, result: Result) -> Verdict:
    if result.bound is None:
        return Verdict()
    claim = f"the bound of {result.bound}"
    if result.link_prices is None:
        if result.bound_source == "flow":
            return Verdict([f"{claim} is said to be a flow bound, but the result has no link prices"])
        return Verdict(unverified=[f"{claim}: the result holds no certificate"])
    if faults := list(price_faults(rules, result.link_prices)):
        return Verdict(faults)
    maximise = result.problem == "max-rwa"
    proven = flow_bound(rules, result.link_prices, maximise)
    if proven <= result.bound if maximise else proven >= result.bound:
        return Verdict(verified=[f"{claim}, from the link prices"])
    if result.bound_source in ("flow", None):
        return Verdict([f"the link prices prove a bound of {proven}, not {result.bound}"])
    return Verdict([], [f"a bound of {proven}, from the link prices"], [f"{claim}, from {result.bound_source}"])
