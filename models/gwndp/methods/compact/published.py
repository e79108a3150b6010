"""The model of Bahri and Chamberland, (A.1) to (A.19). A variable that (A.10), (A.11), (A.15) or (A.16) fixes at 0
is left out.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product

from pyscipopt import quicksum

from wavecol.models.core.flow_paths import decompose
from wavecol.models.core.model_builder import Values, Variable, usable
from wavecol.models.gwndp.methods.compact.model import DesignModel, Formulation, Reader
from wavecol.models.gwndp.plan import Chain, Lightpath
from wavecol.models.gwndp.statement import Gwndp

_Routing = dict[tuple[int, int], dict[tuple[int, int], Variable]]  # by (pair, wavelength), then by (arc, fibre)


def _size(design: Gwndp) -> int:
    channels = int(design.network.most.sum()) * design.wavelengths
    return len(design.network.pairs.head) * (channels + design.instance.requests)


def _write(model: DesignModel) -> Reader:
    design, network, traffic = model.design, model.design.network, model.design.traffic
    routing = _virtual_topology(model)
    _physical_topology(model, routing)
    connection_flows = list(_traffic(model))

    def lightpaths(values: Values) -> Iterator[Lightpath]:
        for (pair, wavelength), variables in routing.items():
            flow = Counter(arc for (arc, _), x in variables.items() if values(x))
            m, n = int(network.pairs.tail[pair]), int(network.pairs.head[pair])
            count = sum(units for arc, units in flow.items() if network.arcs.tail[arc] == m)
            yield from (Lightpath(arcs, wavelength) for arcs in decompose(network.arcs, flow, m, [n] * count))

    def chains(values: Values) -> Iterator[Chain]:
        for demand, y in zip(design.traffic.connections().tolist(), connection_flows, strict=True):
            flow = {pair: values(variable) for pair, variable in y.items()}
            source, target = int(traffic.source[demand]), int(traffic.target[demand])
            yield Chain(demand, *decompose(network.pairs, flow, source, [target]))

    return lambda values: (lightpaths(values), chains(values))


def _virtual_topology(model: DesignModel) -> _Routing:
    """(A.7), (A.8): w_mn lightpaths leave m and enter n.  (A.9): each wavelength is conserved in between."""
    design, arcs, routing = model.design, model.design.network.arcs, {}
    for pair, (m, n) in enumerate(zip(*design.network.pairs[:2], strict=True)):
        leaving, entering = [], []
        for w in range(design.wavelengths):
            cells = [(arc, f) for arc in usable(arcs, m, n) for f in range(len(model.fibre[arc]))]
            routing[pair, w] = x = {(arc, f): model.variable(f"x_{arc}_{f}_{w}_{pair}", 1) for arc, f in cells}
            balance = defaultdict(list)
            for (arc, _), variable in x.items():
                balance[arcs.tail[arc]].append(-variable)
                balance[arcs.head[arc]].append(variable)
            leaving += balance.pop(m, [])
            entering += balance.pop(n, [])
            for terms in balance.values():
                model.require(quicksum(terms) == 0)
        model.require(-quicksum(leaving) == model.lightpaths[pair])
        model.require(quicksum(entering) == model.lightpaths[pair])
    return routing


def _physical_topology(model: DesignModel, routing: _Routing) -> None:
    """(A.2): sum_mn x_ijmn^fw <= x_ij^fw.  (A.3): x_ij^fw <= x_ij^f.  (A.4): x_ij^f <= x_ij.  (A.5): at most W."""
    users = defaultdict(list)
    for (_, w), variables in routing.items():
        for (arc, f), variable in variables.items():
            users[arc, f, w].append(variable)
    wavelengths = range(model.design.wavelengths)
    for arc, fibres in enumerate(model.fibre):
        linked = model.variable(f"x_{arc}", 1)
        for (f, fibre), w in product(enumerate(fibres), wavelengths):
            used = model.variable(f"x_{arc}_{f}_{w}", 1)
            model.require(quicksum(users[arc, f, w]) <= used)
            model.require(used <= fibre)
        for f, fibre in enumerate(fibres):
            model.require(fibre <= linked)
            model.require(quicksum(x for w in wavelengths for x in users[arc, f, w]) <= len(wavelengths))


def _traffic(model: DesignModel) -> Iterator[dict[int, Variable]]:
    """(A.12) to (A.14): a flow of z for each connection.  (A.17): the z of a demand sum to its count."""
    pairs, traffic = model.design.network.pairs, model.design.traffic
    demands = zip(traffic.source, traffic.target, traffic.kind, traffic.count, strict=True)
    for k, (o, d, kind, count) in enumerate(demands):
        established = [model.variable(f"z_{k}_{copy}", 1) for copy in range(count)]
        model.require(quicksum(established) == int(count))
        for copy, z in enumerate(established):
            y = {pair: model.traffic_variable(f"y_{k}_{copy}_{pair}", pair, kind, 1) for pair in usable(pairs, o, d)}
            model.conserve(pairs, y, {o: -z, d: z})
            yield y


PUBLISHED = Formulation("gwndp", _size, _write)
