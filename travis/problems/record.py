"""`Record`: a named tuple of declared attributes that can gain more without breaking its users."""

import collections
import dataclasses
import inspect
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cache
from operator import attrgetter
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar, dataclass_transform

from travis.core.errors import InputError
from travis.core.numbers import EXACT_TYPES
from travis.problems.attributes import REQUIRED, Attribute, attribute, attributes_of

R = TypeVar("R", bound="Record")


@dataclass_transform(field_specifiers=(attribute,))
class Record(tuple[Any, ...]):
    """`class Site(Record, unpacks=8)` is a named tuple of its first eight fields.

    Released programs unpack it, so that number never changes. Later fields are given and read by
    name only, like those of `os.stat_result`, and need a default.
    """

    if TYPE_CHECKING:  # `typing.get_type_hints` of a record gives its fields alone
        _declared: ClassVar[dict[str, dataclasses.Field[Any]]]
        _fields: ClassVar[tuple[str, ...]]
        _field_defaults: ClassVar[dict[str, Any]]
        _later_defaults: ClassVar[dict[str, Any]]
        _new_tuple: ClassVar[Callable[..., Any]]
        _later: ClassVar[Mapping[str, Any]]

    _later = {}  # noqa: RUF012 - a record's later fields, where not at their default

    def __init_subclass__(cls, unpacks: int | None = None) -> None:
        if unpacks is None:  # a user's own subclass
            return
        cls._declared = {
            name: value for name, value in vars(cls).items() if isinstance(value, dataclasses.Field)
        }
        defaults = {name: field.default for name, field in cls._declared.items()}
        cls._fields = tuple(defaults)[:unpacks]
        cls._field_defaults = {
            name: defaults[name] for name in cls._fields if defaults[name] is not REQUIRED
        }
        cls._later_defaults = {name: defaults[name] for name in tuple(defaults)[unpacks:]}
        for name, default in cls._later_defaults.items():
            rule = cls._declared[name].metadata["attribute"]["rule"]
            if default is REQUIRED:
                raise TypeError(f"{cls.__name__}.{name} needs a default")
            if rule is not None and not rule.is_later:
                raise TypeError(
                    f"{cls.__name__}.{name} needs a new rule, or solvers would overlook it"
                )
        make: Any = collections.namedtuple
        named_tuple = make(cls.__name__, cls._fields, defaults=cls._field_defaults.values())
        cls._new_tuple = staticmethod(named_tuple.__new__)
        members = {name: getattr(named_tuple, name) for name in (*cls._fields, "__match_args__")}
        members["__signature__"] = _signature(cls)
        if not cls._later_defaults:  # spare each record a call
            members["__new__"] = staticmethod(named_tuple.__new__)
        for name, member in (members | cls._later_defaults).items():
            setattr(cls, name, member)

    def __new__(cls, *values: Any, **named: Any) -> Self:
        if not named:
            return cls._new_tuple(cls, *values)
        later = {name: named.pop(name) for name in cls._later_defaults if name in named}
        return cls._new_tuple(cls, *values, **named)._with_later(later)

    def _with_later(self, values: Mapping[str, Any]) -> Self:
        """Give a record that was just made its later fields."""
        defaults = self._later_defaults
        if later := {name: value for name, value in values.items() if value != defaults[name]}:
            vars(self).update(later, _later=later)
        return self

    @classmethod
    def _make(cls, values: Iterable[Any]) -> Self:
        """As in a named tuple, this and `_replace` pass by a subclass's own `__new__`."""
        record = tuple.__new__(cls, values)
        if len(record) != len(cls._fields):
            raise TypeError(f"Expected {len(cls._fields)} arguments, got {len(record)}")
        return record

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._fields, self, strict=True), **self._later)

    def _replace(self, /, **changes: Any) -> Self:
        record = tuple.__new__(type(self), map(changes.pop, self._fields, self))
        if not changes and not self._later:
            return record
        if unknown := [name for name in changes if name not in self._declared]:
            raise ValueError(f"Got unexpected field names: {unknown!r}")
        return record._with_later({**self._later, **changes})

    __replace__ = _replace

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return tuple(self), dict(self._later)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple):
            return NotImplemented
        return tuple.__eq__(self, other) and self._later == getattr(other, "_later", {})

    def __ne__(self, other: object) -> bool:
        return not self == other if isinstance(other, tuple) else NotImplemented

    __hash__ = tuple.__hash__

    def __setattr__(self, name: str, value: object) -> None:
        is_users_subclass = "_declared" not in vars(type(self))
        if name in self._declared or not is_users_subclass:
            raise AttributeError(f"a {type(self).__name__} is immutable; use _replace({name}=…)")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
        return f"{type(self).__name__}({fields})"


