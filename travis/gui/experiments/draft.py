"""A plan's text, edited key by key.

Comments, and keys that the form has no field for, stay as they are.
"""

import re
import shlex
import tomllib
from collections.abc import Mapping
from typing import Any

import tomlkit

from travis.core.errors import InputError

NEW_PLAN = """\
model = "svesp"
solvers = ["api", "ts-sl2", "auto"]
seeds = [1, 2]
time_limit = 0.5

[generate]
count = 5
n = [20, 40]
"""
_BETWEEN_VALUES = re.compile(r";|,(?!0[0-9])")
"""No value starts as 000 does, so the comma of 1,000 parts nothing."""

_LONGEST_RANGE = 10_000


def contents(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}") from None


def edited(text: str, key: str, value: Any) -> str:
    """The text with a new value for a top-level key. None removes the key."""
    document = tomlkit.parse(text)
    if value is None:
        document.pop(key, None)
    elif isinstance(value, dict) and isinstance(table := document.get(key), dict):
        for name in set(table) - set(value):
            del table[name]
        table.update({name: entry for name, entry in value.items() if table.get(name) != entry})
    elif isinstance(value, list):
        if not isinstance(document.get(key), tomlkit.items.Array):
            document.pop(key, None)
        document[key] = _inline(value).multiline(any(isinstance(entry, dict) for entry in value))
    else:
        document[key] = value
    return tomlkit.dumps(document)


def _inline(value: Any) -> Any:
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(entry) for key, entry in value.items()})
        return table
    return value


def listed(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


def scalar(text: str) -> Any:
    """What a user typed, as a number or a truth value where it is one."""
    text = text.strip()
    if re.fullmatch(r"-?[0-9]{1,18}", text):
        return int(text)
    if re.fullmatch(r"-?([0-9]+\.[0-9]*|\.[0-9]+)", text):
        return float(text)
    return {"true": True, "false": False}.get(text, text)


def values(text: str) -> list[Any]:
    """'1, 4-6' is [1, 4, 5, 6]."""
    found: list[Any] = []
    for part in filter(None, map(str.strip, _BETWEEN_VALUES.split(text))):
        span = re.fullmatch(r"([0-9]{1,18}) *[-–] *([0-9]{1,18})", part)
        whole = range(int(span[1]), int(span[2]) + 1) if span else ()
        found += whole if 0 < len(whole) <= _LONGEST_RANGE else [scalar(part)]
    return found


def values_text(value: Any) -> str:
    return ", ".join(
        str(entry).lower() if isinstance(entry, bool) else str(entry) for entry in listed(value)
    )


def options(text: str) -> dict[str, Any]:
    """'tenure=5 flawed=true' as a table."""
    try:
        words = shlex.split(text)
    except ValueError:
        words = text.split()
    return {
        name: scalar(value.rstrip(","))
        for name, _, value in (word.partition("=") for word in words)
    }


def options_text(table: Mapping[str, Any]) -> str:
    return " ".join(f"{name}={shlex.quote(values_text(value))}" for name, value in table.items())
