"""A limit on a route as rows of a SCIP model, which hold exactly although SCIP's tolerances are a millionth."""

import math
from collections.abc import Sequence
from typing import Any

from pyscipopt import quicksum

_BASE = 1_000
_PLAIN = 10_000  # a millionth of such a number, times a route's variables, is far below 1


def require_within(model: Any, usage: Sequence[int], flow: Sequence[Any], limit: int, taken: Any = 1) -> None:
    """sum(usage_a flow_a) <= limit * taken, for whole flows that are 0 unless ``taken`` is 1.

    A reach of 6,000 km is 6e6 metres, so in one row SCIP would pass a route that is a few metres too long. The sum is
    therefore written as in long addition: a row for each digit in base 1,000, with a whole carry to the next.
    """
    amounts = [min(amount, limit + 1) for amount in usage]
    if limit >= _PLAIN and (unit := math.gcd(*amounts)):
        amounts, limit = [amount // unit for amount in amounts], limit // unit
    carry: Any = 0
    while limit >= _PLAIN:
        last_digits = quicksum(amount % _BASE * x for amount, x in zip(amounts, flow, strict=True)) + carry
        carry = model.addVar(f"carry_{model.getNVars()}", "I", ub=len(flow) + 1)
        model.addCons(last_digits - _BASE * carry <= limit % _BASE * taken)
        amounts, limit = [amount // _BASE for amount in amounts], limit // _BASE
    model.addCons(quicksum(amount * x for amount, x in zip(amounts, flow, strict=True)) + carry <= limit * taken)
