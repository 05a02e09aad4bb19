"""The kernel cache on disk: a folder per module and state of its sources, a file per kernel.

The cache only saves time. So a file that is damaged counts as absent, and is written again.
"""

import contextlib
import errno
import hashlib
import re
import shutil
import time
from pathlib import Path

from travis.core.errors import InputError
from travis.core.files import cache_folder, write_atomically
from travis.solvers.jit.sources import fingerprint

KEEP_SECONDS = 14 * 24 * 3600
"""Another installation may share the cache, so what this one cannot use stays for a while."""

_OURS = re.compile(r"(travis\.solvers[\w.]*)-([0-9a-f]{16})(-[0-9a-f]{16}\.warm)?")
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
_DIGEST_BYTES = hashlib.sha256().digest_size


def folder_of(module: str) -> Path:
    """Where the kernels of a module are kept, as long as the sources stay as they are."""
    return cache_folder() / "kernels" / f"{module}-{fingerprint(module)}"


def load(path: Path) -> bytes | None:
    """What `save` wrote, if it is whole. Damaged machine code would crash the interpreter."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    content = stored[_DIGEST_BYTES:]
    return content if stored[:_DIGEST_BYTES] == hashlib.sha256(content).digest() else None


def save(path: Path, content: bytes) -> bool:
    """Keep the content if that is possible, and say whether it was."""
    stored = hashlib.sha256(content).digest() + content
    failure = _write(path, stored)
    if failure is not None:
        if failure.errno in _NO_ROOM:
            prune(keep_seconds=0)
        _clear_way(path)
        failure = _write(path, stored)
    return failure is None


def prune(keep_seconds: float = KEEP_SECONDS) -> None:
    """Delete what was compiled, longer ago than this, from sources that have changed since."""
    for path in (cache_folder() / "kernels").glob("travis.solvers*"):
        named = _OURS.fullmatch(path.name)
        if named and named[2] != fingerprint(named[1]):
            with contextlib.suppress(OSError):
                if time.time() - path.stat().st_mtime >= keep_seconds:
                    _remove(path)


def _write(path: Path, stored: bytes) -> OSError | None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, stored)
    except OSError as error:
        return error
    except InputError as error:
        return error.__cause__ if isinstance(error.__cause__, OSError) else OSError(str(error))
    return None


def _clear_way(path: Path) -> None:
    """Remove whatever stands in the file's place, and a file that stands in its folder's."""
    with contextlib.suppress(OSError):
        _remove(path.parent if path.parent.is_file() else path)


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink()
