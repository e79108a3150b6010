"""Generalised assignment: give each job to one agent, within the agents' capacities, at the least cost.

Row j says that job j is done once. Each agent is a subproblem, whose variable j is 1 if it does job j, and whose
pricer is a knapsack. The engine branches on those variables, which changes only the costs that the pricers see.
"""

from collections.abc import Sequence

import numpy as np

from wavecol import cg
from wavecol.pricing import knapsack

Matrix = Sequence[Sequence[int]]  # by agent and job


def assignment(costs: Matrix, weights: Matrix, capacities: Sequence[int]) -> cg.Decomposition:
    def agent(i: int) -> cg.Subproblem:
        jobs = [cg.Variable(cost, {job: 1}) for job, cost in enumerate(costs[i])]
        return cg.Subproblem(jobs, lambda reduced: knapsack(-reduced.variables, weights[i], capacities[i]))

    return cg.Decomposition([cg.Row(1, 1) for _ in costs[0]], [agent(i) for i in range(len(costs))])


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    weights = rng.integers(1, 101, size=(4, 20))
    costs = 111 - weights + rng.integers(-10, 11, size=weights.shape)
    problem = assignment(costs.tolist(), weights.tolist(), (weights.sum(axis=1) * 0.8 // 4).tolist())
    outcome = problem.solve(monitor=cg.Monitor(seconds=60))
    for i in range(4):
        print(f"agent {i} does the jobs {[job for agent, job in outcome.values or () if agent == i]}")
