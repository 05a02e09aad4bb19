"""A step as a trace holds it: compressed, beside the few figures that are read without it."""

import json
import math
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from travis.core.errors import InputError
from travis.solvers.protocol import Step
from travis.solvers.trace import step_codec

_BULKY = ("current", "best", "tried", "state", "nodes")
_REMEMBERED = 4
"""Unpacked steps. Stepping reads each along with the one before."""
_RECORD_BYTES = 320
GZIP = 31

Key = tuple[int, int]
"""A step's iteration, and its rank among the steps of that iteration.

Unlike an index, it survives thinning.
"""


class Record(NamedTuple):
    """A step, packed, with the figures that curves and timelines need.

    `packed` is a gzip member of one JSON line. A `detailed` step has all its parts, if any.
    Each part may hold a whole plan, so `outline` can have the step with only their words.
    """

    key: Key
    seconds: float
    current: float | None
    best: float | None
    bound: float | None
    packed: bytes
    detailed: bool = False
    outline: bytes = b""

    @property
    def iteration(self) -> int:
        return self.key[0]

    @property
    def size(self) -> int:
        return _RECORD_BYTES + len(self.packed) + len(self.outline)


def pack(key: Key, seconds: float, step: Step, line: bytes | None = None) -> Record:
    packed = _compressed(line or step_codec.dumps(step))
    outline = _compressed(step_codec.dumps(_outlined(step))) if step.parts else b""
    current, best, bound = map(_finite, (step.current_value, step.best_value, step.bound))
    return Record(key, seconds, current, best, bound, packed, outline=outline)


def unpack(record: Record, plan_type: type) -> Step:
    with _reading(record):
        return _decode(_parsed(record.packed), plan_type)


def unpack_words(record: Record, plan_type: type) -> Step:
    """The step and its parts without plans, tables and nodes."""
    with _reading(record):
        return _decode(
            _with_light_parts(_light(_parse(record.outline or record.packed))), plan_type
        )


@lru_cache(maxsize=_REMEMBERED)
def unpack_outline(record: Record, plan_type: type) -> Step:
    """The whole step, but only the words of its parts."""
    with _reading(record):
        data = _parse(record.outline) if record.outline else _parsed(record.packed)
        return _decode(_with_light_parts(data), plan_type)


@lru_cache(maxsize=_REMEMBERED)
def unpack_part(record: Record, index: int, plan_type: type) -> Step:
    with _reading(record):
        return _decode(_parsed(record.packed)["parts"][index], plan_type)


@contextmanager
def _reading(record: Record) -> Iterator[None]:
    try:
        yield
    except (ValueError, RecursionError, zlib.error) as error:
        raise InputError(
            f"the step of iteration {record.iteration:,} cannot be read: {error}"
        ) from None


def _compressed(line: bytes) -> bytes:
    return zlib.compress(line, 1, GZIP)


def _outlined(step: Step) -> Step:
    blank: dict[str, Any] = dict.fromkeys(_BULKY)
    return replace(step, parts=tuple(replace(part, **blank) for part in step.parts))


def _parse(packed: bytes) -> Any:
    return json.loads(zlib.decompress(packed, GZIP))


_parsed = lru_cache(maxsize=2)(_parse)


def _decode(data: object, plan_type: type) -> Step:
    step: Step = step_codec.decode(data, Step, plan_type)
    return step


def _light(data: Any) -> Any:
    if not isinstance(data, dict):  # decoding says what is wrong
        return data
    return {name: value for name, value in data.items() if name not in _BULKY}


def _with_light_parts(data: Any) -> Any:
    if isinstance(data, dict) and isinstance(parts := data.get("parts"), list):
        return data | {"parts": list(map(_light, parts))}
    return data


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
