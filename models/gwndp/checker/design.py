"""The check of a whole design: its fibres, lightpaths, connections and cost."""

import math
from collections import Counter
from collections.abc import Iterator

from wavecol.instances import InputError, Instance
from wavecol.models.core.result import Result, Verdict, uncertified
from wavecol.models.gwndp.checker.fibres import Topology
from wavecol.models.gwndp.checker.grooming import grooming_faults, service_faults


def check(instance: Instance, result: Result, proofs: bool = True) -> Verdict:
    """Check the plan, layer by layer. A design's bound has no certificate, so it is listed as unverified."""
    wavelengths = result.options.wavelengths or instance.wavelengths
    if instance.design is None or wavelengths is None:
        raise InputError("the result is a design, but the instance has no costs or no number of wavelengths")
    unverified = uncertified(result, proofs)
    if result.objective is None and not (result.fibres or result.lightpaths or result.connections):
        return Verdict(unverified=unverified)

    topology = Topology(instance, instance.design, result, wavelengths)
    faults = list(topology.faults()) or list(topology.lightpath_faults())
    faults += [*grooming_faults(instance.design, result), *service_faults(instance, instance.design, result)]
    faults = faults or list(_cost_faults(instance, instance.design.transponder_cost, result, topology.cost()))
    size = f"{len(result.lightpaths)} lightpaths and {len(result.connections or ())} connections"
    plan = "partial plan" if result.objective is None else "plan"
    return Verdict(faults, [] if faults else [f"the {plan} of {size}"], unverified)


def _cost_faults(instance: Instance, usual: float, result: Result, fibres: float) -> Iterator[str]:
    ends = Counter(end for path in result.lightpaths for end in (path.source, path.target))
    if result.transponders is not None and ends != Counter(result.transponders):
        yield "the transponders are not those at the ends of the lightpaths"
    prices = {node.id: usual if node.transponder_cost is None else node.transponder_cost for node in instance.nodes}
    costs = {"fibres": fibres, "transponders": math.fsum(prices[node] * count for node, count in ends.items())}
    claims = [(f"the cost of the {part}", value, costs.get(part, 0.0)) for part, value in (result.costs or {}).items()]
    if result.objective is not None:
        claims.append(("the objective", result.objective, sum(costs.values())))
    for name, claimed, true in claims:
        if not math.isclose(claimed, true, rel_tol=1e-9):
            yield f"{name} is given as {claimed}, but the plan's is {true}"
