"""`@kernel`: how Travis compiles its hot loops, and the records that they work on."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from travis.core.files import cache_folder
from travis.solvers.clock import COMPILATION
from travis.solvers.sources import fingerprint

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile with numba, free of the GIL, and cache in the user's folder: the package's may be read-only."""
    return _compile(function)


def lean_kernel(function: F) -> F:
    """A kernel that allocates no array. It counts no references, which makes passing tuples of arrays far cheaper."""
    return _compile(function, _nrt=False, no_cfunc_wrapper=True)


def records(shape: int | tuple[int, int], /, **fields: type) -> np.ndarray:
    """Zeroed records, whose fields read as attributes in kernels and in Python alike. Untouched ones cost no memory."""
    return np.zeros(shape, np.dtype((np.record, list(fields.items())), align=True))


def _compile(function: F, **flags: Any) -> F:
    # numba reads the folder when it wraps the function, so the user's own setting can be put back at once.
    own, module = numba.config.CACHE_DIR, function.__module__
    numba.config.CACHE_DIR = str(cache_folder() / "kernels" / f"{module}-{fingerprint(module)}")
    try:
        return cast(F, numba.njit(nogil=True, cache=True, error_model="numpy", **flags)(function))
    except RuntimeError:  # no folder can be written: compile on every start
        return cast(F, numba.njit(nogil=True, error_model="numpy", **flags)(function))
    finally:
        numba.config.CACHE_DIR = own


class _StopTheClock(event.Listener):
    def on_start(self, _: object) -> None:
        COMPILATION.begin()

    def on_end(self, _: object) -> None:
        COMPILATION.end()


event.register("numba:compiler_lock", _StopTheClock())
