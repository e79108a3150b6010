from itertools import product

import numpy as np
import pytest

from wavecol.pricing import workers
from wavecol.pricing.graph import paths_of
from wavecol.pricing.packing import Candidates, pack


@pytest.mark.parametrize("seed", range(10))
def test_finds_the_enumerated_optimum_with_any_number_of_workers(seed, monkeypatch):
    monkeypatch.setattr(workers, "WORTH_A_WORKER", 1)
    rng = np.random.default_rng(seed)
    rows = [rng.choice(6, rng.integers(1, 4), replace=False) for _ in range(7)]
    value, capacity = rng.uniform(1, 3, 7), rng.integers(1, 3, 6)
    uses = np.array([np.bincount(taken, minlength=6) for taken in rows])
    best = max(value @ counts for counts in product(range(3), repeat=7) if (counts @ uses <= capacity).all())

    candidates, starts = Candidates(value, *paths_of(rows)[1:]), [np.array([start]) for start in range(7)]
    alone, shared = (pack(candidates, capacity, starts, 2000, np.random.default_rng(0), jobs) for jobs in (1, 3))
    assert all(map(np.array_equal, alone, shared))
    assert all((uses[packing].sum(axis=0) <= capacity).all() for packing in alone)
    assert max(value[packing].sum() for packing in alone) == pytest.approx(best)
