import random
from itertools import combinations

import pytest

from wavecol.pricing import knapsack


def test_equals_enumeration_with_and_without_conflicts():
    subsets = [set(each) for size in range(8) for each in combinations(range(7), size)]
    for seed in range(100):
        rng = random.Random(seed)
        profits, weights = rng.choices(range(-3, 10), k=7), rng.choices(range(9), k=7)
        capacity, conflicts = rng.randint(0, 20), [rng.sample(range(7), 2) for _ in range(seed % 7)]
        fitting = [each for each in subsets if sum(weights[item] for item in each) <= capacity]
        allowed = [each for each in fitting if not any(each.issuperset(pair) for pair in conflicts)]
        chosen = set(knapsack(profits, weights, capacity, conflicts))
        assert chosen in allowed
        assert sum(profits[item] for item in chosen) == max(sum(profits[item] for item in each) for each in allowed)


@pytest.mark.parametrize("arguments", [([1], [1, 2], 3), ([1], [0.5], 3), ([1], [1], -1), ([1], [1], 1, [(0, 1)])])
def test_a_knapsack_that_makes_no_sense_is_refused(arguments):
    with pytest.raises(ValueError, match=r"knapsack|conflict"):
        knapsack(*arguments)
