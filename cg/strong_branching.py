"""The choice among branching candidates: by pseudo-costs, and then by solving their children's LPs."""

import math
from collections.abc import Hashable, Sequence

from wavecol.cg.branching import Candidate
from wavecol.cg.clock import Clock
from wavecol.cg.master import Master
from wavecol.cg.program import Decision, cost_of
from wavecol.cg.scaled_lp import Basis

_RELIABLE = 4  # gains seen in each child, after which a candidate is no longer probed


class PseudoCosts:
    """The mean gain in the LP's value per unit of distance, for each child of each candidate branched on so far."""

    def __init__(self) -> None:
        self._totals: dict[Hashable, tuple[float, int]] = {}

    def record(self, candidate: Candidate, child: int, gain: float) -> None:
        for key in ((candidate.key, child), child):
            total, count = self._totals.get(key, (0.0, 0))
            self._totals[key] = total + max(0.0, gain) / candidate.distances[child], count + 1

    def is_reliable(self, candidate: Candidate) -> bool:
        counts = (self._totals.get((candidate.key, child), (0.0, 0))[1] for child in range(len(candidate.children)))
        return min(counts) >= _RELIABLE

    def gains(self, candidate: Candidate) -> list[float]:
        """What each child is expected to gain. One with no history counts as the mean of all in its position."""
        gains = []
        for child, distance in enumerate(candidate.distances):
            total, count = self._totals.get((candidate.key, child)) or self._totals.get(child, (1.0, 1))
            gains.append(distance * total / count)
        return gains


def choose(
    master: Master,
    basis: Basis | None,
    candidates: Sequence[Candidate],
    history: PseudoCosts,
    probes: int,
    value: float,
    cutoff: float,
    clock: Clock,
) -> Candidate:
    """The candidate whose children gain most over the node that the master holds, with its ``basis`` and ``value``.

    The best ``probes`` by pseudo-costs are tried on the columns at hand, with no pricing. That overstates a gain,
    so it only ranks them and proves nothing.
    """
    negligible = 1e-6 * (master.typical_cost or 1.0)

    def score(gains: Sequence[float]) -> float:
        """The logarithm of their geometric mean, which favours children that all gain."""
        return sum(math.log(max(gain, negligible)) for gain in gains) / len(gains)

    ranked = sorted(candidates, key=lambda candidate: -score(history.gains(candidate)))
    if len(shortlist := ranked[:probes]) < 2:
        return ranked[0]
    node = master.decisions
    most = min(cutoff - value, abs(value) + master.typical_cost + 1.0)  # what an infeasible child gains

    def gain(decisions: Sequence[Decision]) -> float:
        if not master.impose([*node, *decisions], clock):
            return 0.0
        master.restart_from(basis)
        if (solved := master.solve(clock)) is None:
            return 0.0
        return most if solved[1] is None else min(most, cost_of(solved[1]) - value)

    def probe(candidate: Candidate) -> float:
        if history.is_reliable(candidate):
            return score(history.gains(candidate))
        gains = list(map(gain, candidate.children))
        for child, each in enumerate(gains):
            history.record(candidate, child, each)
        return score(gains)

    best = max(shortlist, key=lambda candidate: round(probe(candidate), 6))
    master.impose(node)
    return best
