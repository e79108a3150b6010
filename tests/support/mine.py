"""Harmless changes to an instance: none of them changes an optimum."""

import random
from dataclasses import replace


def relabelled(instance, options, seed):
    """Other names for the nodes, and another order for nodes, links and demands."""
    rng, ids = random.Random(seed), list(instance.node_index)
    name = dict(zip(ids, (f"n{number}" for number in rng.sample(range(100), len(ids))), strict=True))

    def shuffled(items):
        return rng.sample(items, len(items))

    def renamed(item, **more):
        return replace(item, source=name[item.source], target=name[item.target], **more)

    if isinstance(options.get("converters"), list):
        options = options | {"converters": [name[node] for node in options["converters"]]}
    demands = [renamed(each, route=each.route and tuple(map(name.get, each.route))) for each in instance.demands]
    nodes = [replace(node, id=name[node.id]) for node in instance.nodes]
    links = [renamed(link) for link in instance.links]
    return replace(instance, nodes=shuffled(nodes), links=shuffled(links), demands=shuffled(demands)), options


def as_parallel_links(instance, options, _seed):
    links = [replace(link, fibres=1) for link in instance.links for _ in range(link.fibres)]
    return replace(instance, links=links), options


def lengthened(instance, options, _seed):
    """By a factor that leaves routes one metre beyond the reach, where they were one km beyond it."""
    links = [replace(link, km=link.km and link.km * 1234.567) for link in instance.links]
    reach = {"reach": (options["reach"] + 1) * 1234.567 - 0.001} if "reach" in options else {}
    return replace(instance, links=links), options | reach
