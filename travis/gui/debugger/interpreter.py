"""Keeping Python's interpreter from stalling the window while a solver works on another thread."""

import contextlib
import gc
import sys
import threading
from collections.abc import Iterator

_SWITCH_SECONDS = 0.0002
"""The window takes the interpreter's lock anew for every call from Qt, and by default waits 5 ms each time."""

_USUAL = sys.getswitchinterval()
_lock = threading.Lock()
_users = 0
_modules = 0


@contextlib.contextmanager
def shared() -> Iterator[None]:
    """Hand the interpreter over quickly for as long as any thread is inside."""
    global _users
    with _lock:
        _users += 1
        sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                sys.setswitchinterval(_USUAL)


def settle() -> None:
    """Exempt what imports have built from garbage collection: a pass over numba's objects stops every thread."""
    global _modules
    if len(sys.modules) != _modules:
        _modules = len(sys.modules)
        gc.freeze()
