"""What a column holds, told from its heading: the words that matter, the words that do not, and a unit."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from wavecol.instances.reading import ENDS
from wavecol.instances.units import length_unit, rate_unit

OF_LENGTHS = "km", "reach", "mode_reach"
OF_RATES = "volume", "mode_rate"

# How well a heading fits a role: as a bare letter, by a likely word, by a sure word among fillers, or by that alone.
POSSIBLE, LIKELY, SURE, EXACT = 1, 2, 3, 4


class _Vocabulary(NamedTuple):
    """A heading has a role if it is made of its words. One with a ``sure`` word wins over one that has ``likely``."""

    sure: str
    likely: str = ""
    fillers: str = ""


_PLACE = "node site city name id end point endpoint location loc pop office station roadm code vertex"
_AMOUNT = "no nb nr num number of total required requested needed offered in the per"
_WIDTH = f"{_AMOUNT} count width spacing bandwidth spectrum spectral channel slot min minimum size"
_FARTHEST = "maxreach maximumreach maxlength maximumlength maxdistance maximumdistance"
_ROLES = {
    "source": _Vocabulary("source src from origin", "start ingress originating orig a 1 u", _PLACE),
    "target": _Vocabulary(
        "target dst dest to destination", "end endnode endsite egress sink terminating tgt b z 2 v", _PLACE
    ),
    "km": _Vocabulary("length distance dist", "len", "fibre fiber link span route cable total physical in of the"),
    "fibres": _Vocabulary("fibres fibers", "fibrepairs fiberpairs fibrecount fibercount", f"{_AMOUNT} pairs count"),
    "one_way": _Vocabulary("oneway", "unidirectional directed", "is"),
    "risks": _Vocabulary("risks risk srlg srlgs srg srgs", "", "shared link group groups id ids name names s"),
    "unusable": _Vocabulary(
        "unusable",
        "unavailable blocked excluded forbidden",
        "wavelength wavelengths channel channels lambdas slots spectrum range ranges s",
    ),
    "protection": _Vocabulary("protection", "protected", "type kind scheme class level mode of"),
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
    "slots": _Vocabulary("slots frequencyslots", "ghz fs fsu fsus", _WIDTH),
    "reach": _Vocabulary("reach", _FARTHEST, "optical transmission route path limit in of the"),
    "mode": _Vocabulary(
        "name mode",
        "format modulation modulationformat type id transceiver transponder",
        "transceiver transponder mode",
    ),
    "mode_rate": _Vocabulary(
        "rate bitrate datarate linerate", "capacity speed throughput", "net line client data bit in per carrier"
    ),
    "mode_width": _Vocabulary("slots frequencyslots", "ghz fs fsu fsus m width spacing", _WIDTH),
    "mode_reach": _Vocabulary(
        "reach", "distance length range", "max maximum optical transmission transparent limit in of the"
    ),
    "id": _Vocabulary("id node name site", "city label location pop code", "node site"),
    "lon": _Vocabulary("lon long lng longitude", "", "deg degrees decimal dd in e east gps wgs 84 node site"),
    "lat": _Vocabulary("lat latitude", "", "deg degrees decimal dd in n north gps wgs 84 node site"),
    "x": _Vocabulary("x", "", "coord coordinate pos position deg degrees in"),
    "y": _Vocabulary("y", "", "coord coordinate pos position deg degrees in"),
    "converter": _Vocabulary("converter", "converters conversion", "has is wavelength"),
}
_RATE_SPELLING = re.compile(r"\b([kmgt]?)b(?:its?)?\s*(?:/|per)\s*s(?:ec)?\b", re.IGNORECASE)
_OF_A_SLOT = re.compile(r"12[.,]5\s*ghz", re.IGNORECASE)
_GLUED_UNIT = re.compile(r"(.{4,}?)(?:in)?(km|[kmgt]bps|[kmgt]b(?:it)?s|miles|met(?:re|er)s)")
_GLUED_PLACE = re.compile(r"(node|site|end)([abz])|(source|target|from|to|src|dst|dest|[abz])(node|site|end|id)")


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
    parse = rate_unit if role in (*OF_RATES, "size") else length_unit if role in (*OF_LENGTHS, "x", "y") else None
    return None if parse is None else next(filter(None, map(parse, words_of(heading))), None)


def width_unit_in(heading: str) -> str | None:
    """
    >>> [width_unit_in(heading) for heading in ("Slot width (GHz)", "12.5 GHz slots", "Width")]
    ['GHz', 'slots', None]
    """
    words = set(words_of(_OF_A_SLOT.sub(" slots ", heading)))
    return "GHz" if "ghz" in words else "slots" if words & {"slots", "fs", "fsu", "fsus", "m"} else None


def unit_in_prose(text: str, role: str) -> str | None:
    """The unit of a title or a comment, as in "lengths in metres" or "(Mb/s)", but not in "100 Gb/s plan"."""
    words = re.findall(r"(?:\bin |[(\[]|length_)([A-Za-z/]+)(?![\w'])", text, re.IGNORECASE)
    units = {unit_in(word, role) for word in words if len(word) > 1 or (word, role) == ("m", "km")} - {None}
    return units.pop() if len(units) == 1 else None


@lru_cache(maxsize=4096)
def fit(heading: str, role: str) -> int:
    """How well a heading says that role, or 0 if it does not.

    >>> [fit(heading, "source") for heading in ("From", "Source node", "Site A", "A", "Owner")]
    [5, 3, 2, 1, 0]
    """
    sure, likely, fillers = (part.split() for part in _ROLES[role])
    unit = unit_in(heading, role)
    if "slots" in sure:
        heading = _OF_A_SLOT.sub(" ", heading)
    words = [word for word in words_of(heading) if not (unit and unit_in(word, role))]
    if role in ("km", "volume"):  # a year, as in "Traffic 2027"
        words = [word for word in words if not re.fullmatch(r"20\d\d", word)]
    core = "".join(word for word in words if word not in fillers) or "".join(words[-1:])
    by_unit = role in ("km", "mode_reach", *OF_RATES)
    if "".join(words) in sure or (unit and not words and by_unit and len(plain(heading)) > 1):
        return EXACT if role == "km" and unit not in (None, "km") else EXACT + 1  # km win over miles beside them
    if core in sure and not (role == "volume" and {"no", "nr", "number"} & set(words)):
        return SURE
    if role in ENDS and core in likely and len(core) == 1:
        if len(words) > 1 or core in "uv":
            return LIKELY
        return POSSIBLE if core.isalpha() else 0  # a bare A may be a node
    if role == "count" and words in (["wavelength"], ["channel"], ["request"], ["connection"], ["lightpath"]):
        return 0  # which one, not how many
    if role == "count" and words[-1:] in (["no"], ["nr"], ["number"]) and len(words) > 1:
        return 0
    only_unit = by_unit and unit is not None and bool(words) and set(words) <= set(fillers)
    return LIKELY if core in likely or "".join(words) in likely or only_unit else 0


def suggestion(heading: str, roles: Collection[str]) -> tuple[str, str] | None:
    """The role and the word of which a heading may be a misspelling."""
    known = {word: role for role in roles for word in _ROLES[role].sure.split()}
    for attempt in (plain(heading)[:100], *words_of(heading)[:1]):
        if close := get_close_matches(attempt, known, n=1, cutoff=0.76):
            return known[close[0]], close[0]
    return None
