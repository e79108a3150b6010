"""The RWA checker. It reads the instance and the result as a user would, and shares no logic with the solvers."""

from dataclasses import replace

from wavecol.instances import InputError, Instance
from wavecol.models.core.result import Result, Verdict
from wavecol.models.optical.checker.certificate import FlowCertificate, certificate_faults
from wavecol.models.optical.checker.claims import check_bound, check_claims
from wavecol.models.optical.checker.lightpaths import congestion
from wavecol.models.optical.checker.rules import Rules
from wavecol.models.optical.checker.service import Plan, spectrum_needed, wavelengths_used
from wavecol.models.optical.checker.spectrum import FreeSpectrum
from wavecol.models.optical.options import RouteRules


def check(instance: Instance, result: Result, proofs: bool = True) -> Verdict:
    """Check the plan and its length and, with ``proofs``, the bounds and every claim of no route or no backup."""
    options = result.options.of(RouteRules)
    wavelengths = None if result.problem == "min-rwa" else options.wavelengths or instance.wavelengths
    rules = Rules(instance, options, wavelengths, maximise=result.problem == "max-rwa")
    if rules.maximise and wavelengths is None:
        raise InputError("neither the instance nor the result's options give the number of wavelengths")
    if result.problem != "min-congestion":
        return check_claims(rules, result, proofs, _accepted if rules.maximise else _wavelengths)
    if rules.protected:
        return Verdict(["min-congestion has no protection, but requests ask for it"])
    return check_claims(rules, result, proofs, _congestion, None if wavelengths is None else _check_shortage)


def _accepted(_: Rules, plan: Plan) -> int:
    return len(plan.new)


def _wavelengths(rules: Rules, plan: Plan) -> int:
    return wavelengths_used(plan.routes) if rules.wavelengths_alike else spectrum_needed(rules, plan)


def _congestion(rules: Rules, plan: Plan) -> int:
    return congestion(rules, plan.new, FreeSpectrum(rules).loads)


def _check_shortage(rules: Rules, result: Result) -> Verdict:
    wavelengths = int(rules.wavelengths or 0)
    claim = f"infeasibility on {wavelengths} wavelengths"
    priced = result.link_prices is not None and not any(certificate_faults(rules, result))
    if not (priced and FlowCertificate(rules, result).exceeds(wavelengths)):
        # No congestion exceeds the number of wavelengths, so a bound above that number leaves no plan.
        proof = check_bound(rules, replace(result, bound=wavelengths + 1))
        if proof.faults or proof.unverified:
            return Verdict(proof.faults, [], [f"{claim}, from {result.bound_source}"] * bool(proof.unverified))
    return Verdict(verified=[f"{claim}, from the link prices"])
