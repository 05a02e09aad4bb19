"""How this search's inner kernels are compiled.

Python calls only those marked `lean_kernel`, which are cached with all that they call. The others are compiled as
below, without a wrapper for Python: never call one from there. None allocates, so none counts references.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

F = TypeVar("F", bound=Callable[..., Any])
whole: Any = np.int64
"""Keeps a constant or a narrow integer from compiling a second copy of the kernel that it is passed to."""
_INNER = {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": True, "error_model": "numpy"}


def inner_kernel(function: F) -> F:
    """A kernel for other kernels only: it has no wrapper for Python, which saves most of its compilation."""
    return cast(F, numba.njit(**_INNER)(function))


def small_kernel(function: F) -> F:
    """An inner kernel that is always inlined."""
    return cast(F, numba.njit(forceinline=True, **_INNER)(function))


def section(function: F) -> F:
    """A part of its caller, pasted in before compilation: numba optimises a callee again at every level of calls."""
    return cast(F, numba.njit(inline="always", **_INNER)(function))
