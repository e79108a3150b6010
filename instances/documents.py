"""Versioned JSON documents, to and from dataclasses."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, TypeVar, get_args, get_type_hints

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from wavecol.instances.errors import InputError, unknown
from wavecol.instances.files import PathLike

T = TypeVar("T")


def parse(text: str, path: PathLike, kind: type[T], tag: str) -> T:
    return build(load(text, path), path, kind, tag)


def build(document: Any, path: PathLike, kind: type[T], tag: str) -> T:
    """Build a dataclass from a document whose ``format`` is ``tag``. Unknown keys are refused."""
    if not isinstance(document, dict) or "format" not in document:
        raise InputError(f'{path}: expected a JSON object with "format": "{tag}"')
    if (found := document.pop("format")) != tag:
        raise InputError(f'{path}: format: this release reads "{tag}" here, found {json.dumps(found)}')
    model: Any = kind
    try:
        # Strict validation takes objects for dataclasses only from JSON text.
        parsed: T = _adapter(model).validate_json(json.dumps([document]), strict=True)[0]
    except ValidationError as error:
        # A misspelt key is also a missing one; the misspelling is the cause.
        first = min(error.errors(), key=lambda details: details["type"] != "unexpected_keyword_argument")
        raise InputError(f"{path}: {_explain(first, kind)}") from None
    except RecursionError:
        raise InputError(f"{path}: the JSON is nested too deeply") from None
    return parsed


def render(document: dict[str, Any]) -> str:
    """JSON text with one line for each key, and one for each record of a list."""
    lines = []
    for key, value in document.items():
        if isinstance(value, list | tuple) and value:
            records = ",\n  ".join(map(_compact, value))
            lines.append(f' "{key}": [\n  {records}\n ]')
        else:
            lines.append(f' "{key}": {_compact(value)}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def members(record: Any) -> dict[str, Any]:
    """A dataclass's fields, less those that are None by default and still are."""
    return {
        field.name: value
        for field in fields(record)
        if (value := getattr(record, field.name)) is not None or field.default is not None
    }


def _plain(value: Any) -> Any:
    return members(value) if is_dataclass(value) else value.item()  # a numpy scalar


_compact = json.JSONEncoder(default=_plain, ensure_ascii=False, allow_nan=False).encode


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    """A plain dataclass takes its settings from an enclosing type, hence the list."""
    return TypeAdapter(list[kind], config=ConfigDict(extra="forbid", allow_inf_nan=False))


def load(text: str, path: PathLike) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, parse_float=_whole_if_possible)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{path}, {place}: not valid JSON: {error.msg.lower()}") from None
    except RecursionError:
        raise InputError(f"{path}: the JSON is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


def _whole_if_possible(text: str) -> float:
    """Spreadsheets and data frames write a count of 3 as 3.0."""
    value = float(text)
    return int(value) if value.is_integer() else value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f'the key "{repeated}" appears twice in {_excerpt(record)}')
    return record


def _explain(error: ErrorDetails, kind: type) -> str:
    steps = error["loc"][1:]
    if isinstance(cause := error.get("ctx", {}).get("error"), InputError):
        return _at(steps, str(cause))
    if error["type"] == "json_invalid":
        return "not valid JSON: it holds a broken \\u escape, or is nested too deeply"
    if error["type"] == "missing":
        return _at(steps[:-1], f'the key "{steps[-1]}" is missing')
    if error["type"] == "unexpected_keyword_argument":
        return _at(steps[:-1], unknown("key", str(steps[-1]), _keys(kind, steps[:-1])))
    if steps and steps[-1] in ("int", "float"):  # the member of a union that was tried
        steps = steps[:-1]
    expected = error["msg"].replace("Input should be", "expected").replace("a valid", "a JSON")
    return _at(steps, f"{expected}, found {_excerpt(error['input'])}")


def _at(steps: Sequence[str | int], cause: str) -> str:
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps).lstrip(".")
    return f"{place}: {cause}" if place else cause


def _keys(kind: Any, steps: Sequence[str | int]) -> Iterable[str]:
    """The keys of the record that the steps lead to."""
    for step in steps:
        if isinstance(step, str):
            hint = get_type_hints(kind)[step]
            kind = next(inner for inner in (hint, *get_args(hint)) if is_dataclass(inner))
    return [field.name for field in fields(kind)]


def _excerpt(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 60 else text[:57] + "..."
