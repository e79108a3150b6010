"""The RSA checker. It reads the instance and the result as a user would, and shares no logic with the solvers."""

from wavecol.instances import InputError, Instance
from wavecol.models.core.result import Result, Verdict
from wavecol.models.optical.checker.claims import check_claims
from wavecol.models.optical.checker.rules import Rules
from wavecol.models.optical.checker.service import Plan, spectrum_needed
from wavecol.models.optical.options import RouteRules


def check(instance: Instance, result: Result, proofs: bool = True) -> Verdict:
    """Check the plan and its length and, with ``proofs``, the bounds and every claim of no route or no backup."""
    if instance.spectrum is None:
        return Verdict([f"{result.problem} is a problem of the flexible grid, but the instance has no spectrum"])
    for index, demand in enumerate(instance.demands):
        if demand.count and demand.gbps is None and demand.slots is None:
            return Verdict(
                [f"demands[{index}] has neither gbps nor slots, so no plan of {result.problem} can serve it"]
            )
    options = result.options.of(RouteRules)
    if result.problem == "min-rsa":
        return check_claims(Rules(instance, options, None), result, proofs, spectrum_needed)
    if (slots := options.wavelengths or instance.spectrum.slots) is None:
        raise InputError("neither the instance nor the result's options give the number of slots")
    return check_claims(Rules(instance, options, slots, maximise=True), result, proofs, _carried)


def _carried(rules: Rules, plan: Plan) -> float:
    return rules.as_objective(sum(rules.profile(path.demand).value for path in plan.new))
