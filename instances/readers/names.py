"""The names of nodes as people type them: in another case, with a slip, or by number."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches

from wavecol.instances.readers.parsed import ParsedFile, first_few

_NEAR_MISS = '"{}" and "{}" are different nodes, unless one is misspelt'
_MOST_COMPARED = 500  # looking for slips compares every name with every other


def folded(name: str) -> str:
    """What is the same in all spellings of one name. A data frame writes the node 7 as 7.0."""
    visible = "".join(letter for letter in name if unicodedata.category(letter) != "Cf")
    return re.sub(r"^(\d+)\.0$", r"\1", " ".join(visible.casefold().split()))


class NodeNames(dict[str, str | None]):
    """From what a file calls a node to its id, or None. Another spelling counts if it can mean only one node."""

    def __init__(self, network: ParsedFile) -> None:
        super().__init__(network.aliases | {node.id: node.id for node in network.nodes})
        self.respelt: dict[str, str] = {}
        self._folded: dict[str, str | None] = {}

    def __missing__(self, name: str) -> str | None:
        if not self._folded:
            for known, node in self.items():
                if self._folded.setdefault(folded(known), node) != node:
                    self._folded[folded(known)] = None
        if (node := self._folded.get(folded(name))) is not None:
            self[name] = self.respelt[name] = node
        return node


def note_respelt(parsed: ParsedFile, spellings: dict[str, str]) -> None:
    said = [f'"{other}" is taken for "{name}"' for other, name in spellings.items()]
    parsed.assumed += said[:5]
    if len(said) > 5:
        parsed.note(f"{len(said) - 5} more names are respelt")


def numbered_nodes(network: ParsedFile) -> list[str]:
    """The nodes for a file that knows them only by position. Where only links name them, numbers go in order."""
    ids = network.order or [node.id for node in network.nodes]
    numbers = all(name.isdecimal() and len(name) < 20 for name in ids)
    return sorted(ids, key=int) if numbers and network.format != "Net2Plan" else ids


def note_positions(parsed: ParsedFile, what: str, ids: list[str]) -> None:
    parsed.note(f"{what} the nodes in the order {first_few(ids, 4)}")


def unify_spellings(network: ParsedFile, declared: Iterable[str] = ()) -> None:
    """Where only links name the nodes, a slip makes a new one. Join other cases, and point out near misses."""
    if network.order is not None:
        return
    uses = Counter(end for link in network.links for end in (link.source, link.target))
    listed, groups = set(declared), defaultdict(list)
    for name in uses:
        groups[folded(name)].append(name)
    neighbours = {(link.source, link.target) for link in network.links} if len(groups) < len(uses) else set()
    spellings: dict[str, str] = {}
    for key, names in groups.items():
        if len(names) == 1 or len(listed.intersection(names)) > 1:
            continue
        if (len(key) == 1 and key.isalpha()) or any((a, b) in neighbours for a in names for b in names):
            network.note(f'"{names[0]}" and "{names[1]}" are different nodes')
            continue
        usual = max(names, key=lambda name: (name in listed, uses[name], name.istitle()))
        spellings |= {name: usual for name in names if name != usual}
    if spellings:
        note_respelt(network, spellings)
        network.nodes = [node for node in network.nodes if node.id not in spellings]
        network.aliases |= spellings
        _rename_ends(network, spellings)
    if not listed and len(uses) <= _MOST_COMPARED:
        _note_near_misses(network, Counter(end for link in network.links for end in (link.source, link.target)))


def _rename_ends(network: ParsedFile, spellings: dict[str, str]) -> None:
    links = [
        replace(link, source=spellings.get(link.source, link.source), target=spellings.get(link.target, link.target))
        for link in network.links
    ]
    # The slip may have hidden that each link is listed in both directions.
    if "links are two-way" in network.assumed:
        network.assumed[:] = [note for note in network.assumed if "two-way" not in note and "both ends" not in note]
        network.add_links(links, directed=None)
    else:
        network.links = links


def _note_near_misses(network: ParsedFile, uses: Counter[str]) -> None:
    """A name that is used once, and is nearly another. Names that differ in a number are a series, not a slip."""
    pairs: dict[frozenset[str], str] = {}
    for name in (name for name, count in uses.items() if count == 1 and len(name) > 3):
        digits = re.findall(r"\d+", name)
        others = {other.casefold(): other for other in uses if other != name and re.findall(r"\d+", other) == digits}
        for close in get_close_matches(name.casefold(), others, n=1, cutoff=0.78):
            pairs.setdefault(frozenset((name, others[close])), _NEAR_MISS.format(name, others[close]))
    bare: dict[str, str] = {}
    for name in uses:  # without accents and punctuation
        key = re.sub(r"[\W_](?!\d)", "", unicodedata.normalize("NFKD", name.casefold()))
        if (first := bare.setdefault(key, name)) != name and len(key) > 1:
            pairs.setdefault(frozenset((name, first)), _NEAR_MISS.format(name, first))
    network.assumed += list(pairs.values())[:5]
