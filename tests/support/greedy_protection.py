"""Small live networks with protection, and their rules worked out by enumeration. A greedy makes plans for them."""

import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise

from wavecol import Backup, Demand, Instance, Lightpath, Link, Node, Options, Result


def live_case(seed):
    """An instance and options, drawn from every feature. What is in service is a greedy plan for other traffic."""
    rng = random.Random(seed)
    ids, symmetric = "ABCDEF"[: rng.randint(4, 6)], rng.random() < 0.5
    ends = [*pairwise(ids + "A"), *(rng.sample(ids, 2) for _ in range(rng.randint(1, 3)))]
    links = [
        Link(
            *pair,
            km=rng.randint(2, 9) / 2,
            fibres=rng.choice([1, 1, 2]),
            one_way=not symmetric and rng.random() < 0.1,
            risks=rng.sample(["r", "s", "t"], rng.choice([0, 0, 1, 1, 2])),
            unusable=rng.choice([None, None, None, [(0, 0)], [(1, 2), (2, 2)]]),
        )
        for pair in ends
    ]

    def demands(count):
        kinds = [None, None, "none", "dedicated", "shared", "shared"]
        return [Demand(*rng.sample(ids, 2), rng.randint(1, 2), protection=rng.choice(kinds)) for _ in range(count)]

    options = Options(
        wavelengths=4,
        protection=rng.choice(["dedicated", "shared"]),
        disjoint=rng.choice([None, "node"]),
        max_hops=rng.choice([None, None, 3]),
        reach=rng.choice([None, None, 8]),
    )
    before = Instance(nodes=[*map(Node, ids)], links=links, demands=demands(rng.randint(0, 3)), symmetric=symmetric)
    return replace(before, demands=demands(5), existing=greedy(before, options).lightpaths), options


def kind_of(demand, options):
    return demand.protection or options.protection or "none"


def routes(instance, options, source, target):
    """Every simple route within the limits, as nodes and links."""
    found, stack = [], [((source,), ())]
    while stack:
        nodes, links = stack.pop()
        if len(links) > (options.max_hops or 99) or km(instance, links) > (options.reach or 1e9):
            continue
        if nodes[-1] == target:
            found.append((nodes, links))
            continue
        for index, link in enumerate(instance.links):
            for u, v in [(link.source, link.target), (link.target, link.source)][: 2 - link.one_way]:
                if u == nodes[-1] and v not in nodes:
                    stack.append(((*nodes, v), (*links, index)))
    return sorted(found, key=lambda route: km(instance, route[1]))


def km(instance, links):
    return sum(instance.links[link].km for link in links)


def hits(instance, options, nodes, links):
    found = {("link", link) for link in links} | {("risk", r) for k in links for r in instance.links[k].risks or ()}
    return found | {("node", node) for node in nodes[1:-1] if options.disjoint == "node"}


def pairs(instance, options, source, target):
    """Every two routes that no failure hits together."""
    hit = [(route, hits(instance, options, *route)) for route in routes(instance, options, source, target)]
    return [(one, other) for (one, a), (other, b) in combinations(hit, 2) if not a & b]


def cells(instance, route):
    starts = [None if instance.symmetric else node for node in route.nodes]
    hops = zip(route.links, starts, route.wavelengths, strict=False)
    return [(link, start, first + k) for link, start, first in hops for k in range(route.slots or 1)]


def use(instance, options, lightpaths, failure):
    counts = Counter()
    for path in lightpaths:
        counts.update(cells(instance, path))
        if path.backup and (path.protection != "shared" or failure in hits(instance, options, path.nodes, path.links)):
            counts.update(cells(instance, path.backup))
    return counts


def all_failures(instance, options):
    return sorted(hits(instance, options, ["", *instance.node_index, ""], range(len(instance.links))))


def free(instance, link, wavelength):
    unusable = any(first <= wavelength <= last for first, last in instance.links[link].unusable or ())
    return 0 if unusable else instance.links[link].fibres


def fits(instance, options, new):
    for failure in all_failures(instance, options):
        added, before = (use(instance, options, paths, failure) for paths in (new, instance.in_service))
        if any(count + before[cell] > free(instance, cell[0], cell[2]) for cell, count in added.items()):
            return False
    return True


def top(lightpaths):
    every = [route for path in lightpaths for route in (path, path.backup) if route]
    return max((max(route.wavelengths) + (route.slots or 1) for route in every), default=0)


def modes(instance, demand, links):
    """The width that a demand takes on a route, for each mode that it may take there."""
    grid, length = instance.spectrum, km(instance, links)
    if length > (demand.reach or 1e9):
        return {}
    if grid is None or demand.slots:
        return {None: demand.slots + grid.guard if grid else 1}
    return {mode.name: grid.width(demand.gbps, mode) for mode in grid.modes if length <= (mode.reach or 1e9)}


def choices(instance, options, demand, protected):
    """Each route that a demand may take, or each two, in a list."""
    case = instance, options, demand.source, demand.target
    every = pairs(*case) if protected else [[route] for route in routes(*case)]
    return [each for each in every if all(modes(instance, demand, links) for _, links in each)]


def greedy(instance, options, problem="max-rwa"):
    """Each request takes its first route, or its first pair, on the lowest wavelengths that fit."""
    new, spectrum = [], range(options.wavelengths or 99)
    for index, demand in enumerate(instance.demands):
        ends, kind = (demand.source, demand.target), kind_of(demand, options)
        alone = [(route, None) for route in routes(instance, options, *ends)]
        for route, spare in (alone if kind == "none" else pairs(instance, options, *ends))[:1] * demand.count:
            tries = (Lightpath(*ends, route[0], (w,) * len(route[1]), route[1], index) for w in spectrum)
            path = next((each for each in tries if fits(instance, options, [*new, each])), None)
            if path and spare:
                backups = (Backup(spare[0], (w,) * len(spare[1]), spare[1]) for w in spectrum)
                protected = [replace(path, protection=kind, backup=backup) for backup in backups]
                path = next((each for each in protected if fits(instance, options, [*new, each])), None)
            new += [path] * bool(path)
    lightpaths = (*instance.in_service, *new)
    return Result(
        problem=problem,
        method="greedy",
        status="feasible",
        objective=len(new) if problem == "max-rwa" else top(lightpaths),
        bound=None,
        length=sum(km(instance, route.links) for path in new for route in (path, path.backup) if route),
        options=options,
        lightpaths=lightpaths,
    )
