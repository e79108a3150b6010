"""Small instances: the literature's examples, and seeded random ones."""

import random
from dataclasses import replace
from itertools import combinations

from wavecol import Demand, Instance, Link, Node


def network(links, demands, *, one_way=False, **fields):
    """An instance from words such as "AB BC", in which each letter is a node."""
    return Instance(
        nodes=[Node(letter) for letter in sorted(set(links + demands) - {" "})],
        links=[Link(u, v, one_way=one_way) for u, v in links.split()],
        demands=[Demand(u, v) for u, v in demands.split()],
        **fields,
    )


def claw(**fields):
    return network("AD BD CD", "AB AC BC", symmetric=True, **fields)


def ring(**fields):
    """Figure 3 of Jaumard, Meyer and Thiongane (2004)."""
    return network("AB BC CD DE EA", "AC BD CE DA EB", one_way=True, **fields)


def torus(side, requests, seed=0):
    """Far from trivial: at side 8 and 2,000 requests no method closes its gap in seconds."""
    rng, ids = random.Random(seed), [str(n) for n in range(side * side)]
    links = [Link(ids[n], ids[(n + side) % len(ids)]) for n in range(len(ids))]
    links += [Link(ids[n], ids[n - n % side + (n + 1) % side]) for n in range(len(ids))]
    demands = [Demand(*rng.sample(ids, 2)) for _ in range(requests)]
    return Instance(nodes=[Node(name) for name in ids], links=links, demands=demands)


def random_case(seed):
    """A tiny instance with options, drawn from every feature, and biased towards those that continuity hurts."""
    rng = random.Random(seed)
    ids = "ABCDEF"[: rng.randint(4, 6)]
    shape = rng.choice(["ring", "ring", "star", "tree"])
    symmetric = shape != "ring" or rng.random() < 0.3
    if shape == "ring":
        ends = [(ids[n - 1], ids[n]) for n in range(len(ids))]
    else:
        ends = [(ids[0 if shape == "star" else rng.randrange(n)], ids[n]) for n in range(1, len(ids))]
    directed = not symmetric and rng.random() < 0.7
    links = [Link(u, v, rng.randint(1, 4), rng.choice([1] * 7 + [2]), directed) for u, v in ends]
    if rng.random() < 0.4:  # a chord or a parallel link
        links.append(Link(*rng.sample(ids, 2), rng.randint(1, 4), 1, not directed and rng.random() < 0.3))
    apart = [pair for pair in combinations(ids, 2) if pair not in ends and pair[::-1] not in ends]
    pairs = apart + [pair[::-1] for pair in apart] + [tuple(rng.sample(ids, 2))]
    demands = [Demand(*pair, rng.choice([1, 1, 1, 2])) for pair in rng.sample(pairs, rng.randint(3, 5))]
    instance = Instance(nodes=[Node(name) for name in ids], links=links, demands=demands, symmetric=symmetric)

    options = {}
    if rng.random() < 0.4:
        options["converters"] = rng.choice(["all", rng.sample(ids, 1), rng.sample(ids, 1), rng.sample(ids, 2)])
        if rng.random() < 0.4:
            options["max_conversions"] = rng.randint(0, 2)
    if rng.random() < 0.25:
        options["max_hops"] = rng.randint(2, 4)
    if rng.random() < 0.25:
        options["reach"] = rng.randint(6, 12)
    if rng.random() < 0.6:
        return instance, "max-rwa", options | {"wavelengths": rng.choice([1, 2, 2, 2, 3])}
    return instance, "min-rwa", options


def h_graph(**fields):
    """Kleinberg and Kumar's tree, as in Yu's thesis: a two-way link UV, with a link in and a link out at each end."""
    ends = network("aU Ub cV Vd UV", "aV Ud cd cb ab", one_way=True, **fields)
    return replace(ends, links=[*ends.links[:-1], Link("U", "V")])
