"""The colouring checkers. They share no logic with the solvers."""

from collections import Counter

from wavecol.instances import Instance
from wavecol.models.core.result import Result, Verdict, uncertified
from wavecol.models.optical.checker.rules import Rules
from wavecol.models.optical.checker.service import plan_faults, service_faults, wavelengths_used
from wavecol.models.optical.options import RouteRules


def check_graph(instance: Instance, result: Result, proofs: bool = True) -> Verdict:
    colours = result.colours or {}
    if result.objective is None:
        return Verdict(["the result has colours, but no objective"] * bool(colours), [], uncertified(result, proofs))
    faults = [f"{vertex} is no vertex" for vertex in colours if vertex not in instance.node_index]
    faults += [f"{vertex} has the colour {c}; they count from 0" for vertex, c in colours.items() if c < 0]
    coloured: Counter[str] = Counter()
    for node in instance.nodes:
        coloured[f"vertex {node.id}" if node.group is None else f"group {node.group}"] += node.id in colours
    faults += [f"{group} has {count} colours, not one" for group, count in coloured.items() if count != 1]
    for link in instance.links:
        if (colour := colours.get(link.source)) is not None and colour == colours.get(link.target):
            faults.append(f"{link.source} and {link.target} are adjacent, and both have the colour {colour}")
    if (used := len(set(colours.values()))) != result.objective:
        faults.append(f"the objective is given as {result.objective}, but the plan's is {used}")
    return Verdict(faults, [] if faults else [f"the colouring of {len(colours)} vertices"], uncertified(result, proofs))


def check_routes(instance: Instance, result: Result, proofs: bool = True) -> Verdict:
    """As a plan of min-RWA, which must also keep to the routes that the demands give."""
    rules = Rules(instance, RouteRules(), None)
    faults, verified = plan_faults(rules, result.lightpaths), []
    if not faults and result.objective is not None:
        faults += service_faults(rules, result, result.lightpaths, False, wavelengths_used(result.lightpaths))
        fixed: Counter[tuple[str, ...]] = Counter()
        for demand in instance.demands:
            fixed[tuple(demand.route or ())] += demand.count * bool(demand.route)
        missing = fixed - Counter(path.nodes for path in result.lightpaths)
        faults += [f"{n} lightpath(s) should take the route {' '.join(route)}" for route, n in missing.items()]
        verified = [] if faults else [f"the plan of {len(result.lightpaths)} lightpaths"]
    return Verdict(faults, verified, uncertified(result, proofs))
