"""A local worker: jobs arrive pickled on standard input, and records leave on standard output."""

import io
import json
import os
import pickle
import queue
import signal
import sys
import threading
from typing import Any, BinaryIO

from travis.core.children import pipe_from_parent
from travis.core.errors import TravisError
from travis.experiments.job import Job, execute


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    source = pipe_from_parent()
    records = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a solver prints must not pass for a record
    sys.stdout = sys.stderr = io.TextIOWrapper(
        _Chatter(2, "w", closefd=False),
        sys.stdout.encoding,
        "backslashreplace",
        line_buffering=True,
    )
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(source, jobs), daemon=True).start()
    while True:
        try:
            record = execute(jobs.get())
        except TravisError as refusal:  # it leaves as a JSON string, where a record is an object
            record = json.dumps(str(refusal))
        sys.stdout.flush()
        try:
            records.write(record.encode() + b"\n")
            records.flush()
        except OSError:  # the parent has ended, and `_listen` has not seen it yet
            os._exit(0)


class _Chatter(io.FileIO):
    """What a solver prints. A run does not fail because nobody reads it."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)


def _listen(source: BinaryIO, jobs: queue.SimpleQueue[Job]) -> None:
    """The worker ends with its parent."""
    try:
        while True:
            jobs.put(pickle.load(source))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
