"""From inputs and sweeps to the list of runs."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from wavecol.batching.manifest import Entry, is_manifest, read_manifest
from wavecol.batching.sweeps import SWEPT, split_list, whole_numbers
from wavecol.instances import InputError
from wavecol.instances.errors import unknown
from wavecol.instances.files import Content, PathLike, protect_inputs, read_bytes
from wavecol.instances.reading import FILE_OPTIONS, OPTIONS, files_among, make_reading
from wavecol.instances.storage import is_name
from wavecol.models import PROBLEMS
from wavecol.models.core.choice import make_options
from wavecol.models.core.options import Options
from wavecol.models.core.table import find_problem

FORMAT = "wavecol-batch/1"
FILES = "source", *FILE_OPTIONS, "start"
_ENDINGS = {".json", ".txt", ".xml", ".gml", ".graphml", ".n2p", ".csv", ".tsv", ".net", ".col", ".pcp"}
_ENDINGS |= {".xlsx", ".xls", ".edgelist", ".edges"}


class HardLimits(NamedTuple):
    """The time and the memory at which a run's process is killed."""

    seconds: float | None
    megabytes: float | None


@dataclass(frozen=True)
class Job:
    """One run. ``arguments`` has its ``source``, and the keywords of `read` and `solve`."""

    name: str
    arguments: Mapping[str, Any]
    key: str = ""

    def loaded(self) -> "Job":
        """The job with its files read, and a key from their content and from every option that is not the default."""
        arguments, described = dict(self.arguments), dict(self.arguments)
        for role in ("source", *files_among(arguments), "start"):
            if (path := arguments.get(role)) and (role != "source" or not is_name(path)):
                arguments[role] = Content(str(path), read_bytes(path))
                described[role] = hashlib.sha256(arguments[role].data).hexdigest()
        defaults = asdict(Options()) | {"method": "auto", "symmetric": False}
        chosen = {name: _canonical(value) for name, value in described.items() if value != defaults.get(name)}
        digest = hashlib.sha256(json.dumps(chosen, sort_keys=True, default=str).encode()).hexdigest()
        return replace(self, arguments=arguments, key=f"{FORMAT}:{digest}")


def expand(inputs: PathLike | Iterable[PathLike], output: PathLike, options: Mapping[str, Any]) -> list[Job]:
    paths = [inputs] if isinstance(inputs, str | os.PathLike) else list(inputs)
    entries = [entry for path in dict.fromkeys(map(str, paths)) for entry in _entries(path, Path(output), options)]
    if not entries:
        raise InputError("there is no instance to solve in " + (", ".join(map(str, paths)) or "an empty list"))
    jobs = []
    for name, entry in zip(_names(entries), entries, strict=True):
        given = {
            key: value
            for key, value in {**options, **entry.arguments}.items()
            if value is not None or key == "time_limit"
        }
        sweeps = {key: _values(key, given[key]) for key in SWEPT if key in given}
        for values in product(*sweeps.values()):
            point = dict(zip(sweeps, values, strict=True))
            suffix = "".join(SWEPT[key].format(value) for key, value in point.items() if len(sweeps[key]) > 1)
            jobs.append(Job(name + suffix, _with_canonical_reading(given | point)))
            _require_valid(jobs[-1].arguments)
    for name, count in Counter(job.name.casefold() for job in jobs).items():
        if count > 1:
            raise InputError(f"{count} runs would write {name}.json; tell them apart in a manifest's name column")
    outputs = [Path(output) / name for name in ("summary.csv", *(f"{job.name}.json" for job in jobs))]
    protect_inputs(outputs, {*map(str, paths), *(job.arguments.get(role) for job in jobs for role in FILES)})
    return jobs


def _entries(path: str, output: Path, options: Mapping[str, Any]) -> Iterator[Entry]:
    if not Path(path).is_dir():
        yield from read_manifest(path) if is_manifest(path) else [Entry(None, {"source": path})]
        return
    if Path(path).resolve() == output.resolve():
        raise InputError(f"{output}: the results would mix with the instances; choose another folder")
    files = sorted(file for file in Path(path).iterdir() if file.is_file() and not file.name.startswith((".", "~$")))
    shared = {Path(options[role]).resolve() for role in FILES if options.get(role)}
    for file in files:
        prose = file.stem.upper() in ("README", "LICENSE", "LICENCE", "SOURCE")
        if file.suffix.lower() in _ENDINGS and not prose and file.resolve() not in shared and not is_manifest(file):
            traffics = [each for each in files if each.suffix == ".trf" and each.name.startswith(f"{file.stem}.")]
            if file.suffix == ".net" and traffics and not options.get("traffic"):
                yield from (Entry(each.stem, {"source": str(file), "traffic": str(each)}) for each in traffics)
            else:
                yield Entry(None, {"source": str(file)})


def _names(entries: list[Entry]) -> list[str]:
    """A file's stem. Where two have the same, the traffic's stem, the ending or the folder tells them apart."""

    def candidates(entry: Entry) -> list[str]:
        source, traffic = Path(entry.arguments["source"]), entry.arguments.get("traffic")
        stem = entry.name or source.stem
        others = [Path(traffic).stem if traffic else "", source.suffix[1:], source.resolve().parent.name]
        return [stem, *(f"{stem}-{other}" if other and not entry.name else stem for other in others)]

    choices = [candidates(entry) for entry in entries]
    counts = [Counter(name.casefold() for name in level) for level in zip(*choices, strict=True)]
    return [
        next((n for n, count in zip(names, counts, strict=True) if count[n.casefold()] == 1), names[0])
        for names in choices
    ]


def _with_canonical_reading(arguments: dict[str, Any]) -> dict[str, Any]:
    """The options of reading are checked before any run, and each way to write one gives the same key."""
    reading = {name: value for name, value in arguments.items() if name in OPTIONS and name not in FILE_OPTIONS}
    return {name: value for name, value in arguments.items() if name not in reading} | make_reading(reading).given()


def _values(name: str, given: Any) -> list[Any]:
    if isinstance(given, str):
        given = split_list(given) if name == "method" else whole_numbers(given)
    values = list(dict.fromkeys(given)) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not values:
        raise InputError(f"{name}: the sweep is empty")
    return values


def _require_valid(arguments: Mapping[str, Any]) -> None:
    """What is wrong for every instance should stop the batch before it starts."""
    if "checkpoint" in arguments:
        raise InputError("checkpoint: a batch resumes from its folder, run by run")
    make_options({k: v for k, v in arguments.items() if k not in (*OPTIONS, *FILES, "problem", "method")})
    problems = [find_problem(arguments["problem"])] if "problem" in arguments else PROBLEMS.values()
    known = [name for each in problems for name in each.methods]
    if (method := arguments.get("method", "auto")) not in known:
        raise InputError(unknown("method", str(method), known))


def _canonical(value: Any) -> Any:
    """5 and 5.0 are the same option."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
