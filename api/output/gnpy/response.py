"""Whether GNPy has accepted each request as it was made. Its own exit status is 0 even if it blocks them all."""

from typing import Any

from wavecol.instances import InputError
from wavecol.instances.files import PathLike, read_text
from wavecol.instances.readers.gnpy import inner, without_modules
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.models.core.result import Verdict

_MERGED = " | "  # between the ids of like requests, which GNPy answers together


def check_gnpy_response(requests: PathLike, response: PathLike) -> Verdict:
    """Compare a file of requests with the JSON that ``gnpy-path-request -o`` wrote for it.

    A request is a fault if it is blocked or not answered, or if it has not got its route, its mode and its slots.
    """
    asked = _records(requests, "path-request")
    answers = {
        name: each for each in _records(response, "response") for name in str(each.get("response-id")).split(_MERGED)
    }
    faults = [
        f"request {name}, {request.get('source')} to {request.get('destination')}: {fault}"
        for request in asked
        if (fault := _fault(request, answers.get(name := str(request.get("request-id")))))
    ]
    accepted = f"GNPy accepts {len(asked) - len(faults):,} of {len(asked):,} requests, on their routes and slots"
    return Verdict(faults, [accepted])


def _records(path: PathLike, key: str) -> list[dict[str, Any]]:
    from wavecol.instances.documents import load  # pydantic is slow to import

    document = load(read_text(path), path)
    if not isinstance(document, dict) or key not in (parts := without_modules(document)):
        raise InputError(f'{path}: expected a file of GNPy with a list "{key}"')
    return ParsedFile(path).records(parts[key], key)


def _fault(request: dict[str, Any], answer: dict[str, Any] | None) -> str | None:
    if answer is None:
        return "it has no answer"
    if "no-path" in answer:
        return f"it is blocked: {inner(answer, 'no-path', 'no-path')}"
    steps = [inner(each, "path-route-object") for each in _listed(answer, "path-properties", "path-route-objects")]
    pinned = _listed(request, "explicit-route-objects", "route-object-include-exclude")
    passed = iter(_elements(steps))
    for uid in (request.get("source"), *_elements(pinned), request.get("destination")):
        if uid not in passed:  # which goes on from the last that was found
            return f'its route does not pass "{uid}"'
    signal = inner(request, "path-constraints", "te-bandwidth")
    mode = inner(signal, "trx_mode")
    if mode is not None and mode not in (inner(step, "transponder", "transponder-mode") for step in steps):
        return f'its mode is not "{mode}"'
    given = [(inner(slot, "N"), inner(slot, "M")) for step in steps for slot in _listed(step, "label-hop")]
    for n, m in ((inner(slot, "N"), inner(slot, "M")) for slot in _listed(signal, "effective-freq-slot")):
        if None not in (n, m) and (n, m) not in given:
            return f"it has not got the slot n = {n}, m = {m}"
    return None


def _listed(record: Any, *keys: str) -> list[Any]:
    return found if isinstance(found := inner(record, *keys), list) else []


def _elements(steps: list[Any]) -> list[Any]:
    return [uid for step in steps if (uid := inner(step, "num-unnum-hop", "node-id")) is not None]
