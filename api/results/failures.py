"""What each single failure does to a plan. It replays the plan's routes, and shares no logic with the solvers."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise

from wavecol.instances import Backup, InputError, Instance, Lightpath
from wavecol.instances.validation import MAX_COUNT, whole
from wavecol.models.core.result import Failure, Result
from wavecol.models.core.table import find_problem

_Channel = tuple[int, str | None, int]  # a link, the node that it leaves (None if two-way), and a wavelength
_Block = list[_Channel]  # what a route takes on one hop: one wavelength, or adjacent slots


@dataclass(frozen=True)
class Outage:
    """One failure, and the lightpaths that it hits, by their indices in the result.

    Attributes:
        name: The link's ends, or the name of the risk or the node.
        switched: Those that go on over their backups.
        lost: Those that have no backup, or whose backup is hit too or finds a channel taken.
        ending: Those that start or end at a node that fails. No plan can save them, so they do not count as lost.
        connections_lost: In a design or a topology, the connections that ride on a lost lightpath or change
            lightpaths at the failed node, less those that start or end there. ``traffic_lost`` is their size.
    """

    failure: Failure
    name: str
    switched: tuple[int, ...]
    lost: tuple[int, ...]
    ending: tuple[int, ...] = ()
    connections_lost: tuple[int, ...] | None = None
    traffic_lost: float | None = None

    @property
    def kind(self) -> str:
        return "link" if self.failure.link is not None else "risk" if self.failure.risk is not None else "node"


def failures(instance: Instance, result: Result) -> list[Outage]:
    """Fail each link, each risk and each node in turn. The plan may break its rules, as long as it lies on the links.

    A link fails in both directions. Working routes keep their channels when they are hit, and shared backups take
    what is left in the order of the lightpaths.

    >>> import wavecol
    >>> instance = wavecol.generate("ring", nodes=3)
    >>> [(each.kind, len(each.lost)) for each in failures(instance, wavecol.solve(instance, method="first-fit"))]
    [('link', 2), ('link', 2), ('link', 2), ('node', 0), ('node', 0), ('node', 0)]
    """
    if not find_problem(result.problem).on_fibres:
        raise InputError(f"a result of {result.problem} puts no lightpath on a link, so no failure can be tried")
    if result.digest not in (None, instance.digest) and result.digest != _without_risks(instance).digest:
        raise InputError(f"the result is for another instance ({result.instance}): the digests differ")
    if result.objective is None and not result.lightpaths:
        raise InputError("the result holds no plan")
    replay = _Replay(instance, result)
    return [replay.outage(*each) for each in replay.single_failures()]


def with_links(instance: Instance, result: Result) -> Result:
    """The result with a link named for every hop. Among parallel links it is the one whose cut `failures` counts."""
    if all(route.links is not None for path in result.lightpaths for route in (path, path.backup or path)):
        return result
    replay = _Replay(instance, result)
    return replace(result, lightpaths=tuple(map(replay.with_links, range(len(result.lightpaths)))))


def _without_risks(instance: Instance) -> Instance:
    """A plan that was made before the risks were known can still be tried against them."""
    return replace(instance, links=[replace(link, risks=None) for link in instance.links])


class _Replay:
    def __init__(self, instance: Instance, result: Result) -> None:
        self._instance, self._paths, self._connections = instance, result.lightpaths, result.connections
        self._links = instance.links if result.fibres is None else instance.candidates
        self._two_way = instance.symmetric and result.connections is None
        self._fibres = self._fibres_by_hop(result)
        self._held: Counter[_Channel] = Counter()
        self._working: dict[int, list[_Block]] = {}
        self._spare: dict[int, list[_Block]] = {}
        # A backup of no stated kind is tried as a shared one: if its channels are its own, it finds them free.
        self._shared = {index for index, path in enumerate(self._paths) if path.protection != "dedicated"}
        backups = {index: path.backup for index, path in enumerate(self._paths) if path.backup is not None}
        for named in (True, False):  # a hop that names no link takes what the others leave
            for index, route in _in_turn(dict(enumerate(self._paths))):
                if (route.links is not None) == named:
                    self._working[index] = self._lay(index, route, hold=True)
            for index, route in _in_turn(backups):
                if (None not in (self._paths[index].links, route.links)) == named:
                    self._spare[index] = self._lay(index, route, hold=index not in self._shared)

        self._crossing: defaultdict[int | str, set[int]] = defaultdict(set)  # by a link's index or a node's id
        for index, path in enumerate(self._paths):
            places: list[int | str] = [*path.nodes, *_links(self._working[index])]
            for place in places:
                self._crossing[place].add(index)
        self._riding: defaultdict[int, list[int]] = defaultdict(list)
        for number, connection in enumerate(self._connections or ()):
            for index in connection.lightpaths:
                self._riding[index].append(number)

    def _fibres_by_hop(self, result: Result) -> dict[tuple[str, str], dict[int, int]]:
        """From one node to the next, the fibres of each link. A design has those that it builds."""
        built = {(each.source, each.target, each.link): each.count for each in result.fibres or ()}
        fibres: defaultdict[tuple[str, str], dict[int, int]] = defaultdict(dict)
        for index, link in enumerate(self._links):
            for u, v in [(link.source, link.target), (link.target, link.source)][: 2 - link.one_way]:
                count = link.fibres if result.fibres is None else built.get((u, v, index), built.get((u, v, None)))
                if count:
                    fibres[u, v][index] = count
        return dict(fibres)

    def _lay(self, index: int, route: Lightpath | Backup, hold: bool) -> list[_Block]:
        path, hops = self._paths[index], list(pairwise(route.nodes))
        place = f"lightpaths[{index}], {path.source} to {path.target}" + ", its backup" * (route is not path)
        named: Sequence[int | None] = [None] * len(hops) if route.links is None else route.links
        if not hops or (hops[0][0], hops[-1][1]) != (path.source, path.target):
            raise InputError(f"{place}: its nodes do not lead from its source to its target")
        if not len(hops) == len(route.wavelengths) == len(named):
            raise InputError(f"{place}: it needs one wavelength, and one link if it names any, for each hop")
        if (route.slots is not None) != (self._instance.spectrum is not None):
            grid = "fixed" if self._instance.spectrum is None else "flexible"
            raise InputError(f"{place}: it has {'no ' * (route.slots is None)}slots, but the network has a {grid} grid")
        width = 1 if route.slots is None else route.slots
        whole(width, f"{place}, slots", 1, MAX_COUNT)
        own, blocks = _links(self._working.get(index, ())), []
        for (u, v), first, link in zip(hops, route.wavelengths, named, strict=True):
            fibres, side = self._fibres.get((u, v), {}), None if self._two_way else u
            choices = {k: [(k, side, w) for w in range(first, first + width)] for k in fibres if link in (None, k)}
            if not choices:
                raise InputError(f"{place}: {'no link' if link is None else f'no link {link}'} leads from {u} to {v}")
            best = min(choices, key=lambda k: (not self._has_room(choices[k], fibres[k]), k in own))
            blocks.append(choices[best])
            self._held.update(choices[best] if hold else ())
        return blocks

    def _has_room(self, block: _Block, fibres: int) -> bool:
        (link, _, first), (_, _, last) = block[0], block[-1]
        usable = all(last < low or high < first for low, high in self._links[link].unusable or ())
        return usable and max(map(self._held.__getitem__, block)) < fibres

    def with_links(self, index: int) -> Lightpath:
        path = self._paths[index]
        backup = path.backup and replace(path.backup, links=_links(self._spare[index]))
        return replace(path, links=_links(self._working[index]), backup=backup)

    def single_failures(self) -> Iterator[tuple[Failure, str, set[int]]]:
        """Each with its name and the links that it cuts."""
        risks: defaultdict[str, set[int]] = defaultdict(set)
        for index in sorted({index for links in self._fibres.values() for index in links}):
            link = self._links[index]
            yield Failure(link=index), f"{link.source} - {link.target}", {index}
            for risk in link.risks or ():
                risks[risk].add(index)
        yield from ((Failure(risk=risk), risk, links) for risk, links in risks.items())
        yield from ((Failure(node=node), node, set()) for node in self._instance.node_index)

    def outage(self, failure: Failure, name: str, cut: set[int]) -> Outage:
        places: Sequence[int | str] = [*cut] if failure.node is None else [failure.node]
        switched, lost, ending, taken = list[int](), list[int](), list[int](), Counter[_Channel]()
        for index in sorted(set[int]().union(*(self._crossing[place] for place in places))):
            if failure.node in (self._paths[index].source, self._paths[index].target):
                ending.append(index)
            else:
                (switched if self._switch(index, cut, failure.node, taken) else lost).append(index)
        outage = Outage(failure, name, tuple(switched), tuple(lost), tuple(ending))
        if (connections := self._connections) is None:
            return outage
        hit = sorted({number for index in (*lost, *ending) for number in self._riding[index]})
        dropped = tuple(n for n in hit if failure.node not in (connections[n].source, connections[n].target))
        return replace(outage, connections_lost=dropped, traffic_lost=sum(connections[n].size for n in dropped))

    def _switch(self, index: int, cut: set[int], node: str | None, taken: Counter[_Channel]) -> bool:
        """Whether its backup can carry it. ``taken`` has the channels of shared backups that are in use already."""
        backup, blocks = self._paths[index].backup, self._spare.get(index, [])
        if backup is None or node in backup.nodes or not cut.isdisjoint(_links(blocks)):
            return False
        own = Counter(chain.from_iterable(blocks) if index in self._shared else ())
        for hop, block in zip(pairwise(backup.nodes), blocks, strict=True):
            fibres = self._fibres[hop]
            if any(self._held[each] + taken[each] + own[each] > fibres[each[0]] for each in block):
                return False
        taken.update(own)
        return True


def _in_turn(routes: Mapping[int, Lightpath | Backup]) -> list[tuple[int, Lightpath | Backup]]:
    """Blocks choose among parallel links from the lowest up, which never strands one between links that are alike."""
    return sorted(routes.items(), key=lambda each: () if each[1].slots is None else tuple(each[1].wavelengths[:1]))


def _links(blocks: Sequence[_Block]) -> tuple[int, ...]:
    return tuple(block[0][0] for block in blocks)
