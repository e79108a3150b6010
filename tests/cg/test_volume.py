import numpy as np
import pytest
from scipy.optimize import linprog

from wavecol.cg.volume import Evaluation, Volume


def test_the_bound_stays_valid_and_nears_the_lp_with_its_solution():
    rng = np.random.default_rng(0)
    matrix, cost = (rng.random((20, 60)) < 0.2).astype(float), rng.uniform(1, 2, 60)
    value = linprog(cost, -matrix, -np.ones(20), bounds=(0, 1)).fun

    def oracle(prices):
        chosen = (cost < prices @ matrix).astype(float)
        return Evaluation(cost @ chosen + prices @ (1 - matrix @ chosen), 1 - matrix @ chosen, chosen)

    volume = Volume(oracle, np.zeros(20))
    while not volume.converged:
        volume.step(1.1 * value)
        assert volume.bound <= value + 1e-9
    assert volume.bound == pytest.approx(value, rel=0.005)
    assert (matrix @ volume.solution).min() > 0.9
