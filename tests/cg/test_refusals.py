import math
from dataclasses import dataclass

import pytest

from wavecol.cg import (
    Clock,
    Column,
    Cut,
    Incumbent,
    Master,
    Priced,
    Row,
    Settings,
    branch_and_price,
    dive,
    generate,
    on_components,
    on_sum,
    solve_integer,
    split,
)

NAN = math.nan
TRIANGLE = [Column(1, {0: 1, 1: 1}), Column(1, {1: 1, 2: 1}), Column(1, {0: 1, 2: 1})]
WHOLE = Settings(integral=True)


def master(columns=TRIANGLE):
    return Master([Row(lower=1)] * 3, columns)


def nothing(_):
    return Priced([], exact=True)


def priced_by(pricer, settings=None):
    return generate(master(), [pricer], settings)


def tree(rule=on_components, **more):
    return branch_and_price(master(), [nothing], [rule], **more)


@dataclass(frozen=True)
class Silent:
    def allows(self, column):
        return None


WRONG_VALUES = [
    (lambda: Row(lower=2, upper=1), "between the sides of a row"),
    (lambda: Row(lower=math.inf), "between the sides"),
    (lambda: Row(upper=NAN), "upper side of a row"),
    (lambda: Cut(len, lower=2, upper=1), "between the sides of a cut"),
    (lambda: Cut(len, lower=NAN), "lower side of a cut"),
    (lambda: Column(NAN, {0: 1}), "must be finite"),
    (lambda: Column(1, {0: NAN}), "must be finite"),
    (lambda: priced_by(lambda _: Priced([Column(math.inf, {0: 1})])), "must be finite"),
    (lambda: priced_by(lambda _: Priced([Column(9, {-1: 1})])), "numbered from 0 to 2"),
    (lambda: priced_by(lambda prices: prices.reduced_cost(Column(9, {3: 1}))), "numbered from 0 to 2"),
    (lambda: priced_by(lambda _: Priced([], True, NAN)), "bound from the pricer"),
    (lambda: priced_by(lambda _: Priced([], True, math.inf)), "claimed the bound"),
    (lambda: generate(master([Column(1e-9, {0: 1, 1: 1, 2: 1})]), [lambda _: Priced([], True, 2e-9)]), "claimed"),
    (lambda: Priced([], precision=-1), "precision must be at least 0"),
    (lambda: generate(Master([Row(lower=1)], [Column(1.2, {0: 1})]), [nothing], WHOLE), "costs 1.2"),
    (lambda: priced_by(lambda _: Priced([Column(7.5, {0: 1})]), WHOLE), "costs 7.5"),
    (lambda: priced_by(lambda _: Priced([Column(1e-10, {0: 1})]), WHOLE), "costs 1e-10"),
    (
        lambda: branch_and_price(Master([Row(lower=1)], [Column(1, {0: 2}, integer=False)]), [nothing], (), WHOLE),
        "continuous columns costs 0.5",
    ),
    (lambda: Settings(rounds=0), "rounds must be at least 1"),
    (lambda: Settings(nodes=-1), "nodes must be at least 0"),
    (lambda: Settings(nodes=1.5), "whole number"),
    (lambda: Settings(gap=NAN), "gap must be a number"),
    (lambda: Settings(age=NAN), "age must be a number"),
    (lambda: Settings(smoothing=1), "below 1"),
    (lambda: Clock(NAN), "seconds must be a number"),
    (lambda: Incumbent(NAN), "cost must be a number"),
    (lambda: Incumbent().offer(-math.inf, {}), "minus infinity"),
    (lambda: generate(master(), [nothing], start=[1, 1]), "3 finite numbers"),
    (lambda: generate(master(), [nothing], start=[1, 1, NAN]), "3 finite numbers"),
    (lambda: tree(bound=NAN), "known bound"),
    (lambda: tree(bound=math.inf), "known bound"),
    (lambda: tree(bound=3), "known bound is 3"),
    (lambda: tree(lambda _: [[], []]), "child with no decision"),
    (lambda: tree(lambda _: [[Cut(lambda _: 0, upper=1)]]), "must cut it off"),
    (lambda: tree(on_sum(lambda _: NAN)), "finite number"),
    (lambda: tree(separators=[lambda _: [Cut(lambda _: NAN, lower=1)]]), "finite number"),
    (lambda: split(len, 2.0), "fractional value"),
    (lambda: solve_integer(master(), floor=NAN), "floor"),
    (lambda: solve_integer(master(), cost=lambda _: NAN), "cost must be a number"),
]

WRONG_TYPES = [
    (lambda: Row(lower="1"), "must be a number"),
    (lambda: Column("1", {0: 1}), "a number as its cost"),
    (lambda: Column(1, [1, 0]), "a dict from row numbers"),
    (lambda: Column(1, {0.5: 1}), "a dict from row numbers"),
    (lambda: Column(1, {0: 1}, data=[1]), "data must be hashable"),
    (lambda: Cut({0: 1}), "must be a function"),
    (lambda: Master([(1, 2)]), "must be a Row"),
    (lambda: master([{0: 1}]), "must be a Column"),
    (lambda: Settings(integral="no"), "True or False"),
    (lambda: Clock(None), "must be a number"),
    (lambda: Priced(TRIANGLE[0]), "must be a list"),
    (lambda: Priced([None]), "must be a Column"),
    (lambda: Priced([], 3.5), "True or False"),
    (lambda: priced_by(lambda _: TRIANGLE), "must return Priced"),
    (lambda: priced_by(lambda _: None), "must return Priced"),
    (lambda: generate(master(), nothing), "pricers must be a list"),
    (lambda: generate([Row()], [nothing]), "type Master"),
    (lambda: generate(master(), [nothing], {"gap": 0.1}), "type Settings"),
    (lambda: generate(master(), [nothing], clock=5), "type Clock"),
    (lambda: tree(incumbent=5), "type Incumbent"),
    (lambda: tree(on_node=[]), "must be a function"),
    (lambda: tree(lambda _: True), "children from the rule"),
    (lambda: tree(lambda _: [Cut(len), Cut(len)]), "decisions of a child"),
    (lambda: tree(lambda _: [[Row(upper=1)]]), "must be a Cut"),
    (lambda: tree(lambda _: [[Silent()]]), "True or False"),
    (lambda: tree(on_sum(lambda _: None)), "must return a number"),
    (lambda: tree(separators=[lambda _: None]), "cuts from the separator"),
    (lambda: tree(separators=[lambda _: [Row(lower=2)]]), "must be a Cut"),
    (lambda: dive(master(), [nothing], None, WHOLE, Incumbent(), Clock()), "solution to dive from"),
]


@pytest.mark.parametrize(("call", "message"), WRONG_VALUES)
def test_a_value_that_makes_no_sense_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(("call", "message"), WRONG_TYPES)
def test_a_thing_of_the_wrong_type_is_refused(call, message):
    with pytest.raises(TypeError, match=message):
        call()


def test_a_column_keeps_its_entries_when_their_dict_is_filled_anew():
    entries = {0: 1}
    column = Column(1, entries)
    entries.clear()
    assert column.entries == {0: 1}


def test_a_pricer_may_yield_its_columns():
    assert generate(master([]), [lambda _: Priced(iter(TRIANGLE), exact=True)]).bound == 1.5
