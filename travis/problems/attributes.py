"""Attributes of instances and sites, each declared once with `attribute`.

Validation, table columns, file lines, what a format loses, the clipboard, the window's fields, the
kernels' arrays and the rules in play all follow from the declaration.
"""

import dataclasses
import enum
import inspect
import types
import typing
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from operator import attrgetter
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, Number, exact, plain
from travis.core.options import truth
from travis.problems.rules import CORE, Rule

REQUIRED: Any = dataclasses.MISSING
"""The default of an attribute that has none."""


class Unit(enum.Enum):
    """What a number measures: it decides how a table's cell is read, and how kernels scale it."""

    NONE = enum.auto()
    MOMENT = enum.auto()  # a point in time, which a table may give by the clock
    DURATION = enum.auto()
    LOAD = enum.auto()
    LENGTH = enum.auto()


@dataclasses.dataclass(frozen=True, kw_only=True)
class Attribute:
    """One attribute. Its name and its kind come from the field that it is declared on."""

    name: str
    holder: str  # the name of the class that has it
    kind: type  # Decimal for any number, int, bool or str; object for what its owner handles itself
    optional: bool  # it may be None
    default: Any
    noun: str  # in a sentence: "the demand"
    help: str
    rule: Rule | None  # None if it only describes
    label: str  # as the title of a column or a field
    key: str  # in a Travis file
    headers: tuple[str, ...]  # what people call its column; an earlier word wins over a later one
    unit: Unit
    minimum: int
    maximum: int
    positive: bool  # 0 is not allowed
    infinite: bool  # inf is allowed, and means no limit
    inherited: bool  # None means that the instance's own value holds
    choices: tuple[str, ...]
    at_plant: bool  # the plant has one too
    in_use: Callable[[Any], bool] | None  # if not every value but the default brings in the rule

    @property
    def numeric(self) -> bool:
        return self.kind in (Decimal, int)

    @property
    def none_is_infinite(self) -> bool:
        """Whether 'no limit' is kept as None."""
        return self.optional and self.infinite and not self.inherited

    @property
    def is_later_rule(self) -> bool:
        """Whether the first release, and what was written for it, would overlook this attribute."""
        return self.rule is not None and self.rule.is_later

    def coerced(self, value: Any) -> Any:
        """The value as it is kept: a number exactly, and a truth value as a `bool`."""
        if value is None and self.optional:
            return None
        if self.kind is bool:
            return truth(value, self.noun)
        if not self.numeric:
            return value
        number = exact(value)
        return None if number == INF and self.none_is_infinite else number

    def allows(self, value: Any) -> bool:
        if self.choices:
            return isinstance(value, str) and value in self.choices
        if value is None or not self.numeric:
            return True
        if value == INF:
            return self.infinite
        if (self.kind is int and not isinstance(value, int)) or (self.positive and value == 0):
            return False
        return bool(self.minimum <= value <= self.maximum)

    def demand(self, value: Any) -> str:
        """What is allowed in place of this value: 'the lifespan must be between …, not -1'."""
        if self.choices:
            return f"{self.noun} must be one of {', '.join(self.choices)}, not '{value}'"
        span = "above 0 and at most" if self.positive else f"between {self.minimum:,} and"
        whole = "a whole number " if self.kind is int else ""
        endless = ", or inf" if self.infinite and not self.none_is_infinite else ""
        return f"{self.noun} must be {whole}{span} {self.maximum:,}{endless}, not {plain(value)}"

    def fault(self, value: Any) -> str | None:
        """What is wrong with this value, if anything, briefly enough for a list of faults."""
        if self.allows(value):
            return None
        if self.numeric and value < 0 == self.minimum:
            return f"{self.noun} is negative ({plain(value)})"
        if self.numeric and not -LARGEST <= value <= LARGEST:
            return f"{self.noun} is above the limit of {LARGEST:,}"
        return self.demand(value)

    def text(self, value: Any) -> str:
        """The value as a file or a field holds it."""
        if value is None:
            return "inf" if self.none_is_infinite else ""
        if self.kind is bool:
            return "yes" if value else "no"
        return plain(value) if self.numeric else str(value)

    def parse(self, text: str, number: Callable[[str], Number] = exact) -> Any:
        """The inverse of `text`, with `number` to read a number. It does not check the limits."""
        if self.kind is str:
            return text.strip().lower() if self.choices else " ".join(text.split())
        if self.optional and not text.strip():
            return None
        return self.coerced(number(text) if self.numeric else text)

    def column(self, holders: Sequence[object]) -> list[Any]:
        """Its value in each of the holders."""
        return list(map(attrgetter(self.name), holders))

    def used_by(self, holders: Sequence[object]) -> bool:
        """Whether any of the holders differs from the default."""
        if self.in_use is not None:
            return any(map(self.in_use, self.column(holders)))
        return self.column(holders).count(self.default) < len(holders)


