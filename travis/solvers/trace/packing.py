"""A step as a trace holds it: compressed, beside the few figures that are read without it."""

import json
import math
import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from travis.core.errors import InputError
from travis.solvers.protocol import Step
from travis.solvers.trace import step_codec

_BULKY = ("current", "best", "tried", "state", "nodes")
_RECORD_BYTES = 320
GZIP = 31

Key = tuple[int, int]
"""A step's iteration, and its rank among the steps of that iteration.

Unlike an index, it survives thinning.
"""


class Record(NamedTuple):
    """A step, packed, with the figures that curves and timelines need.

    `packed` is a gzip member of one JSON line. A `detailed` step has all its parts, if any.
    """

    key: Key
    seconds: float
    current: float | None
    best: float | None
    bound: float | None
    packed: bytes
    detailed: bool = False

    @property
    def iteration(self) -> int:
        return self.key[0]

    @property
    def size(self) -> int:
        return _RECORD_BYTES + len(self.packed)


def pack(key: Key, seconds: float, step: Step, line: bytes | None = None) -> Record:
    packed = zlib.compress(line or step_codec.dumps(step), 1, GZIP)
    current, best, bound = map(_finite, (step.current_value, step.best_value, step.bound))
    return Record(key, seconds, current, best, bound, packed)


@lru_cache(maxsize=4)
def unpack(record: Record, plan_type: type) -> Step:
    """The step. The last few are kept, since stepping reads each along with the one before."""
    return _unpack(record, plan_type)


def unpack_words(record: Record, plan_type: type) -> Step:
    return _unpack(record, plan_type, _BULKY)


def _unpack(record: Record, plan_type: type, without: Sequence[str] = ()) -> Step:
    try:
        data = json.loads(zlib.decompress(record.packed, GZIP))
        step: Step = step_codec.decode(_lighter(data, without), Step, plan_type)
    except (ValueError, RecursionError, zlib.error) as error:
        raise InputError(
            f"the step of iteration {record.iteration:,} cannot be read: {error}"
        ) from None
    return step


def _lighter(data: Any, without: Sequence[str]) -> Any:
    if not without or not isinstance(data, dict):
        return data
    kept = {name: value for name, value in data.items() if name not in without}
    if isinstance(parts := kept.get("parts"), list):
        kept["parts"] = [_lighter(part, without) for part in parts]
    return kept


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
