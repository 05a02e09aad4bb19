"""Keeping a long sitting's memory from stalling the window, and from growing."""

import ctypes
import gc
import sys
from functools import cache


def settle() -> None:
    """Exempt what imports have built from garbage collection.

    A pass over numba's objects stops every thread.
    """
    _freeze(len(sys.modules))


@cache
def _freeze(modules: int) -> None:
    gc.freeze()


def give_back() -> None:
    """Return freed memory to the system.

    glibc keeps it per thread, so each run's peak would otherwise stay.
    """
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
