"""Changes to an instance that leave its optimum as it is, or scale it."""

import random
from dataclasses import replace


def times(factor, value):
    if isinstance(value, tuple | list):
        return tuple(factor * each for each in value)
    return None if value is None else factor * value


def with_costs_times(instance, factor):
    design = instance.design
    return replace(
        instance,
        nodes=[replace(node, transponder_cost=times(factor, node.transponder_cost)) for node in instance.nodes],
        links=[replace(link, cost=times(factor, link.cost)) for link in instance.links],
        design=replace(
            design,
            link_cost_per_km=times(factor, design.link_cost_per_km),
            transponder_cost=factor * design.transponder_cost,
        ),
    )


def with_sizes_times(instance, factor):
    """In a design the capacity follows."""
    design = instance.design
    return replace(
        instance,
        demands=[replace(demand, size=times(factor, demand.size)) for demand in instance.demands],
        design=design and replace(design, wavelength_capacity=factor * design.wavelength_capacity),
    )


def with_km_times(instance, factor):
    """In a design the cost of a km makes up for it."""
    design = instance.design
    return replace(
        instance,
        nodes=[replace(node, x=times(factor, node.x), y=times(factor, node.y)) for node in instance.nodes],
        links=[replace(link, km=times(factor, link.km)) for link in instance.links],
        design=design and replace(design, link_cost_per_km=times(1 / factor, design.link_cost_per_km)),
    )


def relabelled(instance, seed):
    """New names for the nodes, and a new order for them, the links and the demands."""
    rng = random.Random(seed)

    def shuffled(items):
        return rng.sample(items, len(items))

    def renamed(items):
        return shuffled([replace(item, source=name[item.source], target=name[item.target]) for item in items])

    name = {old: f"site {number}" for number, old in enumerate(shuffled(list(instance.node_index)))}
    demands = [replace(each, route=each.route and tuple(map(name.get, each.route))) for each in instance.demands]
    nodes = shuffled([replace(node, id=name[node.id]) for node in instance.nodes])
    return replace(instance, nodes=nodes, links=renamed(instance.links), demands=renamed(demands))


def as_parallel_links(instance):
    return replace(instance, links=[replace(link, fibres=1) for link in instance.links for _ in range(link.fibres)])


def with_fibres(instance, count, parallel):
    """Each link with so many fibres: as a count, or as parallel links."""
    links = [replace(link, fibres=1 if parallel else count) for link in instance.links]
    return replace(instance, links=links * (count if parallel else 1))
