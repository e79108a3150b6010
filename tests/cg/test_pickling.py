import os
import pickle
import subprocess
import sys
import threading
from dataclasses import dataclass

import pytest

from wavecol.cg import Clock, Column, Cut, Master, Priced, Row, branch_and_price, generate, on_sum

TRIANGLE = [Column(1, {0: 1, 1: 1}, "ab"), Column(1, {1: 1, 2: 1}, "bc"), Column(1, {0: 1, 2: 1}, "ac")]


def every(prices):
    return Priced([c for c in TRIANGLE if all(rule.allows(c) for rule in prices.restrictions)], exact=True)


def copied(thing):
    return pickle.loads(pickle.dumps(thing))


def prices_under(*decisions):
    master = Master([Row(lower=1)] * 3)
    master.impose(decisions)
    return generate(master, [every], clock=Clock(100)).prices


def test_a_tree_that_branched_on_a_closure_can_be_pickled():
    visits = []
    rule = on_sum(lambda _: 1 + 0 * len(visits))  # it refers to what is being pickled
    outcome = branch_and_price(Master([Row(lower=1)] * 3), [every], [rule], on_node=visits.append)
    assert (copied(outcome), copied(visits)) == (outcome, visits)
    prices = copied(visits[-1]).relaxation.prices
    assert prices.cuts[0][0].coefficient(TRIANGLE[0]) == 1
    assert prices.reduced_cost(TRIANGLE[0]) == visits[-1].relaxation.prices.reduced_cost(TRIANGLE[0])


def test_a_local_restriction_and_the_time_left_survive():
    @dataclass(frozen=True)
    class Without:
        name: str

        def allows(self, column):
            return column.data != self.name

    prices = copied(prices_under(Without("ab")))
    assert every(prices).columns == TRIANGLE[1:]
    assert 0 < prices.clock.remaining <= 100


def test_a_cut_that_no_pickle_can_hold_keeps_its_numbers_and_says_so():
    lock = threading.Lock()
    prices = prices_under(Cut(lambda _: 1 + lock.locked(), lower=2))
    assert copied(prices) == prices
    with pytest.raises(TypeError, match="left behind by pickling"):
        copied(prices).cuts[0][0].coefficient(TRIANGLE[0])


def test_a_solution_is_looked_up_in_another_process():
    program = (
        "import pickle, sys; from wavecol.cg import Column\n"
        "print(pickle.load(sys.stdin.buffer).solution[Column(1, {0: 1, 1: 1}, 'ab')])"
    )
    relaxation = pickle.dumps(generate(Master([Row(lower=1)] * 3), [every]))
    environment = os.environ | {"PYTHONHASHSEED": "4321"}
    assert float(subprocess.check_output([sys.executable, "-c", program], input=relaxation, env=environment)) == 0.5
