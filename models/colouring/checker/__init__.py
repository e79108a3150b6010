"""The colouring checkers. They share no logic with the solvers."""

from collections import Counter
from dataclasses import replace

from wavecol.instances import Instance
from wavecol.models.result import Result, Verdict, uncertified
from wavecol.models.rwa.checker import check as check_lightpaths


def check_graph(instance: Instance, result: Result, proofs: bool = True) -> Verdict:
    colours = result.colours or {}
    if result.objective is None:
        return Verdict(["the result has colours, but no objective"] * bool(colours), [], uncertified(result, proofs))
    faults = [f"{vertex} is no vertex" for vertex in colours if vertex not in instance.node_index]
    faults += [
        f"{vertex} has the colour {colour}; they count from 0" for vertex, colour in colours.items() if colour < 0
    ]
    coloured: Counter[str] = Counter()
    for node in instance.nodes:
        coloured[f"vertex {node.id}" if node.group is None else f"group {node.group}"] += node.id in colours
    faults += [f"{group} has {count} colours, not one" for group, count in coloured.items() if count != 1]
    for link in instance.links:
        if link.source in colours and colours[link.source] == colours.get(link.target):
            faults.append(
                f"{link.source} and {link.target} are adjacent, and both have the colour {colours[link.source]}"
            )
    if (used := len(set(colours.values()))) != result.objective:
        faults.append(f"the objective is given as {result.objective}, but the plan's is {used}")
    return Verdict(faults, [] if faults else [f"the colouring of {len(colours)} vertices"], uncertified(result, proofs))


def check_routes(instance: Instance, result: Result, proofs: bool = True) -> Verdict:
    """As a plan of min-RWA, which must also keep to the routes that the demands give."""
    verdict = check_lightpaths(instance, result, False)
    fixed: Counter[tuple[str, ...]] = Counter()
    for demand in instance.demands if result.objective is not None else ():
        fixed[tuple(demand.route or ())] += demand.count * bool(demand.route)
    missing = fixed - Counter(path.nodes for path in result.lightpaths)
    faults = [
        *verdict.faults,
        *(f"{n} lightpath(s) should take the route {' '.join(route)}" for route, n in missing.items()),
    ]
    return replace(
        verdict, faults=faults, verified=[] if faults else verdict.verified, unverified=uncertified(result, proofs)
    )
