"""The topology checker. It shares no logic with the solvers. Traffic is real, so sums may be off by a billionth."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from wavecol.instances import InputError, Instance
from wavecol.models.core.result import Lightpath, Result, Verdict, uncertified
from wavecol.models.optical.checker.rules import Rules
from wavecol.models.optical.checker.service import plan_faults
from wavecol.models.optical.options import RouteRules


def check(instance: Instance, result: Result, proofs: bool = True) -> Verdict:
    unverified = uncertified(result, proofs)
    if result.objective is None:
        return Verdict(["the result has lightpaths, but no objective"] * bool(result.lightpaths), [], unverified)
    faults = [*_port_faults(instance, result), *_traffic_faults(instance, result)]
    if result.problem == "ltd-rwa":
        if (wavelengths := result.options.wavelengths or instance.wavelengths) is None:
            raise InputError("neither the instance nor the result's options give the number of wavelengths")
        rules = Rules(replace(instance, symmetric=False), RouteRules(converters=()), wavelengths)
        faults += plan_faults(rules, result.lightpaths)
    faults = faults or list(_value_faults(instance, result))
    return Verdict(faults, [] if faults else [f"the topology of {len(result.lightpaths)} lightpaths"], unverified)


def _port_faults(instance: Instance, result: Result) -> Iterator[str]:
    options, ends = result.options, Counter((path.source, path.target) for path in result.lightpaths)
    for (source, target), count in ends.items():
        if count > 1 or source == target or not {source, target} <= instance.node_index.keys():
            yield f"{source} to {target}: a topology has one lightpath at most between two of the instance's nodes"
        if options.two_way and (target, source) not in ends:
            yield f"the lightpath from {source} to {target} has no opposite"
    for side, kind in enumerate(("transmitters", "receivers")):
        used = Counter(pair[side] for pair in ends)
        for node in instance.nodes:
            limits = getattr(node, kind), getattr(options, kind), options.degree, 0
            if used[node.id] > (most := next(limit for limit in limits if limit is not None)):
                yield f"{node.id} needs {used[node.id]} {kind}, and has {most}"


def _traffic_faults(instance: Instance, result: Result) -> Iterator[str]:
    wanted: defaultdict[tuple[str, str], float] = defaultdict(float)
    for demand in instance.demands:
        for ends in [(demand.source, demand.target), (demand.target, demand.source)][: 1 + instance.symmetric]:
            wanted[ends] += demand.count * (demand.size or 1)
    carried: defaultdict[tuple[str, str], float] = defaultdict(float)
    for index, flow in enumerate(result.connections or ()):
        chain = [result.lightpaths[k] for k in flow.lightpaths if 0 <= k < len(result.lightpaths)]
        joined = [flow.source, *(path.target for path in chain)] == [*(path.source for path in chain), flow.target]
        if not joined or len(chain) < len(flow.lightpaths) or flow.size < 0:
            yield f"connections[{index}] is no traffic on a chain of lightpaths from {flow.source} to {flow.target}"
        carried[flow.source, flow.target] += flow.size
    for ends in wanted | carried:
        if not math.isclose(wanted[ends], carried[ends], rel_tol=1e-9):
            yield f"{ends[0]} to {ends[1]}: {carried[ends]:g} is carried of {wanted[ends]:g}"


def _value_faults(instance: Instance, result: Result) -> Iterator[str]:
    options, loads = result.options, [0.0] * len(result.lightpaths)
    for flow in result.connections or ():
        for index in flow.lightpaths:
            loads[index] += flow.size
    value, capacity, delay = max(loads, default=0.0), options.capacity or math.inf, options.objective == "delay"
    if value >= capacity if delay else value > capacity * (1 + 2e-9):
        yield f"a lightpath carries {value:g}, and the capacity is {capacity:g}"
        return
    if delay:
        km_delay = 0.005 if options.km_delay is None else options.km_delay
        paths = zip(result.lightpaths, loads, strict=True)
        value = math.fsum(x * (km_delay * _km(instance, path) + 1 / (capacity - x)) for path, x in paths)
    if not math.isclose(value, result.objective or 0, rel_tol=1e-7):
        yield f"the objective is given as {result.objective}, but the plan's is {value}"


def _km(instance: Instance, path: Lightpath) -> float:
    """A hop that names no link counts as the longest that it may be on."""
    if path.links is not None:
        return sum(instance.km(instance.links[link]) or 0 for link in path.links)
    hops = ([link for link in instance.links if {link.source, link.target} == {*hop}] for hop in pairwise(path.nodes))
    return sum(max(instance.km(link) or 0 for link in links) for links in hops)