def record_fault(record: Record) -> str | None:
    """Why one of the record's values is not allowed, if one is not."""
    for each, kinds, least in _usual_values(type(record)):
        value = getattr(record, each.name)
        # Readers call this for every row, so the usual cases need no further call.
        if value is each.default or (type(value) in kinds and least <= value <= each.maximum):
            continue
        if fault := each.fault(value):
            return fault
    return None


def later_fields(records: Iterable[Record]) -> frozenset[str]:
    """The names of the later fields in which some record differs from the default."""
    return frozenset().union(*filter(None, map(attrgetter("_later"), records)))


def as_records(kind: type[R], rows: Iterable[Any]) -> tuple[R, ...]:
    """The rows as records. A plain tuple or a list gives the fields in their order."""
    kept = tuple(rows)
    if set(map(type, kept)) == {kind}:
        return kept
    return tuple(row if isinstance(row, kind) else kind(*row) for row in kept)


def validated(kind: type[R], records: Iterable[R], title: Callable[[int], str]) -> tuple[R, ...]:
    """The records with exact numbers. One that is not allowed is refused under its `title`."""
    kept = as_records(kind, records)
    columns = dict(zip(kind._fields, zip(*kept, strict=True), strict=False))
    given_later = later_fields(kept)
    for each in _checked(kind):
        if each.name not in columns and each.name not in given_later:
            continue
        if not _plainly_sound(each, columns.get(each.name) or each.column(kept)):
            kept = tuple(_coerced(each, record, title, index) for index, record in enumerate(kept))
    return kept


def _plainly_sound(attribute: Attribute, column: Sequence[Any]) -> bool:
    """Whether the values need no closer look. By columns, it is quick enough for a drag."""
    kinds = set(map(type, column))
    if attribute.optional and type(None) in kinds:
        kinds.remove(type(None))
        column = [value for value in column if value is not None]
    if attribute.kind is bool:
        return kinds <= {bool}
    if attribute.numeric and kinds <= ({int} if attribute.kind is int else EXACT_TYPES):
        # The limits of a number are an interval, so the extremes stand for all.
        most = max(column, default=attribute.maximum)
        least = min(column, default=attribute.maximum)
        if most <= attribute.maximum:
            return attribute.allows(least)
        return not attribute.none_is_infinite and all(map(attribute.allows, set(column)))
    return False


def _coerced(attribute: Attribute, record: R, title: Callable[[int], str], index: int) -> R:
    given = getattr(record, attribute.name)
    try:
        value = attribute.coerced(given)
    except InputError as error:
        raise InputError(f"{title(index)}: {error}") from None
    if fault := attribute.fault(value):
        raise InputError(f"{title(index)}: {fault}")
    return record if value is given else record._replace(**{attribute.name: value})


@cache
def _checked(kind: type) -> tuple[Attribute, ...]:
    attributes = attributes_of(kind).values()
    return tuple(each for each in attributes if each.numeric or each.choices or each.kind is bool)


@cache
def _usual_values(kind: type) -> list[tuple[Attribute, Collection[type], int]]:
    """Each attribute, with types and a least value that are certainly allowed."""
    types: dict[type, Collection[type]] = {int: {int}, Decimal: EXACT_TYPES}
    return [
        (each, types.get(each.kind, ()), each.minimum + each.positive) for each in _checked(kind)
    ]


def _signature(kind: type[Record]) -> inspect.Signature:
    defaults = kind._field_defaults | kind._later_defaults
    hints = inspect.get_annotations(kind)
    parameter = inspect.Parameter
    return inspect.Signature(
        [
            parameter(
                name,
                parameter.POSITIONAL_OR_KEYWORD if name in kind._fields else parameter.KEYWORD_ONLY,
                default=defaults.get(name, parameter.empty),
                annotation=hints[name],
            )
            for name in kind._declared
        ]
    )
