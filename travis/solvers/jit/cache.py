"""The cache that a compiled function asks before numba compiles it.

It stands in for numba's own, which overlooks a changed callee in another file and a change of
NUMBA_BOUNDSCHECK, raises when a file is damaged or the disk is full, and lets two processes write
the same index. It uses private parts of numba, so `pyproject.toml` caps numba's version.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from travis.solvers.jit import store


class KernelCache(NullCache):
    """One file for each signature.

    `files` are those that this process has read or written, and `failed` says that one could not
    be written.
    """

    def __init__(self, function: Callable[..., object]) -> None:
        self._module = function.__module__
        self._code = function.__code__
        self.files: list[Path] = []
        self.failed = False

    def load_overload(self, signature: Any, context: Any) -> CompileResult | None:
        context.refresh()
        path = self._path(signature, context.codegen())
        content = store.load(path)
        if content is None:
            return None
        try:
            stored_signature, reduced = pickle.loads(content)
            if stored_signature != signature:
                return None
            compiled = CompileResult._rebuild(context, *reduced)
        except Exception:  # whatever cannot be loaded is compiled again
            return None
        self.files.append(path)
        return compiled

    def save_overload(self, signature: Any, compiled: CompileResult) -> None:
        if compiled.library.has_dynamic_globals:  # addresses that hold in this process only
            return
        path = self._path(signature, compiled.codegen)
        if store.save(path, dumps((signature, compiled._reduce()))):
            self.files.append(path)
        else:
            self.failed = True

    def _path(self, signature: Any, codegen: Any) -> Path:
        key = (
            # The folder's name stands for the sources of the package's own kernels only.
            (self._code.co_qualname, self._code.co_firstlineno, _text_of(self._code.co_filename)),
            [_spelt(argument) for argument in signature],
            codegen.magic_tuple(),  # the processor and its features
            (sys.version, numba.__version__, np.__version__),
            (numba.config.BOUNDSCHECK, int(numba.config.OPT), numba.config.DEBUGINFO_DEFAULT),
        )
        digest = hashlib.sha256(repr(key).encode()).hexdigest()[:16]
        return store.folder_of(self._module) / f"{self._code.co_name}-{digest}.nbc"


@cache
def _text_of(file: str) -> str:
    return Path(file).read_text(encoding="utf-8") if Path(file).is_file() else ""


def _spelt(argument: Any) -> str:
    """A type in full. Two named tuples of one name may come from different modules."""
    home = getattr(argument, "instance_class", type).__module__
    return f"{home} {argument}"
