"""A program while it runs: its lines of output, in bounded memory, and how it ended."""

import contextlib
import json
import os
import queue
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Mapping
from io import BufferedReader
from pathlib import Path
from typing import cast

from travis.core.children import spawn
from travis.core.errors import TravisError
from travis.programs import guard
from travis.programs.command import Command

LONGEST_LINE = 16 * 2**20
"""In bytes. A timed plan of 10,000 customers takes one megabyte."""
_WAITING_LINES = 8
"""With this many unread, the program waits at its next line."""
_TAIL_BYTES = 2_000
_ENDING_SECONDS = 1.5


class RunningProgram:
    """Starts the command on a temporary file with this name and content. `close` ends both."""

    def __init__(
        self, command: Command, file: str, content: str, variables: Mapping[str, str]
    ) -> None:
        words = command.words()
        self.other_output = b""  # the start of the last line that was no step
        self._errors = b""
        self._lines: queue.Queue[bytes] = queue.Queue(_WAITING_LINES)
        self._closed = False
        with contextlib.ExitStack() as unless_started:
            try:
                self._scratch = tempfile.mkdtemp(prefix="travis-program-")
                unless_started.callback(shutil.rmtree, self._scratch, ignore_errors=True)
                path = Path(self._scratch, file)
                path.write_bytes(content.encode())
                self._guard = spawn(guard.__name__, errors=subprocess.PIPE)
            except OSError as error:
                raise TravisError(
                    f"the program cannot be started: {error.strerror or error}"
                ) from None
            unless_started.pop_all()
        self._readers = [
            threading.Thread(target=read, name="travis-program", daemon=True)
            for read in (self._read_lines, self._read_errors)
        ]
        for reader in self._readers:
            reader.start()
        order = {
            "words": [*words, str(path)],
            "folder": command.folder,
            "environment": {"PYTHONUNBUFFERED": "1", **os.environ, **variables},
            "scratch": self._scratch,
        }
        assert self._guard.stdin is not None
        with contextlib.suppress(OSError):  # its exit status will tell
            self._guard.stdin.write(json.dumps(order).encode() + b"\n")
            self._guard.stdin.flush()

    @property
    def exited(self) -> bool:
        return self._guard.poll() is not None

    @property
    def silent(self) -> bool:
        """Whether it has exited, and all its lines have been taken."""
        return self.exited and not self._readers[0].is_alive() and self._lines.empty()

    @property
    def last_errors(self) -> str:
        """The end of its standard error."""
        return self._errors.decode(errors="replace")

    @property
    def failure(self) -> str:
        """How it failed, once it has exited: 'ended with exit status 3'. Empty if it did not."""
        if not (status := self._guard.returncode):
            return ""
        with contextlib.suppress(ValueError):
            fatal = signal.Signals(status - guard.SIGNALLED if status > 0 else -status)
            return f"crashed with {fatal.name}"
        return f"ended with exit status {status}"

    def line(self, seconds: float) -> bytes | None:
        """The next line that starts with a brace, if it comes in time.

        One that is too long comes cut at `LONGEST_LINE`.
        """
        try:
            return self._lines.get(timeout=seconds)
        except queue.Empty:
            return None

    def ask_to_end(self) -> None:
        """Have SIGTERM sent, and SIGKILL a moment later."""
        assert self._guard.stdin is not None
        with contextlib.suppress(OSError):
            self._guard.stdin.close()

    def close(self) -> None:
        self._closed = True
        self.ask_to_end()
        with contextlib.suppress(subprocess.TimeoutExpired):  # then it finishes its work alone
            self._guard.wait(_ENDING_SECONDS)
        for reader in self._readers:
            reader.join(0.2)
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _read_lines(self) -> None:
        assert self._guard.stdout is not None
        at_start = True
        with self._guard.stdout as output:
            while piece := output.readline(LONGEST_LINE):
                if at_start and piece.removeprefix(b"\xef\xbb\xbf").startswith(b"{"):
                    self._offer(piece)
                elif at_start and not piece.isspace():
                    self.other_output = piece[:_TAIL_BYTES]
                at_start = piece.endswith(b"\n")

    def _offer(self, line: bytes) -> None:
        while not self._closed:
            with contextlib.suppress(queue.Full):
                self._lines.put(line, timeout=0.05)
                return

    def _read_errors(self) -> None:
        with cast(BufferedReader, self._guard.stderr) as errors:
            while piece := errors.read1(2**16):
                self._errors = (self._errors + piece)[-_TAIL_BYTES:]
