"""A local worker: jobs arrive pickled on standard input, and records leave on standard output."""

import os
import pickle
import queue
import signal
import sys
import threading
from typing import BinaryIO

from travis.core.children import pipe_from_parent
from travis.experiments.job import Job, execute


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    source, records = pipe_from_parent(), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a solver prints must not pass for a record
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(source, jobs), daemon=True).start()
    while True:
        record = execute(jobs.get())
        sys.stdout.flush()
        records.write(record.encode() + b"\n")
        records.flush()


def _listen(source: BinaryIO, jobs: queue.SimpleQueue[Job]) -> None:
    """The worker ends with its parent."""
    try:
        while True:
            jobs.put(pickle.load(source))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
