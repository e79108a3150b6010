"""RWA by enumeration. It shares nothing with the solvers, nor with the checker."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import linprog


def steps(instance):
    """By node: (next node, the capacity that the step uses, km)."""
    leaving = {node.id: [] for node in instance.nodes}
    for index, link in enumerate(instance.links):
        if link.one_way and instance.symmetric:
            continue
        leaving[link.source].append((link.target, (index, 0), link.km or 0))
        if not link.one_way:
            leaving[link.target].append((link.source, (index, int(not instance.symmetric)), link.km or 0))
    return leaving


def lightpaths(instance, demand, wavelengths, options):
    """The sets of (capacity, wavelength) that can carry a demand, less those that contain another."""
    leaving, converters = steps(instance), options.get("converters") or ()
    found = set()

    def walk(node, w, stretch, converted, cells, km):
        if len(cells) > options.get("max_hops", math.inf) or km > options.get("reach", math.inf):
            return
        if node == demand.target:
            found.add(frozenset(cells))
            return
        for after, capacity, length in leaving[node]:
            if after not in stretch and after not in converted and (capacity, w) not in cells:
                walk(after, w, stretch | {after}, converted, [*cells, (capacity, w)], km + length)
        may_convert = len(converted) < options.get("max_conversions", math.inf) and len(stretch) > 1
        if may_convert and (converters == "all" or node in converters):
            for other in set(range(wavelengths)) - {w}:
                walk(node, other, {node}, converted | {node}, cells, km)

    for w in range(wavelengths):
        walk(demand.source, w, {demand.source}, set(), [], 0)
    minimal = []
    for cells in sorted(found, key=lambda cells: (len(cells), sorted(cells))):
        if not any(other < cells for other in minimal):
            minimal.append(cells)
    return minimal


def fits(instance, wavelengths, options, refusals=0, congestion=math.inf):
    """Whether all but so many requests can be carried, with at most ``congestion`` lightpaths for each fibre."""
    choices = [lightpaths(instance, d, wavelengths, options) for d in instance.demands for _ in range(d.count)]
    choices.sort(key=len)

    @cache
    def place(request, refusals, layers):
        """``layers`` has the capacities in use on each wavelength, sorted because wavelengths are alike."""
        if request == len(choices):
            return True
        used = Counter((capacity, w) for w, layer in enumerate(layers) for capacity in layer)
        load = Counter(capacity for layer in layers for capacity in layer)
        for cells in choices[request]:
            extra = Counter(capacity for capacity, _ in cells)
            if all(used[cell] < instance.links[cell[0][0]].fibres for cell in cells) and all(
                load[c] + n <= congestion * instance.links[c[0]].fibres for c, n in extra.items()
            ):
                grown = (sorted([*layer, *(c for c, v in cells if v == w)]) for w, layer in enumerate(layers))
                if place(request + 1, refusals, tuple(sorted(map(tuple, grown)))):
                    return True
        return refusals > 0 and place(request + 1, refusals - 1, layers)

    return place(0, refusals, ((),) * wavelengths)


def widened(instance, factor):
    return replace(instance, links=[replace(link, fibres=link.fibres * factor) for link in instance.links])


def brute_force(instance, problem, options):
    """The optimum, or None if there is no plan."""
    total, wavelengths = instance.requests, options.get("wavelengths")
    if problem == "max-rwa":
        return next(total - n for n in range(total + 1) if fits(instance, wavelengths, options, refusals=n))
    if not all(lightpaths(instance, demand, 1, options) for demand in instance.demands if demand.count):
        return None
    if problem == "min-rwa":
        return next(w for w in range(1, total + 1) if fits(instance, w, options))
    if wavelengths is None:  # with a wavelength for each request, continuity costs nothing
        return next(load for load in range(1, total + 1) if fits(widened(instance, load), 1, options))
    return next((load for load in range(1, wavelengths + 1) if fits(instance, wavelengths, options, 0, load)), None)


def enumerated_lp(instance, problem, options):
    """The LP over every route, by HiGHS. In max-RWA it keeps a variable for each route and wavelength."""
    layers = options["wavelengths"] if problem == "max-rwa" else 1
    plain = {key: options[key] for key in ("max_hops", "reach") if key in options}
    columns = [(k, cells) for k, d in enumerate(instance.demands) for cells in lightpaths(instance, d, layers, plain)]
    if not columns:
        return 0.0
    cells = sorted({cell for _, used in columns for cell in used})
    crosses = np.array([[cell in used for _, used in columns] for cell in cells], dtype=float)
    serves = np.array([[k == row for k, _ in columns] for row in range(len(instance.demands))], dtype=float)
    fibres = np.array([instance.links[capacity[0]].fibres for capacity, _ in cells])
    counts = [demand.count for demand in instance.demands]
    if problem == "max-rwa":
        return -linprog(-np.ones(len(columns)), np.vstack((crosses, serves)), [*fibres, *counts]).fun
    capacity, demand = np.column_stack((crosses, -fibres)), np.column_stack((serves, np.zeros(len(counts))))
    return linprog([0] * len(columns) + [1], capacity, np.zeros(len(cells)), demand, counts).fun
