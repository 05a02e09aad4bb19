"""Copies of a kernel's state, on which an iteration can be made again."""

from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")


def snapshot(state: T) -> T:
    """A deep copy of arrays and records, and of named tuples of them."""
    return _copied(state)


def _copied(part: Any) -> Any:
    if isinstance(part, tuple):
        return type(part)(*map(_copied, part))
    if isinstance(part, np.void):
        room = np.zeros(1, part.dtype)
        room[0] = part
        return room[0]
    if isinstance(part, np.ndarray):
        # As bytes, since numpy copies records field by field.
        return part.view(np.uint8).copy().view(part.dtype)
    return part
