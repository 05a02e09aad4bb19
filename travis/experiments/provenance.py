"""Digests of the code behind a run. What other code found is stale."""

import ast
import hashlib
import importlib.metadata
import importlib.util
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from travis import plugins
from travis.core.files import PACKAGE, read_bytes
from travis.programs.command import Command
from travis.solvers.catalogue import Entry

_FRONT_ENDS = ("cli", "gui")
"""No run imports these. Everything else counts, wherever it lies in the package."""

_LIBRARIES = ("highspy", "numba", "numpy", "pulp", "scipy")
_INSTALLED = {"site-packages", "dist-packages"}


def travis_digest() -> str:
    """Of Travis's source as it is on disk now.

    It is the same on every platform, whatever the files' names.
    """
    files = _sources(PACKAGE)
    return _digest(
        sorted(source for name, source in files.items() if name.split("/")[0] not in _FRONT_ENDS)
    )


def library_versions() -> dict[str, str]:
    """Of the libraries that the solvers compute with."""
    return {name: _version(name) for name in _LIBRARIES}


def plugin_digest(entry: Entry) -> str:
    """Of a user's solver, and of the user's modules that it imports. Empty for Travis's own."""
    if plugin := plugins.origin(entry):
        return _digest([plugin.source, *_own_modules(_imports(plugin.source))])
    if entry.module:
        return ""
    home = (getattr(entry.solver(), "__module__", None) or "").partition(".")[0]
    sources = [source for path in _locations(home) for source in _sources(path).values()]
    imported = {name for source in sources for name in _imports(source)}
    return _digest([*sources, *_own_modules(imported - {home})])


def program_digest(command: Command) -> str:
    """Of the command, its program, and the first file that it names, which may be a script.

    Later files may be its output.
    """
    return _digest([command.text.encode(), *map(read_bytes, command.files()[:2])])


def _own_modules(names: set[str]) -> Iterator[bytes]:
    """The sources of these modules and of what they import. A library is known by its version."""
    seen = {PACKAGE.name, *sys.stdlib_module_names}
    while waiting := sorted(names - seen):
        name = waiting[0]
        seen.add(name)
        for path in _locations(name):
            if _INSTALLED.intersection(path.parts):
                yield f"{name} {_version(name)}".encode()
                continue
            for source in _sources(path).values():
                names = names | _imports(source)
                yield source


def _imports(source: bytes) -> set[str]:
    """The top-level names that the source imports."""
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):
        return set()
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [
        node.module or "" for node in nodes if isinstance(node, ast.ImportFrom) and not node.level
    ]
    return {name.partition(".")[0] for name in names}


def _locations(name: str) -> list[Path]:
    """The file of a top-level module, or the folders of a package."""
    if name == "__main__":  # a script has no spec
        script = getattr(sys.modules[name], "__file__", None)
        return [Path(script)] if script else []
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return []
    if spec is None:
        return []
    return [Path(place) for place in spec.submodule_search_locations or filter(None, [spec.origin])]


def _sources(path: Path) -> dict[str, bytes]:
    """A file, or the modules under a folder, by relative path.

    Editors' lock files are no modules.
    """
    if path.is_file():
        return {path.name: _read(path)}
    files = {
        file.relative_to(path).as_posix(): file
        for file in path.rglob("*.py")
        if not file.name.startswith(".")
    }
    return {name: _read(files[name]) for name in sorted(files)}


def _read(file: Path) -> bytes:
    return file.read_bytes().replace(b"\r\n", b"\n")


def _digest(sources: Iterable[bytes]) -> str:
    return hashlib.sha256(b"\0".join(sources)).hexdigest()[:16]


def _version(name: str) -> str:
    try:
        return importlib.metadata.version(name)
    except importlib.metadata.PackageNotFoundError:  # it is installed under another name
        owners = importlib.metadata.packages_distributions().get(name, [])
        return " ".join(sorted(map(importlib.metadata.version, owners)))
