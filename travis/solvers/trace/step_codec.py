"""Steps and plans as JSON, without loss, whether or not a plan is feasible.

A dataclass is an object, a tuple is an array and a decimal is text. Reading follows the type hints,
so it builds nothing but the problem's own values.
"""

import dataclasses
import enum
import json
import types
import typing
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cache
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import exact
from travis.problems.base import Problem
from travis.problems.record import Record
from travis.solvers.protocol import Step

Reader = Callable[[Any], Any]


def dumps(value: object) -> bytes:
    """One line of JSON."""
    return _ENCODER.encode(value).encode() + b"\n"


def plan_type(problem: Problem[Any, Any]) -> type:
    found: type = typing.get_type_hints(problem.check)["plan"]
    return found


def decode(data: object, hint: Any, plan: type) -> Any:
    """The value of type `hint` behind parsed JSON. A hint of `Any` means a `plan` or None."""
    try:
        return _reader(hint, plan)(data)
    except (TypeError, ValueError, ArithmeticError) as error:
        raise InputError(str(error)) from None


def _plain(value: Any) -> object:
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, enum.Enum):
        return value.value
    if isinstance(value, Step):  # most of its fields are empty, and reading fills them in again
        fields = ((name, getattr(value, name)) for name in _hints(Step))
        return {name: held for name, held in fields if name == "move" or not _is_empty(held)}
    if dataclasses.is_dataclass(value):
        named = {name: getattr(value, name) for name in _hints(type(value))}  # type: ignore[arg-type]
        if named.get("past") is not None or "agreed" in named:
            return {name: _in_full(held) for name, held in named.items()}
        named.pop("past", None)
        return named
    if isinstance(value, set | frozenset):
        return sorted(value)
    if hasattr(value, "tolist"):  # numpy's numbers
        return value.tolist()
    raise TypeError(f"a step cannot hold a {type(value).__name__}")


def _in_full(value: object) -> object:
    """With the later fields of records. A past's lines follow from nothing else in a plan."""
    if isinstance(value, Record):
        return [getattr(value, name) for name in _hints(type(value))]
    return list(map(_in_full, value)) if isinstance(value, tuple) else value


def _is_empty(value: object) -> bool:
    return value is None or value is False or (type(value) in (str, tuple) and not value)


_ENCODER = json.JSONEncoder(separators=(",", ":"), default=_plain, check_circular=False)


@cache
def _hints(cls: type) -> dict[str, Any]:
    hints = typing.get_type_hints(cls)
    if dataclasses.is_dataclass(cls):
        return {field.name: hints[field.name] for field in dataclasses.fields(cls) if field.init}
    return hints


@cache
def _reader(hint: Any, plan: type) -> Reader:
    origin = typing.get_origin(hint)
    parts = typing.get_args(hint)
    if hint is Any:
        return _optional(_reader(plan, plan))
    if origin in (typing.Union, types.UnionType):
        kinds = tuple(part for part in parts if part is not type(None))
        inner = _reader(kinds[0], plan) if len(kinds) == 1 else _scalar(kinds)
        return _optional(inner) if len(kinds) < len(parts) else inner
    if origin is frozenset or (origin is tuple and parts[-1] is ...):
        return _sequence(origin, parts[0], plan)
    if origin is tuple:
        readers = [_reader(part, plan) for part in parts]
        return lambda data: tuple(
            read(item) for read, item in zip(readers, _expect(data, list), strict=True)
        )
    if dataclasses.is_dataclass(hint):
        return _record(hint, plan, lambda data: _expect(data, dict))  # type: ignore[arg-type]
    if issubclass(hint, tuple):
        return _record(
            hint, plan, lambda data: dict(zip(_hints(hint), _expect(data, list), strict=False))
        )
    return hint if issubclass(hint, enum.Enum) else _scalar((hint,))


def _optional(read: Reader) -> Reader:
    return lambda data: None if data is None else read(data)


def _sequence(build: type, item: Any, plan: type) -> Reader:
    def sequence(data: Any) -> Any:
        read = _reader(item, plan)  # not sooner, since a step holds steps
        whole = item is int and set(map(type, _expect(data, list))) <= {int}
        return build(data if whole else map(read, _expect(data, list)))

    return sequence


def _record(cls: type, plan: type, named: Callable[[Any], Mapping[str, Any]]) -> Reader:
    readers = {name: _reader(hint, plan) for name, hint in _hints(cls).items()}  # type: ignore[arg-type]

    def record(data: Any) -> Any:
        values = {}
        for name, value in named(data).items():
            if name in readers:
                try:
                    values[name] = readers[name](value)
                except (TypeError, ValueError) as error:
                    raise ValueError(f"{name}: {error}") from None
        return cls(**values)

    return record


def _scalar(kinds: tuple[type, ...]) -> Reader:
    def scalar(data: Any) -> Any:
        if type(data) in kinds or (type(data) is int and float in kinds):
            return data
        if str in kinds and not isinstance(data, list | dict):
            return "" if data is None else str(data)
        if Decimal in kinds:
            return exact(data)
        if float in kinds and isinstance(
            data, str
        ):  # a solver may give the checker's decimal as its value
            return float(exact(data))
        if int in kinds and isinstance(data, float) and data.is_integer():
            return int(data)
        raise ValueError(f"expected {_NAMES[kinds[0]]}, not {json.dumps(data)[:40]}")

    return scalar


_NAMES = {
    int: "a whole number",
    float: "a number",
    str: "text",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}


def _expect(data: Any, kind: type) -> Any:
    if not isinstance(data, kind):
        raise ValueError(f"expected {_NAMES[kind]}, not {json.dumps(data)[:40]}")
    return data
