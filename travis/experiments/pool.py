"""Workers on this machine.

The standard library's pools lose all their work when one process dies.
"""

import contextlib
import json
import math
import os
import pickle
import queue
import subprocess
import threading
import time
from collections import deque
from collections.abc import Generator, Sequence

from travis.core.children import spawn
from travis.core.errors import TravisError
from travis.experiments.job import Job, failure, spoils_worker

POLL_SECONDS = 0.1
ATTEMPTS = 2
"""A worker may die through no fault of its job."""

GRACE_SECONDS = 600.0
"""A run is given up when it has taken three times its limit and this long, which covers compiling.
"""

_OVERDUE = "the solver ran far beyond its time limit and was ended"
_IDLE: "queue.SimpleQueue[_Worker]" = queue.SimpleQueue()
"""The processes that `run_apart` keeps between runs. They end with this one."""

Finished = Generator[tuple[Job, str] | None, None, None]
"""Jobs with their records, as they finish; None now and then while nothing does.

Closing it stops the work.
"""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def allowance(job: Job) -> float:
    """The seconds after which the run counts as hung."""
    limit = job.limits.time_limit
    return math.inf if limit is None else 3 * limit + GRACE_SECONDS


def run_locally(jobs: Sequence[Job], size: int) -> Finished:
    waiting = deque(jobs)
    deaths = dict[str, int]()
    replies: queue.SimpleQueue[tuple[_Worker, str | None]] = queue.SimpleQueue()
    workers: set[_Worker] = set()
    try:
        while waiting or workers:
            while waiting and len(workers) < size:
                workers.add(worker := _Worker(replies))
                worker.give(waiting.popleft())
            for worker in workers:
                if time.monotonic() > worker.deadline:
                    worker.process.kill()
            try:
                worker, record = replies.get(timeout=POLL_SECONDS)
            except queue.Empty:
                yield None
                continue
            if worker not in workers:
                continue
            job = worker.job
            _raise_refusal(record)
            if record is not None and waiting and not spoils_worker(record):
                worker.give(waiting.popleft())
            else:
                workers.remove(worker)
                worker.end()
            if record is None:
                deaths[job.key] = deaths.get(job.key, 0) + 1
                if time.monotonic() > worker.deadline:
                    record = failure(job, _OVERDUE)
                elif deaths[job.key] >= ATTEMPTS:
                    record = failure(job, worker.death)
                else:
                    waiting.appendleft(job)
            yield None if record is None else (job, record)
    finally:
        for worker in workers:
            worker.end()


def run_apart(job: Job, seconds: float) -> str:
    """Wait for the record of one run, made in a process that is ended after `seconds`."""
    for _ in range(ATTEMPTS):
        try:
            worker = _IDLE.get_nowait()
        except queue.Empty:
            worker = _Worker(queue.SimpleQueue())
        with contextlib.ExitStack() as unless_kept:
            unless_kept.callback(worker.end)
            worker.give(job)
            try:
                record = worker.replies.get(
                    timeout=None if seconds > threading.TIMEOUT_MAX else seconds
                )[1]
            except queue.Empty:
                return failure(job, _OVERDUE)
            _raise_refusal(record)
            if record is not None:
                if not spoils_worker(record):
                    unless_kept.pop_all()
                    _IDLE.put(worker)
                return record
    return failure(job, worker.death)


def _raise_refusal(reply: str | None) -> None:
    """A worker that must not run the job answers with its reason, as a JSON string."""
    if reply is not None and reply.startswith('"'):
        raise TravisError(json.loads(reply))


class _Worker:
    """A process, and the thread that passes on its records, and None when it has died."""

    job: Job

    def __init__(self, replies: "queue.SimpleQueue[tuple[_Worker, str | None]]") -> None:
        self.deadline = math.inf
        self.replies = replies
        try:
            self.process = spawn("travis.experiments.worker")
        except OSError as error:
            raise TravisError(
                f"a worker cannot be started: {error.strerror or error}; try fewer jobs"
            ) from None
        self._reader = threading.Thread(
            target=self._read, args=(replies,), name="travis-worker", daemon=True
        )
        self._reader.start()

    @property
    def death(self) -> str:
        return f"its process died, with exit status {self.process.returncode}"

    def give(self, job: Job) -> None:
        self.job = job
        self.deadline = time.monotonic() + allowance(job)
        assert self.process.stdin is not None
        with contextlib.suppress(OSError):  # the reader reports a death
            self.process.stdin.write(pickle.dumps(job))
            self.process.stdin.flush()

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        assert self.process.stdin is not None
        with contextlib.suppress(OSError):
            self.process.stdin.close()
        self._reader.join(1)

    def _read(self, replies: "queue.SimpleQueue[tuple[_Worker, str | None]]") -> None:
        assert self.process.stdout is not None
        with self.process.stdout as lines:
            for line in lines:
                if line.endswith(b"\n"):
                    replies.put((self, line.decode().rstrip()))
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        replies.put((self, None))
