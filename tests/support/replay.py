"""Replaying a simulation's trace on an instance, with nothing of the simulator's."""

import json
import math
from collections import Counter
from itertools import pairwise
from pathlib import Path

import networkx as nx


def read_trace(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


class Replay:
    """A route is its nodes and its links, and a cell is (link, tail, slot)."""

    def __init__(self, instance):
        self.instance, self.grid, self.held = instance, instance.spectrum, Counter()
        self.graph = nx.MultiDiGraph()
        for index, link in enumerate(instance.links):
            self.graph.add_edges_from([(link.source, link.target, index), (link.target, link.source, index)])
        for path in instance.existing:
            for part in filter(None, (path, path.backup)):
                links = part.links or [min(self.graph[u][v]) for u, v in pairwise(part.nodes)]
                self.held.update(self.cells((part.nodes, links), part.wavelengths[0], part.slots))

    def cells(self, route, start, width):
        hops = [(link, None if self.instance.symmetric else tail) for tail, link in zip(*route, strict=False)]
        return [(*hop, slot) for hop in hops for slot in range(start, start + width)]

    def is_free(self, link, tail, slot):
        barred = any(low <= slot <= high for low, high in self.instance.links[link].unusable or ())
        room = self.held[link, tail, slot] < self.instance.links[link].fibres
        return room and not barred and 0 <= slot < self.grid.slots

    def starts(self, route, width):
        free = [all(self.is_free(*cell) for cell in self.cells(route, slot, 1)) for slot in range(self.grid.slots)]
        return [start for start in range(len(free)) if sum(free[start : start + width]) == width]

    def km(self, route):
        return sum(self.instance.links[link].km for link in route[1])

    def width(self, line, route):
        """None if the route is too long."""
        if self.km(route) > (self.instance.demands[line["demand"]].reach or math.inf):
            return None
        if "gbps" not in line:
            return line["slots"]
        modes = [mode for mode in self.grid.modes if self.km(route) <= (mode.reach or math.inf)]
        return min((math.ceil(line["gbps"] / mode.gbps) * mode.slots + self.grid.guard for mode in modes), default=None)

    def shortest(self, line, k, order):
        paths = nx.all_simple_edge_paths(self.graph, line["source"], line["target"])
        routes = [([line["source"], *(v for _, v, _ in path)], [link for *_, link in path]) for path in paths]
        routes.sort(key=lambda route: (len(route[1]) * (order == "hops"), self.km(route)))
        return [route for route in routes if self.width(line, route)][:k]

    def lines(self, trace):
        """Yield each line while ``held`` has what it met, and then check that its lightpath is legal."""
        leaving, now = [], 0
        for line in trace:
            assert now <= line["arrival"] < line["departure"]
            now = line["arrival"]
            for _, cells in (each for each in leaving if each[0] <= now):
                self.held.subtract(cells)
            leaving = [each for each in leaving if each[0] > now]
            yield line
            demand = self.instance.demands[line["demand"]]
            assert (line["source"], line["target"]) == (demand.source, demand.target)
            if nodes := line["nodes"]:
                route, (start,) = (nodes, line["links"]), set(line["wavelengths"])
                assert (nodes[0], nodes[-1], len(set(nodes))) == (demand.source, demand.target, len(nodes))
                assert all(map(self.graph.has_edge, nodes, nodes[1:], line["links"]))
                assert len(line["wavelengths"]) == len(line["links"]) == len(nodes) - 1
                assert line["slots"] == self.width(line, route)
                cells = self.cells(route, start, line["slots"])
                assert all(self.is_free(*cell) for cell in cells)
                self.held.update(cells)
                leaving.append((line["departure"], cells))
