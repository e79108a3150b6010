"""The search for the most traffic that chooses which requests to carry, and ejects until those all have a place.

It starts with the requests that the relaxation accepts. Whenever all have a place it admits one more, of a high merit:
that is its worth over the price of its cheapest way. If they do not settle, it refuses those that have grown the
heaviest for their worth and their merit.
"""

from collections.abc import Iterator

import numpy as np

from wavecol.models.optical.placement.episodes import Episodes
from wavecol.models.optical.placement.partial_plan import BATCH
from wavecol.pricing.compiler import Ints
from wavecol.pricing.graph import ranks

_PATIENCE = 8  # batches, before some are refused
_LEAST_PRICE = 0.05  # of the mean, so that no way is free
_NOISE, _TIRING = 0.1, 0.8  # the spread of a merit at each admission, and its factor for each earlier one
_LOYALTY = 4  # the power of the merit that speaks against a refusal


def select(episodes: Episodes, accepted: Ints) -> Iterator[None]:
    """It yields after each batch. ``accepted`` has the first choice, by pair."""
    problem, run = episodes.problem, episodes.run
    plan, gained = None, np.zeros(problem.pairs)
    while True:
        partial, least = episodes.begin(plan, problem.count, problem.useful_wavelengths)
        requests, base, pair = partial.requests, episodes.schedule.first_weight * least, partial.requests.pair
        price = np.full(problem.pairs, np.inf)
        np.minimum.at(price, partial.ways.pair, episodes.costs(partial.ways, episodes.prices + _LEAST_PRICE))
        merit, admissions, stalled = requests.worth / price[pair], np.zeros(len(pair)), 0
        partial.refuse(np.flatnonzero(ranks(pair) >= accepted[pair]))
        partial.weigh(base + gained[pair])
        partial.fill(np.where(partial.refused, -np.inf, least), run.clock)
        for batch in range(1, 1 + episodes.length):
            left, stalled = BATCH, stalled + 1
            while left and not run.done:
                left -= episodes.move(partial, left)
                if not partial.waiting:
                    if not partial.refused.any():
                        return
                    appeal = merit * _TIRING**admissions * run.rng.lognormal(0, _NOISE, len(pair))
                    partial.refuse(chosen := np.array([np.where(partial.refused, appeal, -1).argmax()]), False)
                    admissions[chosen], stalled = admissions[chosen] + 1, 0
            if stalled >= _PATIENCE:
                trouble = ~partial.refused * (requests.weight - base) / (requests.worth * merit**_LOYALTY)
                partial.refuse(np.argsort(-trouble)[: 1 + partial.waiting // 10])
                stalled = 0
            episodes.fade(partial, base, batch)
            yield
        gained = np.bincount(pair, requests.weight - base, problem.pairs) / problem.count
        partial.fill(merit, run.clock)
        accepted = np.bincount(pair[~partial.refused], minlength=problem.pairs)
        run.offer(problem.packed(plan := partial.plan()))
