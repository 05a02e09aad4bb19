"""How this search's kernels are compiled.

None of them allocates, so they run without numba's reference counting, which would otherwise touch each of the many
arrays in a `World`, a `Draft` and a `Bench` on every call.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from travis.solvers.kernel import _compile

F = TypeVar("F", bound=Callable[..., Any])
_INNER = {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": True, "error_model": "numpy"}


def entry_kernel(function: F) -> F:
    """A kernel that Python may call. It is cached, with all that it calls."""
    return _compile(function, _nrt=False, no_cfunc_wrapper=True)


def inner_kernel(function: F) -> F:
    """A kernel for other kernels only: it has no wrapper for Python, which saves most of its compilation."""
    return cast(F, numba.njit(**_INNER)(function))


def small_kernel(function: F) -> F:
    """An inner kernel that is always inlined."""
    return cast(F, numba.njit(forceinline=True, **_INNER)(function))


def section(function: F) -> F:
    """A part of its caller, pasted in before compilation: numba optimises a callee again at every level of calls."""
    return cast(F, numba.njit(inline="always", **_INNER)(function))
