"""Whether a result's lightpaths are legal and serve the requests."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import attrgetter

from wavecol.instances import Backup, Lightpath
from wavecol.models.core.result import Refusal, Result
from wavecol.models.optical.checker.existing import existing_faults
from wavecol.models.optical.checker.lightpaths import clashes, lightpath_faults
from wavecol.models.optical.checker.protection import joint_faults, kinds_of, served_requests
from wavecol.models.optical.checker.rules import ByProtection, Pair, Requests, Rules
from wavecol.models.optical.checker.spectrum import top, top_in_service


class Plan:
    """A result's lightpaths. They are ``plain`` if none of them is in service or protected."""

    def __init__(self, rules: Rules, lightpaths: Sequence[Lightpath]) -> None:
        self._rules, self._all = rules, lightpaths
        self.plain = not any(any(map(attrgetter(key), lightpaths)) for key in ("existing", "protection", "backup"))
        self.new = lightpaths if self.plain else list(self._numbered.values())

    @cached_property
    def _numbered(self) -> dict[int, Lightpath]:
        return {index: path for index, path in enumerate(self._all) if not path.existing}

    @cached_property
    def _kinds(self) -> dict[int, str]:
        return kinds_of(self._rules, self._numbered)

    @property
    def routes(self) -> Sequence[Lightpath | Backup]:
        """The new lightpaths and their backups."""
        return self.new if self.plain else [*self.new, *(path.backup for path in self.new if path.backup)]

    @cached_property
    def served(self) -> Requests:
        return served_requests(self._rules, self._numbered, self._kinds)

    @property
    def requests(self) -> ByProtection:
        """Those that it serves, told apart by their profiles too."""
        requests: ByProtection = defaultdict(Counter)
        for kind in set(self._kinds.values()):
            requests[kind].update(self._rules.request(self._all[k]) for k, its in self._kinds.items() if its == kind)
        return requests

    def faults(self) -> list[str]:
        """What is wrong with each lightpath or, if nothing is, with them together."""
        rules = self._rules
        numbered = enumerate(self._all) if self.plain else self._numbered.items()
        faults = [(index, fault) for index, path in numbered for fault in lightpath_faults(rules, path, path)]
        if self.plain and rules.wavelengths_alike and rules.grid is None:
            return self._placed(faults) or list(clashes(rules, self._all))
        for index, path in self._numbered.items():
            if path.backup is not None:
                faults += [(index, f"its backup: {fault}") for fault in lightpath_faults(rules, path, path.backup)]
            elif path.protection is not None:
                faults.append((index, f"its protection is {path.protection}, but it has no backup"))
        faults = faults or list(joint_faults(rules, self._numbered, self._kinds))
        return [*existing_faults(rules, self._all), *self._placed(faults)]

    def _placed(self, faults: list[tuple[int, str]]) -> list[str]:
        paths = self._all
        return [
            f"lightpaths[{index}], {paths[index].source} to {paths[index].target}: {fault}"
            for index, fault in sorted(faults, key=lambda each: each[0])
        ]

    def protection_faults(self) -> Iterator[str]:
        """Lightpaths with another kind of protection than their pair asks for."""
        rules = self._rules
        for (pair, kind), count in () if self.plain and not rules.protected else self.served.items():
            if count > (wanted := rules.requests[pair, kind]):
                what = "no backup" if kind == "none" else f"a {kind} backup"
                yield f"{pair[0]} to {pair[1]}: {count} lightpath(s) with {what} for {wanted} such request(s)"

    def demand_faults(self, refused: Sequence[Refusal] | None) -> Iterator[str]:
        """Lightpaths that name a demand which they do not serve, and refusals that name one which is served."""
        rules, demands = self._rules, self._rules.instance.demands
        mixed = rules.protected or not self.plain
        taken = [0] * len(demands)
        for index, path in enumerate(self._all):
            if (number := path.demand) is None or path.existing:
                continue
            if not 0 <= number < len(demands):
                yield f"lightpaths[{index}]: there is no demand {number}"
                continue
            demand = demands[number]
            taken[number] += 1
            if not rules.same_pair(demand, path):
                yield f"lightpaths[{index}]: its demand, {number}, is from {demand.source} to {demand.target}"
            elif mixed and (kind := rules.options.protection_of(demand)) != self._kinds[index]:
                yield f"lightpaths[{index}]: its demand, {number}, has the protection {kind}, not {self._kinds[index]}"
            elif taken[number] > demand.count:
                yield f"lightpaths[{index}]: its demand, {number}, has only {demand.count} request(s)"
        left: Counter[int] = Counter()
        for refusal in refused or ():
            if refusal.demand is not None:
                left[refusal.demand] += refusal.count
        for number, count in left.items():
            if taken[number] + count > (wanted := demands[number].count):
                yield f"demands[{number}]: {taken[number]} carried and {count} refused exceed its {wanted} request(s)"


def plan_faults(rules: Rules, lightpaths: Sequence[Lightpath]) -> list[str]:
    return Plan(rules, lightpaths).faults()


def service_faults(
    rules: Rules, result: Result, new: Sequence[Lightpath], may_refuse: bool, value: float
) -> Iterator[str]:
    """``new`` are the lightpaths that serve requests, and ``value`` is the plan's objective."""
    served = Counter(map(rules.pair, map(attrgetter("source"), new), map(attrgetter("target"), new)))
    refused: Counter[Pair] = Counter()
    for refusal in result.refused or ():
        refused[rules.pair(refusal.source, refusal.target)] += refusal.count
    for pair in {**rules.wanted, **served, **refused}:
        wanted, carried, left = rules.wanted.get(pair, 0), served.get(pair, 0), refused.get(pair, 0)
        if carried > wanted or (carried < wanted and not may_refuse):
            yield f"{pair[0]} to {pair[1]}: {carried} lightpath(s) for {wanted} request(s)"
        elif result.refused is not None and carried + left != wanted:
            yield f"{pair[0]} to {pair[1]}: {carried} carried and {left} refused do not add up to {wanted} request(s)"
    if value != result.objective:
        yield f"the objective is given as {result.objective}, but the plan's is {value}"


def spectrum_needed(rules: Rules, plan: Plan) -> int:
    """The highest wavelength or slot in use plus one, with the lightpaths in service."""
    return max(top_in_service(rules), top(plan.routes))


def wavelengths_used(routes: Sequence[Lightpath | Backup]) -> int:
    return len(set().union(*(route.wavelengths for route in routes)))
