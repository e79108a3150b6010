"""Random decompositions whose subproblems are small enough to list, and their optima from a solver of scipy's."""

import math
import random
from itertools import product

import numpy as np
from scipy.optimize import LinearConstraint, milp

from wavecol.cg import Column, Decomposition, Row, Subproblem, Variable

ROWS = 4


class Blocks:
    """Rows of every sense, entries and costs of either sign, fixed costs, and columns of the master alone.

    With ``binary``, each subproblem has one copy and 0-1 variables, so the engine's own branching is complete.
    """

    def __init__(self, seed, binary=True, scale=1):
        rng = self.rng = random.Random(seed)
        self.scale, self.least_cost, self.listed = scale, rng.choice([0, 0, -5]), []
        sides = [(n := rng.randint(1, 4), n + rng.choice([0, 0, 1, math.inf])) for _ in range(ROWS - 1)]
        self.rows = [Row(*each) for each in sides] + [Row(upper=rng.randint(0, 5))]
        self.subproblems = [self._subproblem(binary) for _ in range(3)]
        self.columns = [
            Column(scale * rng.randint(5, 15), {row: rng.choice([2, 2, -1])}, row, integer=rng.random() < 0.7)
            for row in rng.sample(range(ROWS), rng.choice([0, 0, 2]))
        ]

    def _subproblem(self, binary):
        rng = self.rng
        entries = [{row: rng.choice([1, 1, 1, 2, -1]) for row in rng.sample(range(ROWS), 2)} for _ in range(4)]
        variables = [Variable(self.scale * rng.randint(self.least_cost, 9), each) for each in entries]
        every = np.array(list(product(range(2 if binary else 3), repeat=4)))
        solutions = every[[rng.random() < (0.7 if binary else 0.1) or index == 1 for index in range(len(every))]]
        self.listed.append(solutions)

        def price(costs):
            return dict(enumerate(solutions[(solutions @ costs.variables).argmin()]))

        copies = 1 if binary else rng.choice([1, 2, math.inf if self.least_cost == 0 else 3])
        return Subproblem(variables, price, self.scale * rng.choice([0, 3, 7]), copies, least=int(rng.random() < 0.3))

    def decomposition(self, **more):
        return Decomposition(self.rows, self.subproblems, self.columns, **more)

    def optimum(self, integer=True):
        vectors, costs = [], []
        for k, (subproblem, solutions) in enumerate(zip(self.subproblems, self.listed, strict=True)):
            matrix = np.array([[each.entries.get(row, 0) for row in range(ROWS)] for each in subproblem.variables])
            vectors += [[*x @ matrix, *np.eye(3)[k]] for x in solutions]
            costs += [subproblem.cost + x @ [each.cost for each in subproblem.variables] for x in solutions]
        whole = [integer] * len(costs) + [integer and column.integer for column in self.columns]
        vectors += [[column.entries.get(row, 0) for row in range(ROWS + 3)] for column in self.columns]
        costs += [column.cost for column in self.columns]
        sides = [(row.lower, row.upper) for row in self.rows] + [(s.least, s.copies) for s in self.subproblems]
        rows = LinearConstraint(np.transpose(vectors), *np.transpose(sides))
        result = milp(np.divide(costs, self.scale), constraints=rows, integrality=whole, options={"presolve": False})
        assert result.status in (0, 2)
        return math.inf if result.status else round(result.fun, 5)
