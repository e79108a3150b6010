"""What a column holds, told from its heading: the words that matter, the words that do not, and a unit."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.readers.table import Table
from wavecol.instances.units import length_unit, rate_unit

ENDS = "source", "target"
LINK_ROLES = *ENDS, "km", "fibres", "one_way"
DEMAND_ROLES = *ENDS, "count", "volume", "size"
NODE_ROLES = "id", "lon", "lat", "x", "y", "converter"


class _Vocabulary(NamedTuple):
    """A heading has a role if it is made of its words. One with a ``sure`` word wins over one that has ``likely``."""

    sure: str
    likely: str = ""
    fillers: str = ""


_PLACE = "node site city name id end point endpoint location loc pop office station roadm code vertex"
_AMOUNT = "no nb nr num number of total required requested needed offered in the per"
_ROLES = {
    "source": _Vocabulary("source src from origin", "start ingress originating orig a 1 u", _PLACE),
    "target": _Vocabulary(
        "target dst dest to destination", "end endnode endsite egress sink terminating tgt b z 2 v", _PLACE
    ),
    "km": _Vocabulary("length distance dist", "len", "fibre fiber link span route cable total physical in of the"),
    "fibres": _Vocabulary("fibres fibers", "fibrepairs fiberpairs fibrecount fibercount", f"{_AMOUNT} pairs count"),
    "one_way": _Vocabulary("oneway", "unidirectional directed", "is"),
    "count": _Vocabulary(
        "count requests lightpaths connections channels",
        "qty quantity wavelengths lambdas waves circuits lightpath wavelength channel request connection",
        f"{_AMOUNT} count",
    ),
    "volume": _Vocabulary(
        "volume traffic demand bandwidth value",
        "bw rate bitrate datarate throughput load capacity",
        f"{_AMOUNT} traffic demand path peak service client",
    ),
    "size": _Vocabulary("size"),
    "id": _Vocabulary("id node name site", "city label location pop code", "node site"),
    "lon": _Vocabulary("lon long lng longitude", "", "deg degrees decimal dd in e east gps wgs 84 node site"),
    "lat": _Vocabulary("lat latitude", "", "deg degrees decimal dd in n north gps wgs 84 node site"),
    "x": _Vocabulary("x", "", "coord coordinate pos position deg degrees in"),
    "y": _Vocabulary("y", "", "coord coordinate pos position deg degrees in"),
    "converter": _Vocabulary("converter", "converters conversion", "has is wavelength"),
}
_NUMERIC = "km", "fibres", "count", "volume", "size", "lon", "lat", "x", "y"
_LABELS = {"id", "ref", "index", "row", "priority", "year", "date", "code", "class", "type", "name", "unnamed"}
_RATE_SPELLING = re.compile(r"\b([kmgt]?)b(?:its?)?\s*(?:/|per)\s*s(?:ec)?\b", re.IGNORECASE)
_GLUED_UNIT = re.compile(r"(.{4,}?)(?:in)?(km|[kmgt]bps|[kmgt]b(?:it)?s|miles|met(?:re|er)s)")
_GLUED_PLACE = re.compile(r"(node|site|end)([abz])|(source|target|from|to|src|dst|dest|[abz])(node|site|end|id)")


class Columns(NamedTuple):
    """By role, a column's index and the unit in its heading; and the columns that have no role."""

    at: dict[str, int]
    units: dict[str, str | None]
    unread: list[int]


def plain(heading: str) -> str:
    """A heading without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", heading.casefold())


@lru_cache(maxsize=4096)
def words_of(heading: str) -> tuple[str, ...]:
    """
    >>> words_of("FibreLength (km)"), words_of("Traffic, Gbit/s"), words_of("NODEA")
    (('fibre', 'length', 'km'), ('traffic', 'gbps'), ('node', 'a'))
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", _RATE_SPELLING.sub(r"\1bps", heading[:100].replace("_", " ")))
    words: list[str] = []
    for word in re.findall(r"[^\W\d_]+|\d+", spaced.casefold()):
        glued = _GLUED_PLACE.fullmatch(word) or (None if length_unit(word) else _GLUED_UNIT.fullmatch(word))
        words += filter(None, glued.groups()) if glued else [word]
    return tuple(words)


def unit_in(heading: str, role: str) -> str | None:
    parse = rate_unit if role in ("volume", "size") else length_unit if role in ("km", "x", "y") else None
    return None if parse is None else next(filter(None, map(parse, words_of(heading))), None)


@lru_cache(maxsize=4096)
def fit(heading: str, role: str) -> int:
    """How well a heading says that role: 0 not at all, and then the more the better."""
    sure, likely, fillers = (part.split() for part in _ROLES[role])
    unit = unit_in(heading, role)
    words = [word for word in words_of(heading) if not (unit and unit_in(word, role))]
    if role in ("km", "volume"):  # a year, as in "Traffic 2027"
        words = [word for word in words if not re.fullmatch(r"20\d\d", word)]
    core = "".join(word for word in words if word not in fillers) or "".join(words[-1:])
    if "".join(words) in sure or (unit and not words and role in ("km", "volume") and len(plain(heading)) > 1):
        return 4 + (role != "km" or unit in (None, "km"))
    if core in sure and not (role == "volume" and {"no", "nr", "number"} & set(words)):
        return 3
    if role in ENDS and core in likely and len(core) == 1:
        return 2 * (len(words) > 1 or core in "uv")  # "Node A", but not the node A
    if role == "count" and words in (["wavelength"], ["channel"], ["request"], ["connection"], ["lightpath"]):
        return 0  # which one, not how many
    if role == "count" and words[-1:] in (["no"], ["nr"], ["number"]) and len(words) > 1:
        return 0
    only_unit = role in ("km", "volume") and unit is not None and bool(words) and set(words) <= set(fillers)
    return 2 * (core in likely or "".join(words) in likely or only_unit)


