"""Random changes to the units of a layer. Each takes units away first, and adds units after."""

from wavecol.models.gwndp.search.state import CHANGES, Draft, Layer, Work
from wavecol.pricing.compiler import inline
from wavecol.pricing.random import below, uniform


@inline
def _note(work: Work, arc: int, step: int) -> None:
    work.changed[work.counts[CHANGES]], work.step[work.counts[CHANGES]] = arc, step
    work.counts[CHANGES] += 1


@inline
def _built_from(work: Work, node: int) -> int:
    return int(work.built[node, below(work.random, work.degree[node])]) if work.degree[node] else -1


@inline
def _nearby(layer: Layer, work: Work, node: int) -> int:
    draw = uniform(work.random)
    return int(layer.near[node, int(draw * draw * draw * layer.near.shape[1])])


@inline
def propose(layer: Layer, draft: Draft, work: Work) -> bool:
    """Note a change around a random arc i -> j. False if it is not possible, or not worth a try."""
    work.counts[CHANGES] = 0
    i, kind = below(work.random, len(work.degree)), below(work.random, 16)
    arc = _built_from(work, i)
    if kind < 2 or arc < 0:  # add any arc
        choices = layer.graph.first[i + 1] - layer.graph.first[i]
        _note(work, layer.graph.leaving[layer.graph.first[i] + below(work.random, choices)] if choices else -1, 1)
        return _possible(layer, draft, work)
    j = layer.graph.head[arc]
    _note(work, arc, -1)
    near_i, near_j = _nearby(layer, work, i), _nearby(layer, work, j)
    if kind < 3:  # drop it, or set its lightpath up afresh
        if layer.optical and below(work.random, 2):
            _note(work, arc, 1)
    elif kind < 5:  # move its head
        _note(work, layer.between[i, near_j], 1)
    elif kind < 7:  # move its tail
        _note(work, layer.between[near_i, j], 1)
    elif kind < 8:  # move both ends
        _note(work, layer.between[near_i, near_j], 1)
    elif kind < 10:  # split it
        stop = near_i if kind == 8 else near_j
        _note(work, layer.between[i, stop], 1)
        _note(work, layer.between[stop, j], 1)
    else:  # join it with an arc that goes on from j, or exchange heads with an arc from near i
        other = _built_from(work, j if kind < 13 else near_i)
        if other < 0:
            return False
        _note(work, other, -1)
        _note(work, layer.between[i, layer.graph.head[other]], 1)
        if kind >= 13:
            _note(work, layer.between[near_i, j], 1)
    return _possible(layer, draft, work)


@inline
def _possible(layer: Layer, draft: Draft, work: Work) -> bool:
    """Units stay within their limits, and every node keeps enough of them for its own traffic."""
    changes = work.counts[CHANGES]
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
            not layer.least[arc] <= draft.units[arc] + step <= layer.most[arc]
            or (leaving < 0 and (work.out_units[tail] + leaving) * layer.unit < layer.sent[tail])
            or (entering < 0 and (work.in_units[head] + entering) * layer.unit < layer.received[head])
            or (not draft.units[arc] and uniform(work.random) > layer.appeal[arc])
        ):
            return False
    return True
