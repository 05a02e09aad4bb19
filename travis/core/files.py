"""Where Travis keeps its files, and how it writes one without ever leaving half of it."""

import contextlib
import os
import secrets
import shutil
import time
from collections.abc import Callable
from pathlib import Path

import platformdirs

from travis.core.errors import InputError

PACKAGE = Path(__file__).resolve().parent.parent
_ATTEMPTS, _PAUSE_SECONDS = 6, 0.05


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from None


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file in one step. After a failure or a kill, the old file is still whole."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a pipe or a device must not be replaced
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {_cause(error)}") from error


def delete(path: Path) -> None:
    """Delete the file, if there is one."""
    try:
        _patiently(lambda: path.unlink(missing_ok=True))
    except OSError as error:
        raise InputError(f"{path}: cannot be deleted: {_cause(error)}") from error


def _cause(error: OSError) -> str:
    on_windows = isinstance(error, PermissionError) and hasattr(error, "winerror")
    return f"{error.strerror or error}{'; close it if it is open in another program' * on_windows}"


def _patiently(change: Callable[[], object]) -> None:
    """Windows refuses to change a file while anybody reads it, as a virus scanner briefly does."""
    for _ in range(_ATTEMPTS - 1):
        with contextlib.suppress(PermissionError):
            change()
            return
        time.sleep(_PAUSE_SECONDS)
    change()


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        _patiently(lambda: draft.replace(target))
    finally:
        draft.unlink(missing_ok=True)


def assets() -> Path:
    """The icon and the examples: beside the package in a checkout, inside it in a wheel."""
    checkout = PACKAGE.parent / "assets"
    return PACKAGE / "assets" if (PACKAGE / "assets").is_dir() else checkout


def cache_folder() -> Path:
    """For what can be made again: compiled kernels."""
    return Path(os.environ.get("TRAVIS_CACHE") or platformdirs.user_cache_dir("travis", appauthor=False))


def state_folder() -> Path:
    """For settings, and for unsaved work to be recovered."""
    return Path(os.environ.get("TRAVIS_HOME") or platformdirs.user_data_dir("travis", appauthor=False))
