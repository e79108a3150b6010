"""First-fit wavelength assignment on given routes."""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from wavecol.cg import Clock
from wavecol.models.optical.network import Network
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.statement import LightpathProblem
from wavecol.pricing import Paths
from wavecol.pricing.compiler import Ints, hot_loop, inline

_BATCH = 2_000  # lightpaths between two looks at the clock


class _Usage(NamedTuple):
    """``free[span, w]`` fibres have wavelength w unused, and ``full[span]`` has a bit for each w where none has."""

    free: NDArray[np.int32]
    full: Ints
    span: Ints
    converts_before: NDArray[np.bool_]  # by arc, whether its tail is a converter
    max_conversions: int


def first_fit(problem: LightpathProblem, pair: Ints, paths: Paths, clock: Clock) -> Plan | None:
    """Give each path in turn the lowest wavelength that is free all along it.

    If there is none, it converts, as seldom as it can. Failing that, max-RWA refuses it and min-RWA opens a new
    wavelength. When time runs out max-RWA refuses the rest, and min-RWA has no plan.
    """
    network = problem.network
    plan = Plan(pair, paths.start, paths.arcs, np.full(len(paths.arcs), -1))
    load = np.bincount(network.span[paths.arcs], minlength=network.spans) // network.fibres
    if problem.spectrum.live:
        return _around_the_taken(problem, plan, problem.spectrum.top + 2 * int(load.max(initial=0)) + 1)
    usage = _unused(network, 0 if problem.maximise else int(1.1 * load.max(initial=0)) + min(len(pair), _BATCH))
    width = 0
    for low in range(0, len(pair), _BATCH):
        if low and clock.expired:
            break
        high = min(low + _BATCH, len(pair))
        most = min(width + high - low, problem.wavelengths) if problem.maximise else width + high - low
        if most > usage.free.shape[1]:
            fresh = _unused(network, most + width // 2 - usage.free.shape[1])
            usage = usage._replace(free=np.hstack((usage.free, fresh.free)), full=np.hstack((usage.full, fresh.full)))
        width = _assign(usage, plan, low, high, width, most, problem.maximise)
    placed = np.flatnonzero(plan.wavelengths[plan.start[:-1]] >= 0)
    return plan.take(placed) if problem.maximise or len(placed) == len(pair) else None


def _around_the_taken(problem: LightpathProblem, plan: Plan, guess: int) -> Plan:
    """No wavelength is sure to be free, so all are open from the start. Without a limit, they double until all fit."""
    width = problem.useful_wavelengths if problem.maximise else min(guess, problem.wavelengths or guess)
    while True:
        _assign(_usage(problem.network, _free(problem, width)), plan, 0, len(plan.pair), width, width, True)
        placed = np.flatnonzero(plan.wavelengths[plan.start[:-1]] >= 0)
        if problem.maximise or len(placed) == len(plan.pair):
            return plan.take(placed)
        width = 2 * width if width >= problem.wavelengths else min(2 * width, problem.wavelengths)


def _free(problem: LightpathProblem, wavelengths: int) -> Ints:
    return problem.spectrum.free(-(-wavelengths // 64) * 64)


def recoloured(problem: LightpathProblem, plan: Plan) -> Plan:
    """The same routes, with wavelengths such that no lightpath could convert less while the others stay."""
    network, width = problem.network, max(problem.useful_wavelengths or problem.spectrum.top, plan.width)
    plan, free = plan._replace(wavelengths=plan.wavelengths.copy()), _free(problem, width)
    np.subtract.at(free, (network.span[plan.arcs], plan.wavelengths), 1)
    usage = _usage(network, free)
    before = math.inf
    while before > (total := plan.conversions.sum()):
        before = total
        for lightpath in np.flatnonzero(plan.conversions).tolist():
            hops = slice(plan.start[lightpath], plan.start[lightpath + 1])
            arcs = plan.arcs[hops]
            if len(set(network.graph.head[arcs])) == len(arcs):  # a detour to a converter needs its conversion
                spans, wavelengths = network.span[arcs], plan.wavelengths[hops]
                usage.free[spans, wavelengths] += 1
                usage.full[spans, wavelengths >> 6] &= ~(1 << (wavelengths & 63))
                _assign(usage, plan, lightpath, lightpath + 1, width, width, True)
    return plan


def _unused(network: Network, wavelengths: int) -> _Usage:
    return _usage(network, np.repeat(network.fibres.astype(np.int32)[:, None], -(-wavelengths // 64) * 64, axis=1))


def _usage(network: Network, free: Ints | NDArray[np.int32]) -> _Usage:
    return _Usage(
        free=free.astype(np.int32, copy=False),
        full=np.packbits(free == 0, axis=1, bitorder="little").view("<i8").reshape(len(free), free.shape[1] // 64),
        span=network.span,
        converts_before=network.converter[network.graph.tail],
        max_conversions=network.graph.nodes if network.max_conversions is None else int(network.max_conversions),
    )


@inline
def _furthest(usage: _Usage, arcs: Ints, low: int, high: int, width: int, convert: bool) -> tuple[int, int]:
    """The wavelength that goes furthest from hop ``low``, to the end or to a converter, and where it stops."""
    best, reached = -1, low
    for word in range((width + 63) >> 6):
        idle, hop = -1 if width >= 64 * word + 64 else (1 << (width & 63)) - 1, low
        while hop < high and idle:
            idle &= ~usage.full[usage.span[arcs[hop]], word]
            hop += 1
            if idle and hop == high:
                return 64 * word + trailing_zeros(idle), high
            if idle and convert and hop > reached and usage.converts_before[arcs[hop]]:
                best, reached = 64 * word + trailing_zeros(idle), hop
    return best, reached


@inline
def _colour(usage: _Usage, plan: Plan, low: int, high: int, width: int, conversions: int) -> bool:
    """Write wavelengths for a route. Going furthest each time takes the fewest conversions."""
    for _ in range(conversions + 1):
        w, reached = _furthest(usage, plan.arcs, low, high, width, conversions > 0)
        if w < 0:
            break
        for hop in range(low, reached):
            plan.wavelengths[hop] = w
        if reached == high:
            return True
        low = reached
    return False


@hot_loop
def _assign(usage: _Usage, plan: Plan, first: int, last: int, width: int, most: int, given: bool) -> int:
    """Assign lightpaths ``first .. last - 1``, and return the wavelengths then in use, at most ``most``."""
    for lightpath in range(first, last):
        low, high = plan.start[lightpath], plan.start[lightpath + 1]
        if not _colour(usage, plan, low, high, most if given else width, usage.max_conversions):
            for hop in range(low, high):
                plan.wavelengths[hop] = -1 if given else width
            if given:
                continue
        for hop in range(low, high):
            span, w = usage.span[plan.arcs[hop]], plan.wavelengths[hop]
            usage.free[span, w] -= 1
            width = max(width, w + 1)
            usage.full[span, w >> 6] |= (not usage.free[span, w]) << (w & 63)
    return width
