"""The process between Travis and a program, which sees to it that nothing is left behind.

It reads its order as one line of JSON, and starts the program on its own output. When the program
ends, or the pipe from Travis closes for whatever reason, it ends all that the program started and
removes the instance's folder. Its exit status is the program's, or 128 plus the fatal signal.
"""

import contextlib
import ctypes
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from typing import BinaryIO

import psutil

from travis.core.children import pipe_from_parent

LAST_WORDS_SECONDS = 0.3
"""The time between SIGTERM and SIGKILL, in which a program may print its last plan."""
CANNOT_START = 126
SIGNALLED = 128
_PR_SET_CHILD_SUBREAPER = 36


def serve() -> int:
    pipe = pipe_from_parent()
    if not (line := pipe.readline()).endswith(b"\n"):
        return CANNOT_START
    order = json.loads(line)
    try:
        return _run(order["words"], order["folder"], order["environment"], pipe)
    finally:
        shutil.rmtree(order["scratch"], ignore_errors=True)


def _run(words: list[str], folder: str, environment: dict[str, str], pipe: BinaryIO) -> int:
    over = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: over.set())
    _adopt_orphans()
    try:
        program = subprocess.Popen(
            words,
            cwd=folder,
            env=environment,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        print(f"it cannot be started: {error.strerror or error}", file=sys.stderr, flush=True)
        return CANNOT_START
    threading.Thread(target=_await_closing, args=(pipe, over), daemon=True).start()
    while program.poll() is None and not over.wait(0.005):
        pass
    _end_all(program.pid)
    status = program.returncode or 0
    return status if status >= 0 else SIGNALLED - status


def _await_closing(pipe: BinaryIO, over: threading.Event) -> None:
    pipe.read()
    over.set()


def _adopt_orphans() -> None:
    """On Linux, a process whose parent has ended then becomes our child, and so can be found."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def _end_all(group: int) -> None:
    guard = psutil.Process()
    started = guard.children(recursive=True)
    for process in started:
        with contextlib.suppress(psutil.Error):
            process.terminate()
    psutil.wait_procs(started, LAST_WORDS_SECONDS)
    if sys.platform == "darwin":  # its orphans are not adopted, but most stay in the group
        with contextlib.suppress(OSError):
            os.killpg(group, signal.SIGKILL)
    for _ in range(20):  # one that is being ended may have just started another
        if not (left := [*filter(psutil.Process.is_running, started), *guard.children(True)]):
            return
        for process in left:
            with contextlib.suppress(psutil.Error):
                process.kill()
        psutil.wait_procs(left, 0.05)


if __name__ == "__main__":
    os._exit(serve())  # an orderly exit would wait for the thread that reads the pipe
