"""Claims that a request has no route or no backup, however much spectrum there is."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from wavecol.models.core.result import Refusal, Verdict
from wavecol.models.optical.checker.pairs import GAVE_UP
from wavecol.models.optical.checker.request_prices import backup_costs, routable
from wavecol.models.optical.checker.rules import Request, Rules


def naming_faults(rules: Rules, refused: Sequence[Refusal]) -> Iterator[str]:
    """Refusals that name a demand which is not theirs or, on a flexible grid, none."""
    demands = rules.instance.demands
    for index, refusal in enumerate(refused):
        if (number := refusal.demand) is None:
            if rules.grid is not None:
                yield f"refused[{index}]: on a flexible grid it must name its demand"
        elif not 0 <= number < len(demands):
            yield f"refused[{index}]: there is no demand {number}"
        elif not rules.same_pair(demand := demands[number], refusal):
            yield f"refused[{index}]: its demand, {number}, is from {demand.source} to {demand.target}"
        elif not 1 <= refusal.count <= demand.count:
            yield f"refused[{index}]: its demand, {number}, has {demand.count} request(s), not {refusal.count}"
        elif refusal.reason == "no backup" and rules.options.protection_of(demand) == "none":
            yield f"refused[{index}]: its demand, {number}, needs no backup"


def check_refusals(rules: Rules, refused: Sequence[Refusal]) -> Verdict:
    """For refusals that have no `naming_faults`."""
    claims = [(refusal, rules.request(refusal)) for refusal in refused if refusal.reason != "capacity"]
    if not claims:
        return Verdict()
    routed = routable(rules, (request for _, request in claims))
    faults, unverified, unprotectable = [], [], Counter[Request]()
    for refusal, request in claims:
        place = f"{refusal.source} to {refusal.target}"
        place += "" if refusal.demand is None else f" (demand {refusal.demand})"
        if refusal.reason == "no route":
            faults += [f"{place} is said to have no route, but has one"] * (request in routed)
        elif request in routed:
            unprotectable[request] += refusal.count
        else:
            faults.append(f"{place} is said to have a route and no backup, but has no route")
    costs = backup_costs(rules, unprotectable)
    list(costs.refine())
    for request, count in unprotectable.items():
        place = f"{request[0]} to {request[1]}"
        if count > (protected := rules.asked["dedicated"][request] + rules.asked["shared"][request]):
            faults.append(f"{place}: {count} request(s) are refused for want of a backup, but {protected} need one")
        elif not costs[request].exact:
            unverified.append(f"that {place} has no backup: {GAVE_UP}")
        elif costs[request].least is not None:
            faults.append(f"{place} is said to have no backup, but has two routes that no failure hits together")
    which = f"{len(costs)} pair(s) of nodes" if rules.grid is None else f"{unprotectable.total()} request(s)"
    return Verdict(faults, [f"that {which} have no backup"] * bool(costs and not faults and not unverified), unverified)


def check_unservable(rules: Rules) -> Verdict | None:
    """Infeasibility, by a request that has no route or no backup. None if there is no such request."""
    asked = rules.asked
    routed = routable(rules, every := [request for requests in asked.values() for request in requests])
    for request in every:
        if request not in routed:
            return Verdict(verified=[f"infeasibility: {request[0]} to {request[1]} has no route"])
    costs = backup_costs(rules, [*asked["dedicated"], *asked["shared"]])
    for request in chain(costs, chain.from_iterable(costs.refine())):
        if costs[request].least is None:
            return Verdict(verified=[f"infeasibility: {request[0]} to {request[1]} has no backup"])
    return Verdict(unverified=[f"infeasibility: {GAVE_UP}"]) if costs.gave_up else None
