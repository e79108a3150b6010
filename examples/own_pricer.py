"""max-RWA with a pricer and a callback of your own.

The pricer offers each pair the three routes of the fewest hops. wavecol keeps those that pay, and turns to its own
exact pricer only when they run out, so the bound is still a proof.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import networkx as nx

import wavecol
from wavecol.cg import Round


def three_shortest(graph: nx.MultiDiGraph[str], worth: dict[tuple[str, str], float]) -> Iterator[list[str]]:
    simple = nx.DiGraph(graph)
    for (source, target), value in worth.items():
        for route in islice(nx.shortest_simple_paths(simple, source, target), 3):
            if nx.path_weight(graph, route, "price") < value:
                yield route


def show(step: Round) -> None:
    """The engine minimises, so the requests accepted appear negated."""
    pricer = {0: "yours", 1: "wavecol's", None: "the pool"}[step.stage]
    print(f"round {step.number}: LP {-step.value:.1f}, bound {-step.bound:.1f}, {step.added} columns from {pricer}")


if __name__ == "__main__":
    instance = wavecol.read("nsf-uniform")
    print(wavecol.solve(instance, "max-rwa", "cg", wavelengths=12, pricer=three_shortest, on_round=show))
