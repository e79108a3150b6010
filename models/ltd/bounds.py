"""Bounds by counting ports, after the minimum flow tree bound of Ramaswami and Sivarajan (1996)."""

import math

import numpy as np

from wavecol.models.ltd.statement import Ltd, LtdRun
from wavecol.pricing.compiler import Floats, Ints


def prove_by_counting(ltd: Ltd, run: LtdRun) -> None:
    traffic, ids = ltd.traffic, list(ltd.instance.node_index)
    ends = (traffic, ltd.transmitters), (traffic.T, ltd.receivers)
    cut_off = (traffic > 0) & (np.isinf(ltd.propagation) | (np.outer(ltd.transmitters, ltd.receivers) == 0))
    if cut_off.any():
        source, target = np.argwhere(cut_off)[0]
        run.notes.append(f"no lightpaths can lead from {ids[source]} to {ids[target]}")
        return run.prove(math.inf, "no route")
    lightpaths = min(int(ltd.transmitters.sum()), int(ltd.receivers.sum()))
    mean = max(_hop_volume(matrix, ports) for matrix, ports in ends) / lightpaths
    busiest_port = max(float((matrix.sum(axis=1) / np.maximum(ports, 1)).max()) for matrix, ports in ends)
    congestion = max(mean, busiest_port)
    if congestion > ltd.capacity * (1 + 1e-9) or (ltd.delay is not None and congestion >= ltd.capacity):
        run.notes.append(f"some lightpath must carry {congestion:.6g}, and the capacity is {ltd.capacity:g}")
        return run.prove(math.inf, "counting")
    if ltd.delay is None:
        return run.prove(congestion, "counting")
    # Queueing is convex, so it is least when the loads are equal.
    travel = float((ltd.demand[traffic > 0] * ltd.propagation[traffic > 0]).sum())
    return run.prove(travel + lightpaths * mean / (ltd.capacity - mean), "counting")


def _hop_volume(traffic: Floats, ports: Ints) -> float:
    """The least sum of traffic times hops: a node reaches p others in one hop, p * most in two, and so on."""
    total = 0.0
    for row, own in zip(-np.sort(-traffic, axis=1), ports.tolist(), strict=True):
        reached, level = 0, max(1, own)
        while reached < len(row):
            total += row[reached:].sum()
            reached, level = reached + level, level * int(ports.max())
    return float(total)
