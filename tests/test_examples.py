import math
import random
import runpy
from collections import Counter
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("cutting_stock", ["optimal: 453 rolls"]),
        ("bin_packing", ["optimal: best 16, bound 16"]),
        ("generalised_assignment", ["optimal: best", "agent 3 does the jobs"]),
        ("own_pricer", ["columns from yours", "optimal, 180, bound 180"]),
    ],
)
def test_an_example_runs(name, phrases, capsys):
    runpy.run_path(EXAMPLES / f"{name}.py", run_name="__main__")
    printed = capsys.readouterr().out
    assert [phrase for phrase in phrases if phrase not in printed] == []


def fewest_rolls(roll, pieces):
    @cache
    def best(left):
        """The least (full rolls, length used of the open one) over all the orders of the pieces."""
        options = []
        for index, piece in enumerate(left):
            rolls, used = best(left[:index] + left[index + 1 :])
            options.append((rolls, used + piece) if used + piece <= roll else (rolls + 1, piece))
        return min(options, default=(0, roll))

    return best(tuple(sorted(pieces)))[0]


def test_cutting_stock_equals_dynamic_programming():
    cut_stock, branched = runpy.run_path(EXAMPLES / "cutting_stock.py")["cut_stock"], 0
    for seed in range(30):
        rng = random.Random(seed)
        orders = Counter(rng.choices(range(4, 16), k=11))
        rolls, outcome = cut_stock(30, orders, heuristics=seed % 3 == 0, ascent=0)
        assert (outcome.status, len(rolls)) == ("optimal", fewest_rolls(30, orders.elements()))
        assert max(map(sum, rolls)) <= 30
        assert Counter(piece for pieces in rolls for piece in pieces) >= orders
        branched += outcome.nodes > 1
    assert branched >= 5


def test_bin_packing_equals_dynamic_programming():
    pack, branched = runpy.run_path(EXAMPLES / "bin_packing.py")["pack"], 0
    for seed in range(15):
        sizes = random.Random(seed).choices(range(4, 16), k=11)
        bins, outcome = pack(30, sizes, heuristics=seed % 3 == 0)
        assert (outcome.status, len(bins)) == ("optimal", fewest_rolls(30, sizes))
        assert max(sum(sizes[item] for item in held) for held in bins) <= 30
        assert sorted(item for held in bins for item in held) == list(range(11))
        branched += outcome.nodes > 1
    assert branched >= 5
    assert pack(30, [12, 31])[1].status == "infeasible"


def test_generalised_assignment_equals_enumeration():
    assignment, statuses = runpy.run_path(EXAMPLES / "generalised_assignment.py")["assignment"], Counter()
    for seed in range(20):
        rng = np.random.default_rng(seed)
        weights = rng.integers(3, 10, (3, 8))
        costs = 20 - weights + rng.integers(0, 3, (3, 8))
        takes = np.array(list(product(range(3), repeat=8)))[:, None, :] == np.arange(3)[:, None]
        totals = (takes * costs).sum(axis=(1, 2))[((takes * weights).sum(axis=2) <= 13).all(axis=1)]
        outcome = assignment(costs.tolist(), weights.tolist(), [13] * 3).solve(heuristics=bool(seed % 2))
        assert outcome.cost == outcome.bound == min(totals, default=math.inf)
        assert sum(costs[key] for key in outcome.values or ()) == min(totals, default=0)
        statuses[outcome.status] += 1
    assert min(statuses["optimal"], statuses["infeasible"]) >= 3