def _suggestion(heading: str, roles: Collection[str]) -> tuple[str, str] | None:
    """The role and the word of which a heading may be a misspelling."""
    known = {word: role for role in roles for word in _ROLES[role].sure.split()}
    for attempt in (plain(heading)[:100], *words_of(heading)[:1]):
        if close := get_close_matches(attempt, known, n=1, cutoff=0.76):
            return known[close[0]], close[0]
    return None


def has_role(cells: Sequence[str], role: str, parsed: ParsedFile) -> bool:
    named = parsed.named("headings", role, cells)
    return named >= 0 if named is not None else any(fit(cell, role) for cell in cells[:200] if cell)


def names_ends(cells: list[str], parsed: ParsedFile) -> bool:
    """Whether a row is a header with both ends. One may be misspelt, so that it is reported as such."""
    missing = [end for end in ENDS if not has_role(cells, end, parsed)]
    if len(missing) == 1 and sum(map(bool, cells)) > 1:
        return any(len(words_of(cell)) == 1 and _suggestion(cell, missing) for cell in cells[:50])
    return not missing


def find_columns(table: Table, roles: Sequence[str]) -> Columns:
    """The user's word comes first. Two equal candidates are refused, and so is a misspelling of a missing role."""
    parsed, headings = table.parsed, table.headings
    named = {role: index for role in roles if (index := parsed.named("headings", role, headings)) is not None}
    at = {role: index for role, index in named.items() if index >= 0}
    for role in roles:
        if role not in named and (index := _best(table, role, at.values())) is not None:
            at[role] = index
    unread = [index for index, heading in enumerate(headings) if plain(heading) and index not in at.values()]
    missing = [role for role in roles if role not in at and role not in named]
    if at.keys() & {"count", "volume"}:
        missing = [role for role in missing if role not in ("count", "volume")]
    for index in unread:
        if (close := _suggestion(headings[index], missing)) and _could_hold(table, index, close[0]):
            role, heading = close[0], headings[index]
            advice = f'Say --heading "{role}={heading}" to read it, or --heading {role}= to pass it over'
            raise parsed.error(table.line, f'unknown column "{heading}"; did you mean "{close[1]}"? {advice}')
    for end in ENDS:
        if end in roles and end not in at:
            raise parsed.error(table.line, f"no column gives the {end}; name it with --heading {end}=HEADING")
    table.numeric = [index for role, index in at.items() if role in _NUMERIC]
    return Columns(at, {role: unit_in(headings[index], role) for role, index in at.items()}, unread)


def note_unread(table: Table, unread: Sequence[int]) -> None:
    if unread:
        listed = ", ".join(f'"{table.headings[index]}"' for index in sorted(unread))
        table.parsed.assumed.append(f"the column(s) {listed} are not read")


def may_be_amount(table: Table, index: int) -> bool:
    """Whether a column holds numbers that are not just labels."""
    words = set(words_of(table.headings[index]))
    return table.holds_numbers(index) and not words & _LABELS and not _numbers_the_rows(table, index)


def _numbers_the_rows(table: Table, index: int) -> bool:
    """A first column that runs 1, 2, 3 is no amount, even under the heading "Demand"."""
    cells = [cell for cell in table.sample(index) if cell.isdecimal()]
    runs = ([str(number) for number in range(start, start + len(cells))] for start in (0, 1))
    return not any(table.headings[:index]) and len(cells) > 1 and cells in runs


def _best(table: Table, role: str, taken: Collection[int]) -> int | None:
    fits = {index: fit(heading, role) for index, heading in enumerate(table.headings) if index not in taken and heading}
    found = [index for index, score in fits.items() if score]
    found = [i for i in found if not (plain(table.headings[i]) == "demand" and _numbers_the_rows(table, i))]
    if role in _NUMERIC:  # a column "Demand" may hold names, such as D1
        numeric = [index for index in found if table.holds_numbers(index)]
        labels = ("demand", "traffic", "value")
        found = numeric or [i for i in found if fits[i] > 3 and plain(table.headings[i]) not in labels]
    best = [index for index in found if fits[index] == max(fits[other] for other in found)]
    if role == "volume":  # rates, counts and years are too alike for one to win by its wording
        best = [index for index in found if fits[index] > 2 or unit_in(table.headings[index], role)] or found
    if len(best) > 1 and role != "id":
        first, second = (table.headings[index] for index in best[:2])
        advice = f'choose with --heading "{role}={first}"'
        raise table.parsed.error(table.line, f'the columns "{first}" and "{second}" both give the {role}; {advice}')
    return best[0] if best else None


def _could_hold(table: Table, index: int, role: str) -> bool:
    if role in _NUMERIC:
        return may_be_amount(table, index) and len(words_of(table.headings[index])) <= 1 + (role == "km")
    return role in (*ENDS, "id") or table.holds_truths(index)
