"""Cutting stock, solved exactly with wavecol.cg alone: rows, one pricer and one branching rule.

A column is a way to cut one roll. Seen as a path that steps from position to position along the roll, a pattern is
priced by dynamic programming. Branching is on the number of rolls that cut a given piece at a given position, which
changes only the price of that step. Once all those numbers are whole they are an integer flow, and so split into
whole patterns (Valerio de Carvalho 1999).
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from wavecol import cg

Pattern = tuple[tuple[int, int], ...]  # the position and the width of each piece


@dataclass(frozen=True)
class Step:
    """The coefficient that is 1 for a pattern that cuts a piece of this width at this position."""

    position: int
    width: int

    def __call__(self, column: cg.Column) -> float:
        return (self.position, self.width) in column.data


def cut_stock(roll: int, orders: dict[int, int]) -> tuple[list[list[int]], cg.Outcome]:
    """The fewest rolls that yield ``orders[width]`` pieces of each width, and how that was proved."""
    row_of = {width: row for row, width in enumerate(orders)}

    def price(prices: cg.Prices) -> cg.Priced:
        best: dict[int, tuple[float, Pattern]] = {0: (0.0, ())}  # by the length that is used
        for position in range(roll):
            for width in orders if position in best else ():
                step = Step(position, width)
                gain = prices.rows[row_of[width]] + sum(p for cut, p in prices.cuts if cut.coefficient == step)
                longer = best[position][0] + gain, (*best[position][1], (position, width))
                if position + width <= roll:
                    best[position + width] = max(longer, best.get(position + width, longer))
        worth, pattern = max(best.values())
        column = cg.Column(1, Counter(row_of[width] for _, width in pattern), pattern)
        return cg.Priced([column], exact=True, bound=prices.value / max(1.0, worth))  # Farley's bound

    def branch(solution: cg.Solution) -> Sequence[Sequence[cg.Decision]] | None:
        rules = (cg.on_sum(Step(*step)) for step in flow_of(solution))
        return next(filter(None, (rule(solution) for rule in rules)), None)

    incumbent, rolls = cg.Incumbent(), list[list[int]]()

    def keep_whole_flow(visit: cg.Visit) -> None:
        solution = visit.relaxation.solution
        if solution and not branch(solution) and (not rolls or len(split_flow(solution)) < len(rolls)):
            rolls[:] = split_flow(solution)
            incumbent.offer(len(rolls), solution)

    master = cg.Master([cg.Row(lower=count) for count in orders.values()])
    settings = cg.Settings(integral=True, smoothing=0.5)
    outcome = cg.branch_and_price(master, [price], [branch], settings, incumbent=incumbent, on_node=keep_whole_flow)
    return rolls, outcome


def flow_of(solution: cg.Solution) -> dict[tuple[int, int], float]:
    """The number of rolls that take each step, in the order of their positions."""
    flow: dict[tuple[int, int], float] = {}
    for column, value in solution.items():
        for step in column.data:
            flow[step] = flow.get(step, 0.0) + value
    return dict(sorted(flow.items()))


def split_flow(solution: cg.Solution) -> list[list[int]]:
    """Hand each step of a whole flow to a roll that has been cut just that far."""
    rolls: list[list[int]] = []
    for (position, width), count in flow_of(solution).items():
        for _ in range(round(count)):
            if position == 0:
                rolls.append([])
            next(pieces for pieces in rolls if sum(pieces) == position).append(width)
    return rolls


if __name__ == "__main__":
    plan, proof = cut_stock(100, {45: 97, 36: 610, 31: 395, 14: 211})
    print(f"{proof.status}: {len(plan)} rolls, after {proof.nodes} nodes and {proof.rounds} pricing rounds")
    for pieces, times in Counter(tuple(sorted(pieces, reverse=True)) for pieces in plan).most_common():
        print(f"{times:5} x {pieces}")
