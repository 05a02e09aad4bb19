"""Fingerprints of solver sources.

numba notices when a cached kernel's own file changes, but not when a callee in another file does.
So the cache is keyed on every solver module that the kernel's module imports, directly or not.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

from travis.core.files import PACKAGE

_IMPORT = re.compile(r"^\s*from (travis\.solvers[\w.]*) import (\([^)]*\)|.*)$", re.MULTILINE)
_NOT_COMPILED = {
    f"travis.solvers.{name}"
    for name in (
        "catalogue",
        "clock",
        "jit.cache",
        "jit.sources",
        "jit.store",
        "kit.parts",
        "kit.wording",
        "method",
        "mip.lp",
        "protocol",
        "search",
    )
}


@cache
def fingerprint(module: str) -> str:
    """Changes whenever the module, or a solver module that it depends on, changes."""
    seen = set()
    waiting = [module]
    while waiting:
        if (name := waiting.pop()) not in seen and name not in _NOT_COMPILED:
            seen.add(name)
            waiting += _imports(name)
    return hashlib.sha256("\0".join(_source(name) for name in sorted(seen)).encode()).hexdigest()[
        :16
    ]


@cache
def _source(module: str) -> str:
    path = PACKAGE.parent / Path(*module.split("."))
    files = (path.with_suffix(".py"), path / "__init__.py")
    return next((file.read_text(encoding="utf-8") for file in files if file.is_file()), "")


@cache
def _imports(module: str) -> tuple[str, ...]:
    found = []
    for package, names in _IMPORT.findall(_source(module)):
        found += [package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))]
    return tuple(name for name in found if _source(name))
