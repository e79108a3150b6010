"""What an instance and a result's options demand of a plan."""

from collections import Counter, defaultdict

from wavecol.instances import Instance
from wavecol.models.optical.options import RouteRules


class Rules:
    """The instance as the checker reads it, by name and in plain dictionaries."""

    def __init__(self, instance: Instance, options: RouteRules, wavelengths: int | None) -> None:
        self.instance, self.wavelengths = instance, wavelengths
        self.max_hops, self.max_conversions = options.max_hops, options.max_conversions
        self.max_metres = None if options.reach is None else round(options.reach * 1000)
        if options.converters is None:
            self.converters = {node.id for node in instance.nodes if node.converter}
        else:
            self.converters = set(instance.node_index if options.converters == "all" else options.converters)

        self.wanted: Counter[tuple[str, str]] = Counter()
        for demand in instance.demands:
            if demand.count:
                self.wanted[self.pair(demand.source, demand.target)] += int(demand.count)
        self.links_between: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
        for index, link in enumerate(instance.links):
            if not link.one_way:
                self.links_between[link.target, link.source].append(index)
            if not (link.one_way and instance.symmetric):
                self.links_between[link.source, link.target].append(index)
        hops = [(*ends, link) for ends, links in self.links_between.items() for link in (None, *links)]
        self.hop_number = {hop: number for number, hop in enumerate(hops)}
        lengths = map(instance.km, instance.links)
        self.metres = [None if km is None else round(km * 1000) for km in lengths]

    def pair(self, source: str, target: str) -> tuple[str, str]:
        """Two nodes, in an order that does not matter if the traffic is symmetric."""
        return (target, source) if self.instance.symmetric and target < source else (source, target)

    def fibres(self, links: list[int]) -> int:
        return sum(int(self.instance.links[link].fibres) for link in links)
