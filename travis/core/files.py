"""Where Travis keeps its files, and how it writes one without ever leaving half of it."""

import os
import secrets
import shutil
from pathlib import Path

import platformdirs

from travis.core.errors import InputError

PACKAGE = Path(__file__).resolve().parent.parent


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file in one step. After a failure or a kill, the old file is still whole."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a pipe or a device must not be replaced
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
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
