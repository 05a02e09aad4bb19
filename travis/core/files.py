"""Where Travis keeps its files, and how it writes one without ever leaving half of it."""

import contextlib
import hashlib
import os
import secrets
import shutil
import stat
import time
from collections.abc import Callable
from pathlib import Path

import platformdirs

from travis.core.errors import InputError

PACKAGE = Path(__file__).resolve().parent.parent
_ATTEMPTS = 6
_PAUSE_SECONDS = 0.05
_ANYBODY_WRITES = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from None


def fingerprint(path: Path) -> str | None:
    """A digest of the file's content, to tell later whether it changed. None if it is not there."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "unreadable"


def is_read_only(path: Path) -> bool:
    """Whether this is a file that its owner has protected. That holds for the superuser too."""
    try:
        mode = path.stat().st_mode
    except OSError:
        return False
    return stat.S_ISREG(mode) and not (mode & _ANYBODY_WRITES and os.access(path, os.W_OK))


def refuse_read_only(path: Path) -> None:
    """Replacing a file takes only the right to write its folder, so the system would not refuse."""
    if is_read_only(path):
        raise InputError(f"{path}: cannot be written: it is read-only; choose another name")


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file in one step. After a failure or a kill, the old file is still whole."""
    refuse_read_only(Path(path))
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
    advice = "; close it if it is open in another program" if on_windows else ""
    return f"{error.strerror or error}{advice}"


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
    return Path(
        os.environ.get("TRAVIS_CACHE") or platformdirs.user_cache_dir("travis", appauthor=False)
    )


def state_folder() -> Path:
    """For settings, and for unsaved work to be recovered."""
    return Path(
        os.environ.get("TRAVIS_HOME") or platformdirs.user_data_dir("travis", appauthor=False)
    )
