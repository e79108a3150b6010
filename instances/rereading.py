"""Reading an instance again as a result remembers it, though its files may have moved since."""

import os
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any

from wavecol.instances.errors import InputError
from wavecol.instances.files import PathLike
from wavecol.instances.instance import Instance
from wavecol.instances.reading import Reading, files_among
from wavecol.instances.storage import read


def read_again(
    source: PathLike, given: Mapping[str, Any], remembered: Reading, digest: str | None, result_file: PathLike
) -> Instance:
    """The options that are given win over those remembered. Of several files that may be meant, the digest decides.

    The last try leaves the remembered options out: the source may be a converted copy, which needs none.
    """
    roles = [role for role in files_among(remembered.given()) if role not in given]
    places = {role: _places(getattr(remembered, role), remembered, source, result_file) for role in roles}
    tries = [
        {**remembered.given(), **dict(zip(roles, paths, strict=True)), **given} for paths in product(*places.values())
    ]
    if remembered.traffic is None and "traffic" not in given and (remembered.nodes or remembered.symmetric):
        # With these options wavecol 0.1.0 merged an instance's repeated demands, as a file of traffic's are merged.
        tries += [options | {"traffic": source} for options in tries]
    outcomes: list[Instance | InputError] = []
    for options in tries if given in tries else [*tries, given]:
        try:
            outcomes.append(instance := read(source, **options))
        except InputError as error:
            outcomes.append(error)
        else:
            if digest in (None, instance.digest):
                return instance
    for role in roles:
        if not places[role]:
            flag = f"--{role.replace('_', '-')}"
            lost = f"it was solved with {flag} {getattr(remembered, role)}, which is not to be found"
            raise InputError(f"{result_file}: {lost}; say where it is with {flag}")
    # Another file of traffic may have no use for the remembered line rate.
    for outcome in outcomes if "traffic" in given else outcomes[:1]:
        if isinstance(outcome, Instance):
            return outcome
    raise InputError(str(outcomes[0]))


def remembered_files(remembered: Reading, source: PathLike | None, result_file: PathLike) -> Iterator[Path]:
    """Every file that may be one of a result's inputs."""
    for path in filter(None, (remembered.source, *files_among(remembered.given()).values())):
        yield from _places(path, remembered, source, result_file)


def _places(path: str, remembered: Reading, source: PathLike | None, result_file: PathLike) -> list[Path]:
    """Where it lay from the network; where it lay from a folder in which the solve may have run; or just nearby."""
    folder = Path(result_file).absolute().parent
    places = [start / path for start in (Path(), folder, *folder.parents)]
    places.append(folder / Path(path).name)
    if source is not None:
        if remembered.source is not None:
            places.insert(0, Path(source).parent / os.path.relpath(path, Path(remembered.source).parent))
        places.append(Path(source).parent / Path(path).name)
    found: dict[Path, Path] = {}
    for place in places:
        if os.access(place, os.R_OK) and place.is_file():
            found.setdefault(place.resolve(), place)
    return list(found.values())
