"""The model of Bahri and Chamberland, (A.1) to (A.19). A variable that (A.10), (A.11), (A.15) or (A.16) fixes at 0
is left out.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product

from pyscipopt import quicksum

from wavecol.models.core.flow_paths import decompose
from wavecol.models.core.model_builder import Values, Variable, usable
from wavecol.models.gwndp.compact.shell import Formulation, Reader, Shell
from wavecol.models.gwndp.plan import Chain, Light
from wavecol.models.gwndp.statement import Gwndp

_Lit = dict[tuple[int, int], dict[tuple[int, int], Variable]]  # by (pair, wavelength), then by (arc, fibre)


def _size(design: Gwndp) -> int:
    return len(design.sites.pairs.head) * (int(design.sites.most.sum()) * design.wavelengths + design.instance.requests)


def _write(shell: Shell) -> Reader:
    design, sites, traffic = shell.design, shell.design.sites, shell.design.traffic
    lit = _virtual_topology(shell)
    _physical_topology(shell, lit)
    riding = list(_traffic(shell))

    def lights(values: Values) -> Iterator[Light]:
        for (pair, wavelength), variables in lit.items():
            flow = Counter(arc for (arc, _), x in variables.items() if values(x))
            m, n = int(sites.pairs.tail[pair]), int(sites.pairs.head[pair])
            count = sum(units for arc, units in flow.items() if sites.arcs.tail[arc] == m)
            yield from (Light(arcs, wavelength) for arcs in decompose(sites.arcs, flow, m, [n] * count))

    def chains(values: Values) -> Iterator[Chain]:
        for demand, y in zip(design.traffic.connections().tolist(), riding, strict=True):
            flow = {pair: values(variable) for pair, variable in y.items()}
            yield Chain(
                demand, *decompose(sites.pairs, flow, int(traffic.source[demand]), [int(traffic.target[demand])])
            )

    return lambda values: (lights(values), chains(values))


def _virtual_topology(shell: Shell) -> _Lit:
    """(A.7), (A.8): w_mn lightpaths leave m and enter n.  (A.9): each wavelength is conserved in between."""
    design, arcs, lit = shell.design, shell.design.sites.arcs, {}
    for pair, (m, n) in enumerate(zip(*design.sites.pairs[:2], strict=True)):
        leaving, entering = [], []
        for w in range(design.wavelengths):
            cells = [(arc, f) for arc in usable(arcs, m, n) for f in range(len(shell.fibre[arc]))]
            lit[pair, w] = x = {(arc, f): shell.variable(f"x_{arc}_{f}_{w}_{pair}", 1) for arc, f in cells}
            balance = defaultdict(list)
            for (arc, _), variable in x.items():
                balance[arcs.tail[arc]].append(-variable)
                balance[arcs.head[arc]].append(variable)
            leaving += balance.pop(m, [])
            entering += balance.pop(n, [])
            for terms in balance.values():
                shell.require(quicksum(terms) == 0)
        shell.require(-quicksum(leaving) == shell.lightpaths[pair])
        shell.require(quicksum(entering) == shell.lightpaths[pair])
    return lit


def _physical_topology(shell: Shell, lit: _Lit) -> None:
    """(A.2): sum_mn x_ijmn^fw <= x_ij^fw.  (A.3): x_ij^fw <= x_ij^f.  (A.4): x_ij^f <= x_ij.  (A.5): at most W."""
    users = defaultdict(list)
    for (_, w), variables in lit.items():
        for (arc, f), variable in variables.items():
            users[arc, f, w].append(variable)
    wavelengths = range(shell.design.wavelengths)
    for arc, fibres in enumerate(shell.fibre):
        linked = shell.variable(f"x_{arc}", 1)
        for (f, fibre), w in product(enumerate(fibres), wavelengths):
            used = shell.variable(f"x_{arc}_{f}_{w}", 1)
            shell.require(quicksum(users[arc, f, w]) <= used)
            shell.require(used <= fibre)
        for f, fibre in enumerate(fibres):
            shell.require(fibre <= linked)
            shell.require(quicksum(x for w in wavelengths for x in users[arc, f, w]) <= len(wavelengths))


def _traffic(shell: Shell) -> Iterator[dict[int, Variable]]:
    """(A.12) to (A.14): a flow of z for each connection.  (A.17): the z of a demand sum to its count."""
    pairs, traffic = shell.design.sites.pairs, shell.design.traffic
    for k, (o, d, kind, count) in enumerate(
        zip(traffic.source, traffic.target, traffic.kind, traffic.count, strict=True)
    ):
        established = [shell.variable(f"z_{k}_{copy}", 1) for copy in range(count)]
        shell.require(quicksum(established) == int(count))
        for copy, z in enumerate(established):
            y = {pair: shell.rider(f"y_{k}_{copy}_{pair}", pair, kind, 1) for pair in usable(pairs, o, d)}
            shell.conserve(pairs, y, {o: -z, d: z})
            yield y


PUBLISHED = Formulation("gwndp", _size, _write)
