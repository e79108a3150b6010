"""Generalised assignment with every column listed, and its optimum in whole numbers."""

import math
import random
from itertools import combinations, product

from wavecol.cg import Column, Master, Priced, Row, branch_and_price, on_sum

AGENTS, JOBS = 3, 8


class Assignment:
    """``cost_of`` turns a cost near 20 into the one that is used. It also gets a random generator."""

    def __init__(self, seed, cost_of=lambda cost, _: cost):
        rng = random.Random(seed)
        weights = [[rng.randint(3, 9) for _ in range(JOBS)] for _ in range(AGENTS)]
        costs = [[cost_of(rng.randint(10, 30), rng) for _ in range(JOBS)] for _ in range(AGENTS)]
        self.columns = [
            Column(sum(costs[agent][j] for j in jobs), dict.fromkeys([*jobs, JOBS + agent], 1), (agent, jobs))
            for agent, size in product(range(AGENTS), range(1, JOBS))
            for jobs in combinations(range(JOBS), size)
            if sum(weights[agent][j] for j in jobs) <= 17
        ]

    def master(self):
        return Master([Row(1, 1)] * JOBS + [Row(upper=1)] * AGENTS)

    def price(self, prices):
        return Priced([min(self.columns, key=prices.reduced_cost)], exact=True)

    def solve(self, settings=None, pricer=None, **more):
        rules = [
            on_sum(lambda column, agent=agent, job=job: column.data[0] == agent and job in column.data[1])
            for agent, job in product(range(AGENTS), range(JOBS))
        ]
        return branch_and_price(self.master(), [pricer or self.price], rules, settings, **more)

    def optimum(self):
        least = {frozenset(): 0}
        for agent in range(AGENTS):
            for (done, cost), column in product(list(least.items()), self.columns):
                if column.data[0] == agent and done.isdisjoint(column.data[1]):
                    more = done.union(column.data[1])
                    least[more] = min(least.get(more, math.inf), cost + column.cost)
        return least.get(frozenset(range(JOBS)), math.inf)
