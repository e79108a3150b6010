"""What an instance and a result's options demand of a plan."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property
from operator import attrgetter

from wavecol.instances import Demand, Instance, Lightpath
from wavecol.models.core.result import Refusal
from wavecol.models.optical.checker.profiles import MEGABITS, Profile, in_metres, one_channel, profile_on
from wavecol.models.optical.options import RouteRules, channel_name

Pair = tuple[str, str]
Event = tuple[str, int | str]  # a single failure: ("link", its index), ("risk", its name) or ("node", its id)
Requests = Counter[tuple[Pair, str]]  # by their ends and their kind of protection
Request = tuple[str, str, Profile]  # its ends, as `Rules.pair` orders them, and what it takes
ByProtection = defaultdict[str, Counter[Request]]


class Rules:
    """The instance as the checker reads it, by name and in plain dictionaries.

    Attributes:
        wavelengths: The wavelengths or slots on a fibre; None if a plan may take as many as it needs.
        unit: The value of requests that adds 1 to an objective that is maximised.
    """

    def __init__(
        self, instance: Instance, options: RouteRules, wavelengths: int | None, maximise: bool = False
    ) -> None:
        self.instance, self.options, self.wavelengths, self.maximise = instance, options, wavelengths, maximise
        self.grid, self.channel = instance.spectrum, channel_name(instance)
        self.unit = 1 if self.grid is None else MEGABITS
        self.max_hops, self.max_conversions = options.max_hops, options.max_conversions
        self.max_metres = in_metres(options.reach)
        self._one_channel = one_channel(self.max_metres)
        self._profiles: dict[object, Profile] = {}
        self.node_failures = options.disjoint == "node"
        if self.grid is not None:
            self.converters = set[str]()
        elif options.converters is None:
            self.converters = {node.id for node in instance.nodes if node.converter}
        else:
            self.converters = set(instance.node_index if options.converters == "all" else options.converters)

        wanted: dict[Pair, int] = {}
        for demand in instance.demands:
            if demand.count:
                pair = self.pair(demand.source, demand.target)
                wanted[pair] = wanted.get(pair, 0) + int(demand.count)
        self.wanted = Counter(wanted)
        self.links_between: defaultdict[Pair, list[int]] = defaultdict(list)
        for index, link in enumerate(instance.links):
            if not link.one_way:
                self.links_between[link.target, link.source].append(index)
            if not (link.one_way and instance.symmetric):
                self.links_between[link.source, link.target].append(index)
        hops = [(*ends, link) for ends, links in self.links_between.items() for link in (None, *links)]
        self.hop_number = {hop: number for number, hop in enumerate(hops)}
        self.km = list(map(instance.km, instance.links))
        self.metres = [None if km is None else round(km * 1000) for km in self.km]
        self.unusable = {k: _merged(link.unusable) for k, link in enumerate(instance.links) if link.unusable}

    @cached_property
    def protected(self) -> bool:
        """Whether any request may need a backup."""
        kinds = set(map(attrgetter("protection"), self.instance.demands))
        return any((kind or self.options.protection or "none") != "none" for kind in kinds)

    @property
    def wavelengths_alike(self) -> bool:
        return not self.unusable and not self.instance.existing

    @cached_property
    def requests(self) -> Requests:
        requests: Requests = Counter()
        for demand in self.instance.demands:
            if demand.count:
                kind = self.options.protection_of(demand)
                requests[self.pair(demand.source, demand.target), kind] += int(demand.count)
        return requests

    @cached_property
    def asked(self) -> ByProtection:
        """The same requests, told apart by their profiles too."""
        asked: ByProtection = defaultdict(Counter)
        for number, demand in enumerate(self.instance.demands):
            if demand.count:
                requests = asked[self.options.protection_of(demand)]
                request = *self.pair(demand.source, demand.target), self.profile(number)
                requests[request] = requests.get(request, 0) + int(demand.count)
        return asked

    def request(self, item: Lightpath | Refusal) -> Request:
        return *self.pair(item.source, item.target), self.profile(item.demand)

    def profile(self, number: int | None) -> Profile:
        """That of a demand. Demands of the same sizes share one."""
        if self.grid is None or number is None:
            return self._one_channel
        demand = self.instance.demands[number]
        if (sizes := (demand.gbps, demand.slots, demand.reach)) not in self._profiles:
            self._profiles[sizes] = profile_on(self.grid, demand, self.max_metres)
        return self._profiles[sizes]

    def as_objective(self, value: int) -> float:
        """A sum of values, as a result states it."""
        return value / self.unit if value % self.unit else value // self.unit

    @cached_property
    def lengths_matter(self) -> bool:
        """Whether a route's length can bar it, or change its width."""
        if self.grid is None:
            return self.max_metres < math.inf
        profiles = {profile for requests in self.asked.values() for _, _, profile in requests}
        return any(profile.useful[0].reach < math.inf for profile in profiles)

    @cached_property
    def link_failures(self) -> list[frozenset[Event]]:
        """For each link, the failures that cut it."""
        return [
            frozenset([("link", index), *(("risk", risk) for risk in link.risks or ())])
            for index, link in enumerate(self.instance.links)
        ]

    def failures(self, nodes: Sequence[str], links: Sequence[int]) -> frozenset[Event]:
        """Those that hit a route. The failure of one of its own ends does not count."""
        passed = [("node", node) for node in nodes if node not in (nodes[0], nodes[-1])] if self.node_failures else []
        return frozenset[Event](passed).union(*(self.link_failures[link] for link in links))

    def in_words(self, failure: Event) -> str:
        kind, which = failure
        if isinstance(which, str):
            return f"the {kind} {which}"
        link = self.instance.links[which]
        return f"link {which} ({link.source} to {link.target})"

    def pair(self, source: str, target: str) -> Pair:
        """Two nodes, in an order that does not matter if the traffic is symmetric."""
        return (target, source) if self.instance.symmetric and target < source else (source, target)

    def same_pair(self, demand: Demand, item: Lightpath | Refusal) -> bool:
        ends = item.source, item.target
        return ends == (demand.source, demand.target) or self.pair(*ends) == self.pair(demand.source, demand.target)

    def fibres(self, links: list[int]) -> int:
        return sum(int(self.instance.links[link].fibres) for link in links)

    def first_unusable(self, link: int, block: range) -> int | None:
        barred = (max(a, block.start) for a, b in self.unusable.get(link, ()) if a < block.stop and block.start <= b)
        return next(barred, None)


def _merged(ranges: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """The same wavelengths, in ranges that do not overlap."""
    merged: list[tuple[int, int]] = []
    for first, last in sorted(ranges):
        if merged and first <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], int(last))
        else:
            merged.append((int(first), int(last)))
    return merged
