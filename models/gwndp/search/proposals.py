"""Random changes to the units of a layer. Each takes units away first, and adds units after."""

from wavecol.models.gwndp.search.state import Layer, Solution, Workspace
from wavecol.pricing.compiler import inline
from wavecol.pricing.random import below, uniform


@inline
def _add_change(work: Workspace, arc: int, step: int) -> None:
    work.changed[work.changes[0]], work.step[work.changes[0]] = arc, step
    work.changes[0] += 1


@inline
def _built_from(work: Workspace, node: int) -> int:
    return int(work.built[node, below(work.random, work.degree[node])]) if work.degree[node] else -1


@inline
def _nearby(layer: Layer, work: Workspace, node: int) -> int:
    draw = uniform(work.random)
    return int(layer.near[node, int(draw * draw * draw * layer.near.shape[1])])


@inline
def propose(layer: Layer, solution: Solution, work: Workspace) -> bool:
    """Record a change around a random arc i -> j. False if it is not possible, or not worth a try."""
    work.changes[0] = 0
    i, kind = below(work.random, len(work.degree)), below(work.random, 16)
    arc = _built_from(work, i)
    if kind < 2 or arc < 0:  # add any arc
        choices = layer.graph.first[i + 1] - layer.graph.first[i]
        _add_change(work, layer.graph.leaving[layer.graph.first[i] + below(work.random, choices)] if choices else -1, 1)
        return _possible(layer, solution, work)
    j = layer.graph.head[arc]
    _add_change(work, arc, -1)
    near_i, near_j = _nearby(layer, work, i), _nearby(layer, work, j)
    if kind < 3:  # drop it, or set its lightpath up afresh
        if layer.optical and below(work.random, 2):
            _add_change(work, arc, 1)
    elif kind < 5:  # move its head
        _add_change(work, layer.between[i, near_j], 1)
    elif kind < 7:  # move its tail
        _add_change(work, layer.between[near_i, j], 1)
    elif kind < 8:  # move both ends
        _add_change(work, layer.between[near_i, near_j], 1)
    elif kind < 10:  # split it
        stop = near_i if kind == 8 else near_j
        _add_change(work, layer.between[i, stop], 1)
        _add_change(work, layer.between[stop, j], 1)
    else:  # join it with an arc that goes on from j, or exchange heads with an arc from near i
        other = _built_from(work, j if kind < 13 else near_i)
        if other < 0:
            return False
        _add_change(work, other, -1)
        _add_change(work, layer.between[i, layer.graph.head[other]], 1)
        if kind >= 13:
            _add_change(work, layer.between[near_i, j], 1)
    return _possible(layer, solution, work)


@inline
def _possible(layer: Layer, solution: Solution, work: Workspace) -> bool:
    """Units stay within their limits, and every node keeps enough of them for its own traffic."""
    changes = work.changes[0]
    for change in range(changes):
        if work.changed[change] < 0:
            return False
    for change in range(changes):
        arc, step = work.changed[change], work.step[change]
        tail, head, leaving, entering = layer.graph.tail[arc], layer.graph.head[arc], 0, 0
        for other in range(changes):
            leaving += work.step[other] * (layer.graph.tail[work.changed[other]] == tail)
            entering += work.step[other] * (layer.graph.head[work.changed[other]] == head)
            if other != change and work.changed[other] == arc and not (layer.optical and changes == 2):
                return False
        if (
            not layer.least[arc] <= solution.units[arc] + step <= layer.most[arc]
            or (leaving < 0 and (work.out_units[tail] + leaving) * layer.unit < layer.sent[tail])
            or (entering < 0 and (work.in_units[head] + entering) * layer.unit < layer.received[head])
            or (not solution.units[arc] and uniform(work.random) > layer.open_chance[arc])
        ):
            return False
    return True
