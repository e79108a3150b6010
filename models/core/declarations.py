"""How an option is declared. The flags, the refusals, the manual's tables and the keywords all follow from this.

>>> @dataclass(frozen=True, kw_only=True)
... class Annealing(OptionGroup):
...     title = "Annealing"
...     sweeps: int = option(10, "N", "The passes over the requests.", whole_number(1))
>>> Annealing(sweeps=0)
Traceback (most recent call last):
wavecol.instances.errors.InputError: sweeps: expected a whole number of at least 1, found 0
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any, ClassVar, Literal, NamedTuple, Union, get_args, get_origin, get_type_hints

from wavecol.instances import InputError, Instance
from wavecol.instances.errors import unknown
from wavecol.instances.validation import number, whole

Check = Callable[[Any, str], Any]
"""Refuses a wrong value for the named option. It may return the value in its usual form."""


class Declaration(NamedTuple):
    """An option.

    Attributes:
        metavar: What stands for its value in the help; empty for a switch.
        short: A flag of one letter. The help lists such an option first.
        unless: Names a switch under which the option has no effect, and so is refused.
        in_file: What the instance says in the option's place.
    """

    default: Any
    metavar: str
    help: str
    check: Check
    short: str | None = None
    unless: str | None = None
    in_file: Callable[[Instance], Any] | None = None


class ValueType(NamedTuple):
    """How an option's value is written as text, after a flag or in a manifest. It follows from the annotation.

    Attributes:
        item: ``bool``, ``int``, ``float`` or ``str``.
        length: The number of items; None for a list of texts of any length.
        words: Texts that stand for themselves, such as ``all`` in place of a list.
    """

    item: type
    length: int | None = 1
    words: tuple[str, ...] = ()


def option(default: Any, metavar: str, help: str, check: Check, **more: Any) -> Any:
    """A field of an `OptionGroup`. ``more`` has the other attributes of a `Declaration`."""
    return field(default=default, metadata={"declaration": Declaration(default, metavar, help, check, **more)})


def switch(help: str, default: bool = False, **more: Any) -> Any:
    """An option that is on or off. ``help`` starts with a verb, and says what happens when it is on.

    One that is on by default has the flag ``--no-NAME``.
    """
    return option(default, "", help, partial(_on_or_off, default=default), **more)


@dataclass(frozen=True, kw_only=True)
class OptionGroup:
    """Options that belong together. Making one checks each value."""

    title: ClassVar[str] = ""

    def __post_init__(self) -> None:
        for name, declaration in self.declarations().items():
            value = getattr(self, name)
            if value is not declaration.default and (usual := declaration.check(value, name)) is not None:
                object.__setattr__(self, name, usual)

    @classmethod
    @cache
    def declarations(cls) -> dict[str, Declaration]:
        return {each.name: each.metadata["declaration"] for each in fields(cls)}

    @classmethod
    @cache
    def value_types(cls) -> dict[str, ValueType]:
        hints = get_type_hints(cls)
        return {name: _value_type(hints[name]) for name in cls.declarations()}


@dataclass(frozen=True, kw_only=True)
class Rules(OptionGroup):
    """A problem's own options. They say which plans are allowed, and so what a bound is a bound on."""

    def require_fit(self, instance: Instance) -> None:
        """Refuse rules that make no sense together, or for this instance."""

    def uses_lengths(self, instance: Instance) -> bool:
        """Whether the optimum depends on how long the links are."""
        return False

    def in_effect(self, instance: Instance) -> dict[str, Any]:
        """Each rule's value, whether it comes from the option or from the instance."""
        return {
            name: value if (value := getattr(self, name)) is not None or not each.in_file else each.in_file(instance)
            for name, each in self.declarations().items()
        }


def whole_number(least: int, most: float = 2**62) -> Check:
    return partial(whole, least=least, most=most)


def real_number(least: float, most: float = float("inf")) -> Check:
    return partial(number, least=least, most=most)


def one_of(*choices: str) -> Check:
    def check(value: object, name: str) -> None:
        if value not in choices:
            raise InputError(f"{name}: {unknown('kind', str(value), choices)}")

    return check


def _on_or_off(value: object, name: str, default: bool) -> bool:
    if value not in (True, False, None):
        raise InputError(f"{name}: expected True or False, found {value!r}")
    return default if value is None else bool(value)


def _value_type(hint: Any) -> ValueType:
    members = [m for m in (get_args(hint) if get_origin(hint) in (Union, UnionType) else [hint]) if m is not NoneType]
    words = tuple(word for member in members if get_origin(member) is Literal for word in get_args(member))
    for member in members:
        if get_origin(member) is tuple and ... not in get_args(member):
            return ValueType(get_args(member)[0], len(get_args(member)))
        if get_origin(member) in (Sequence, tuple):
            return ValueType(str, None, words)
    return ValueType(next((item for item in (str, float, int, bool) if item in members), str), 1, words)
