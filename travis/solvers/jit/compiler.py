"""The two decorators that compile a hot loop: `kernel` and `inner_kernel`."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, SupportsInt, TypeVar, cast, overload

import numba
import numpy as np
from numba.core import event
from numba.core.registry import CPUDispatcher

from travis.solvers.clock import COMPILATION
from travis.solvers.jit.cache import KernelCache
from travis.solvers.jit.linking import LinkOnlyCompiler

F = TypeVar("F", bound=Callable[..., Any])
Inlining = Literal["optional", "always", "source"]

# numba compiles a kernel again for each constant or narrow integer that it is called with, unless
# the argument is cast.
as_int = cast(Callable[[SupportsInt], int], np.int64)
as_bool = cast(Callable[[bool], bool], np.bool_)

# Without its runtime numba counts no references, which makes a tuple of arrays far cheaper to pass.
_NO_ALLOCATION = {"_nrt": False, "no_cfunc_wrapper": True}
_INLINING: dict[Inlining, dict[str, object]] = {
    "optional": {},
    "always": {"forceinline": True},
    "source": {"inline": "always"},
}


@overload
def kernel(function: F, /) -> F: ...
@overload
def kernel(*, allocates: bool) -> Callable[[F], F]: ...
def kernel(function: Callable[..., Any] | None = None, /, *, allocates: bool = True) -> Any:
    """Compile a function that Python calls. It releases the GIL, and is cached with its callees.

    With `allocates=False` it may make no array, and is faster for it. Nor may a kernel that it
    calls, since numba hands the flag down.
    """
    if function is None:
        return partial(kernel, allocates=allocates)
    flags = {} if allocates else _NO_ALLOCATION
    compiled = numba.njit(nogil=True, error_model="numpy", **flags)(function)
    if isinstance(compiled, CPUDispatcher):  # not with NUMBA_DISABLE_JIT
        compiled._cache = KernelCache(function)
    return compiled


@overload
def inner_kernel(function: F, /) -> F: ...
@overload
def inner_kernel(*, inline: Inlining) -> Callable[[F], F]: ...
def inner_kernel(
    function: Callable[..., Any] | None = None, /, *, inline: Inlining = "optional"
) -> Any:
    """Compile a function that only kernels call, and that makes no array.

    It gets no wrapper for Python, which saves most of its compilation. Called from Python all the
    same, it runs uncompiled.

    `inline="always"` inlines its machine code. `inline="source"` pastes it into its caller before
    compilation, which suits a long part with one caller.
    """
    if function is None:
        return partial(inner_kernel, inline=inline)
    flags = _NO_ALLOCATION | _INLINING[inline]
    compiled = numba.njit(
        no_cpython_wrapper=True, pipeline_class=LinkOnlyCompiler, error_model="numpy", **flags
    )(function)
    if isinstance(compiled, CPUDispatcher):
        compiled.__class__ = _InnerDispatcher
    return compiled


class _InnerDispatcher(CPUDispatcher):
    """numba would jump to the wrapper that is not there, and crash the interpreter."""

    def __call__(self, *arguments: object, **named: object) -> object:
        return self.py_func(*arguments, **named)


class _StopTheClock(event.Listener):
    """Compiling and loading kernels do not count as search time."""

    def on_start(self, _: object) -> None:
        COMPILATION.begin()

    def on_end(self, _: object) -> None:
        COMPILATION.end()


event.register("numba:compiler_lock", _StopTheClock())
