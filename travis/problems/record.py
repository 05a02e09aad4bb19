"""`Record`: a named tuple of declared attributes that can gain more without breaking its users."""

import collections
import dataclasses
import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, ClassVar, NoReturn, Self, TypeVar, dataclass_transform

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

    _declared: ClassVar[dict[str, dataclasses.Field[Any]]]
    _fields: ClassVar[tuple[str, ...]]
    _field_defaults: ClassVar[dict[str, Any]]
    _later_defaults: ClassVar[dict[str, Any]]
    _new_tuple: ClassVar[Callable[..., Any]]
    _later: ClassVar[Mapping[str, Any]] = {}  # a record's later fields, where not at their default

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
        members["__signature__"] = _signature(named_tuple, cls._later_defaults)
        for name, member in (members | cls._later_defaults).items():
            setattr(cls, name, member)

    def __new__(cls, *values: Any, **named: Any) -> Self:
        if not named:
            return cls._new_tuple(cls, *values)
        later = {
            name: value
            for name, default in cls._later_defaults.items()
            if (value := named.pop(name, default)) != default
        }
        record = cls._new_tuple(cls, *values, **named)
        if later:
            vars(record).update(later, _later=later)
        return record

    @classmethod
    def _make(cls, values: Iterable[Any]) -> Self:
        return cls(*values)

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._fields, self, strict=True), **self._later)

    def _replace(self, /, **changes: Any) -> Self:
        if unknown := [name for name in changes if name not in self._declared]:
            raise ValueError(f"Got unexpected field names: {unknown!r}")
        return type(self)(**self._asdict() | changes)

    __replace__ = _replace

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return tuple(self), dict(self._later)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple):
            return NotImplemented
        return tuple.__eq__(self, other) and self._later == getattr(other, "_later", {})

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable; use _replace({name}=…)")

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
        return f"{type(self).__name__}({fields})"


def record_fault(record: Record) -> str | None:
    """Why one of the record's values is not allowed, if one is not."""
    for each in _checked(type(record)):
        value = getattr(record, each.name)
        # Readers call this for every row, so the usual case needs no further call.
        if not (type(value) is int and each.minimum < value <= each.maximum) and not each.allows(
            value
        ):
            return each.fault(value)
    return None


def validated(kind: type[R], records: Iterable[R], title: Callable[[int], str]) -> tuple[R, ...]:
    """The records with exact numbers. One that is not allowed is refused under its `title`."""
    kept = tuple(records)
    for each in _checked(kind):
        if not _plainly_sound(each, each.column(kept)):
            kept = tuple(_coerced(each, record, title, index) for index, record in enumerate(kept))
    return kept


def _plainly_sound(attribute: Attribute, column: Sequence[Any]) -> bool:
    """Whether the values need no closer look. By columns, it is quick enough for a drag."""
    kinds = set(map(type, column))
    if attribute.kind is bool:
        return kinds <= {bool}
    if attribute.numeric and kinds <= ({int} if attribute.kind is int else EXACT_TYPES):
        # The limits of a number are an interval, so the extremes stand for all.
        most = max(column, default=attribute.maximum)
        least = min(column, default=attribute.maximum)
        if most <= attribute.maximum:
            return attribute.allows(least)
        return not attribute.optional and all(map(attribute.allows, set(column)))
    return False


def _coerced(attribute: Attribute, record: R, title: Callable[[int], str], index: int) -> R:
    given = getattr(record, attribute.name)
    value = attribute.coerced(given)
    if fault := attribute.fault(value):
        raise InputError(f"{title(index)}: {fault}")
    return record if value is given else record._replace(**{attribute.name: value})


@cache
def _checked(kind: type) -> tuple[Attribute, ...]:
    attributes = attributes_of(kind).values()
    return tuple(each for each in attributes if each.numeric or each.choices or each.kind is bool)


def _signature(named_tuple: type, later: Mapping[str, Any]) -> inspect.Signature:
    by_name = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
        for name, default in later.items()
    ]
    return inspect.Signature([*inspect.signature(named_tuple).parameters.values(), *by_name])
