import random
import runpy
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.mark.parametrize(
    ("name", "phrases"),
    [("cutting_stock", ["optimal: 453 rolls"]), ("own_pricer", ["columns from yours", "optimal, 180, bound 180"])],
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
        rolls, outcome = cut_stock(30, orders)
        assert (outcome.status, len(rolls)) == ("optimal", fewest_rolls(30, orders.elements()))
        assert max(map(sum, rolls)) <= 30
        assert Counter(piece for pieces in rolls for piece in pieces) >= orders
        branched += outcome.nodes > 1
    assert branched >= 10
