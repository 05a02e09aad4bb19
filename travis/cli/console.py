"""Standard output and error: plain text on any console, silence on a closed pipe, and the exit
statuses.
"""

import codecs
import contextlib
import errno
import io
import os
import re
import sys
import threading
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NoReturn, TextIO

from travis.core.errors import InputError
from travis.core.notices import is_warning

DONE = 0
VIOLATED = 1
BAD_INPUT = 2
FAILED = 3
INTERRUPTED = 130
ABANDONED = "abandoned search"
"""The name of a thread that the command no longer waits for."""

_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_ASCII = {
    "·": "|",
    "–": "-",
    "−": "-",
    "∞": "inf",
    "×": "x",
    "≤": "<=",
    "≥": ">=",
    "→": "->",
    "…": "...",
}


class Finished(Exception):
    """The command has said all that it has to say, such as its help."""

    def __init__(self, status: int) -> None:
        self.status = status


def prepare() -> None:
    """Make the streams spell in ASCII whatever their encoding lacks."""
    codecs.register_error("travis", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="travis")


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    sign = error.object[error.start]
    bare = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    return _ASCII.get(sign, bare or "?"), error.start + 1


def printable(text: str) -> str:
    """The text without control characters, so that a name in a file cannot steer the terminal."""
    return _CONTROL.sub("?", text)


def say(text: str) -> None:
    """Print a result."""
    emit(printable(text) + "\n")


def emit(content: str | bytes) -> None:
    """Write to standard output. Bytes, such as a file's content, pass unchanged."""
    try:
        _write(sys.stdout, content)
    except OSError as error:
        _silence(sys.stdout)
        if error.errno not in _CLOSED_PIPE:
            raise InputError(
                f"standard output cannot be written: {error.strerror or error}"
            ) from None


def tell(text: str) -> None:
    """Print progress, a notice or an error."""
    try:
        _write(sys.stderr, printable(text) + "\n")
    except OSError:
        _silence(sys.stderr)


def notify(notices: Iterable[object]) -> None:
    for notice in notices:
        kind = "warning" if is_warning(notice) else "note"
        tell(f"{kind}: {notice}")


def columns(rows: Sequence[Sequence[str]]) -> str:
    """The rows as aligned text."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def leave(status: int) -> NoReturn:
    """Exit. A thread that was left compiling could crash an orderly shutdown, so then the process
    just ends.
    """
    if any(thread.name == ABANDONED for thread in threading.enumerate()):
        os._exit(status)
    sys.exit(status)


def _write(stream: TextIO | None, content: str | bytes) -> None:
    if stream is None:
        return
    if isinstance(content, bytes):
        stream.buffer.write(content)
    else:
        stream.write(content)
    stream.flush()


def _silence(stream: TextIO) -> None:
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
