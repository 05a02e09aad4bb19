"""Solvers in a user's own Python file."""

import hashlib
import os
import sys
import traceback
import types
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.files import read_bytes
from travis.solvers.catalogue import Entry, entries


class Plugin(NamedTuple):
    """A file's text, so that a process that cannot see the file can run it too."""

    path: str
    source: bytes


_ORIGINS: dict[Entry, Plugin] = {}


def load_plugin(path: str | os.PathLike[str]) -> list[Entry]:
    """Run a Python file that calls `travis.register_solver`, and return the
    solvers that it added.
    """
    return install(Plugin(str(path), read_bytes(path)))


def install(plugin: Plugin) -> list[Entry]:
    """Run the plug-in's source, unless its solvers are in the catalogue already."""
    before = entries()
    if present := [entry for entry in before if _ORIGINS.get(entry) == plugin]:
        return present
    module = types.ModuleType(f"travis_plugin_{hashlib.sha256(plugin.source).hexdigest()[:12]}")
    module.__file__ = plugin.path
    sys.modules[module.__name__] = module  # dataclasses look their module up
    try:
        exec(compile(plugin.source, plugin.path, "exec"), module.__dict__)
    except (Exception, SystemExit) as error:
        raise InputError(_failure(plugin.path, error)) from error
    added = [entry for entry in entries() if entry not in before]
    if not added:
        raise InputError(f"{plugin.path}: registers no solver; it must call travis.register_solver")
    _ORIGINS.update(dict.fromkeys(added, plugin))
    return added


def origin(entry: Entry) -> Plugin | None:
    """The file that a solver came from, if it came from one."""
    return _ORIGINS.get(entry)


def _failure(path: str, error: BaseException) -> str:
    lines = [
        frame.lineno
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename == path
    ]
    line = lines[-1] if lines else None
    cause = str(error)
    if isinstance(error, SyntaxError) and error.filename == path:
        line = error.lineno
        cause = error.msg
    return f"{path}{f', line {line}' if line else ''}: {type(error).__name__}: {cause}"