def attribute(
    noun: str,
    help: str = "",
    *,
    rule: Rule | None,
    default: Any = REQUIRED,
    label: str = "",
    key: str = "",
    headers: str = "",
    unit: Unit = Unit.NONE,
    minimum: int = 0,
    maximum: int = LARGEST,
    positive: bool = False,
    infinite: bool = False,
    inherited: bool = False,
    choices: Sequence[str] = (),
    at_plant: bool = True,
    in_use: Callable[[Any], bool] | None = None,
    hashed: bool = True,
    kw_only: bool = False,
) -> Any:
    """Declare a field of a `Record` or of a frozen dataclass; `Attribute` explains the arguments.

    `rule` is what a solver must honour once the value differs from the default: a `Rule`, `CORE`,
    or None if the attribute only describes. The label, the key and the header follow from the
    field's name unless given. `headers` are parted by spaces; within one, an underscore stands for
    a space. A large value, such as a matrix, is not `hashed` with its instance.
    """
    declared = {
        "noun": noun,
        "help": help,
        "rule": rule,
        "default": default,
        "label": label,
        "key": key,
        "headers": tuple(header.replace("_", " ") for header in headers.split()),
        "unit": unit,
        "minimum": minimum,
        "maximum": maximum,
        "positive": positive,
        "infinite": infinite,
        "choices": tuple(choices),
        "at_plant": at_plant,
        "inherited": inherited,
        "in_use": in_use,
    }
    metadata = {"attribute": declared}
    if not hashed:  # a dataclass takes such a default only from a function
        return dataclasses.field(default_factory=lambda: default, hash=False, metadata=metadata)
    return dataclasses.field(default=default, metadata=metadata, kw_only=kw_only)


def attributes_of(holder: type) -> dict[str, Attribute]:
    """The attributes of a record's class or a dataclass, by name, in the order of declaration."""
    return _attributes_of(holder)


def later_attributes(holder: type) -> list[Attribute]:
    """Those that the first release lacked. They need no code of their own in files and tables."""
    first = getattr(holder, "_fields", ())
    return [
        each
        for each in attributes_of(holder).values()
        if each.name not in first
        and each.kind is not object
        and (each.rule is None or each.is_later_rule)
    ]


@cache
def _attributes_of(holder: Any) -> dict[str, Attribute]:
    holder = _declaring(holder)
    fields = _fields_of(holder)
    hints = typing.get_type_hints(holder)
    return {
        name: _described(holder.__name__, name, hints[name], field.metadata["attribute"])
        for name, field in fields.items()
        if "attribute" in field.metadata
    }


def _declaring(holder: type) -> type:
    """The class itself or, for a user's subclass, the nearest base that declares an attribute."""
    for base in holder.__mro__:
        own = inspect.get_annotations(base)
        fields = _fields_of(base)
        if any("attribute" in fields[name].metadata for name in own if name in fields):
            return base
    return holder


def _fields_of(holder: type) -> dict[str, dataclasses.Field[Any]]:
    return getattr(holder, "_declared", None) or getattr(holder, "__dataclass_fields__", {})


def validate(holder: Any) -> None:
    """For a dataclass's `__post_init__`: make its numbers exact, and refuse what is not allowed."""
    for name, attribute in attributes_of(type(holder)).items():
        value = attribute.coerced(getattr(holder, name))
        if not attribute.allows(value):
            raise InputError(attribute.demand(value))
        object.__setattr__(holder, name, value)


def declared_within(holder: type) -> Iterator[Attribute]:
    """The attributes of a dataclass and of its parts, such as an instance's weights and sites."""
    yield from attributes_of(holder).values()
    for part in _parts(holder).values():
        yield from attributes_of(part).values()


def used_within(holder: Any) -> Iterator[Attribute]:
    """Those of `declared_within` that differ from their default somewhere."""
    own_kind: type = type(holder)
    groups: list[tuple[type, Sequence[object]]] = [(own_kind, [holder])]
    for name, part in _parts(own_kind).items():
        value = getattr(holder, name)
        groups.append((part, [value] if isinstance(value, part) else value))
    for kind, holders in groups:
        yield from (each for each in attributes_of(kind).values() if each.used_by(holders))


def rules_of(attributes: Iterator[Attribute]) -> tuple[Rule, ...]:
    rules = (each.rule for each in attributes if each.rule is not None and each.rule != CORE)
    return tuple(dict.fromkeys(rules))


@cache
def _parts(holder: Any) -> dict[str, type]:
    """The fields that hold a dataclass with attributes, or a tuple of records."""
    parts = {}
    for name, hint in typing.get_type_hints(_declaring(holder)).items():
        part = typing.get_args(hint)[0] if typing.get_origin(hint) is tuple else hint
        if dataclasses.is_dataclass(part) or hasattr(part, "_declared"):
            parts[name] = typing.cast(type, part)
    return parts


def _described(holder: str, name: str, hint: Any, declared: dict[str, Any]) -> Attribute:
    is_union = typing.get_origin(hint) in (typing.Union, types.UnionType)
    kinds = set(typing.get_args(hint)) if is_union else {hint}
    derived: dict[str, Any] = {
        "label": declared["label"] or name.replace("_", " ").capitalize(),
        "headers": declared["headers"] or (name.replace("_", " "),),
        "key": declared["key"] or name.replace("_", "-"),
    }
    return Attribute(
        name=name,
        holder=holder,
        kind=next((kind for kind in (Decimal, int, bool, str) if kind in kinds), object),
        optional=types.NoneType in kinds,
        **declared | derived,
    )
