"""Whether a result's lightpaths are legal and serve the requests."""

from collections import Counter
from collections.abc import Iterator, Sequence

from wavecol.models.core.result import Lightpath, Result
from wavecol.models.optical.checker.lightpaths import clashes, lightpath_faults
from wavecol.models.optical.checker.rules import Rules


def plan_faults(rules: Rules, lightpaths: Sequence[Lightpath]) -> list[str]:
    """What is wrong with each lightpath or, if nothing is, with them together."""
    faults = [
        f"lightpaths[{index}], {lightpath.source} to {lightpath.target}: {fault}"
        for index, lightpath in enumerate(lightpaths)
        for fault in lightpath_faults(rules, lightpath)
    ]
    return faults or list(clashes(rules, lightpaths))


def service_faults(rules: Rules, result: Result, may_refuse: bool, value: int) -> Iterator[str]:
    """``value`` is the plan's objective."""
    served = Counter(rules.pair(path.source, path.target) for path in result.lightpaths)
    refused: Counter[tuple[str, str]] = Counter()
    for refusal in result.refused or ():
        refused[rules.pair(refusal.source, refusal.target)] += refusal.count
    for pair in rules.wanted | served | refused:
        wanted, carried, place = rules.wanted[pair], served[pair], f"{pair[0]} to {pair[1]}"
        if carried > wanted or (carried < wanted and not may_refuse):
            yield f"{place}: {carried} lightpath(s) for {wanted} request(s)"
        elif result.refused is not None and carried + refused[pair] != wanted:
            yield f"{place}: {carried} carried and {refused[pair]} refused do not add up to {wanted} request(s)"
    if value != result.objective:
        yield f"the objective is given as {result.objective}, but the plan's is {value}"


def wavelengths_used(lightpaths: Sequence[Lightpath]) -> int:
    return len(set().union(*(path.wavelengths for path in lightpaths)))
