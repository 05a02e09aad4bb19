"""Workers under a Dask scheduler. A job carries its instance and its plug-in, so they need no shared disk."""

import queue
import secrets
from collections import deque
from collections.abc import Sequence
from typing import Any

from travis.core.errors import InputError, TravisError
from travis.experiments.job import Job, execute, failure
from travis.experiments.pool import POLL_SECONDS, Finished

CONNECT_SECONDS = 10
IN_FLIGHT = 2_000
"""How many jobs the scheduler holds at a time."""


class Cluster:
    """A connection to a scheduler."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("a scheduler needs Dask: install Travis with its extra, as travis[cluster]") from None
        if not address.strip():
            raise InputError("the scheduler's address is empty")
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self._killed = distributed.KilledWorker

    @property
    def size(self) -> int:
        """How many runs it takes at a time just now."""
        return sum(self._client.nthreads().values())

    def run(self, jobs: Sequence[Job]) -> Finished:
        waiting, flying, ours = deque(jobs), dict[Any, Job](), secrets.token_hex(4)
        done: queue.SimpleQueue[tuple[Any, str | BaseException]] = queue.SimpleQueue()
        while waiting or flying:
            if self._client.status != "running":
                raise TravisError(_lost("the scheduler is gone"))
            while waiting and len(flying) < IN_FLIGHT and done.empty():
                job = waiting.popleft()
                future = self._client.submit(execute, job, key=f"travis-{ours}-{job.key}")
                flying[future] = job
                future.add_done_callback(lambda finished: done.put((finished, _outcome(finished))))
            try:
                future, outcome = done.get(timeout=POLL_SECONDS)
            except queue.Empty:
                yield None
                continue
            job = flying.pop(future)
            future.release()
            if isinstance(outcome, self._killed):
                outcome = failure(job, "every worker that took this run died")
            if isinstance(outcome, BaseException):
                raise TravisError(_lost(f"{type(outcome).__name__}: {outcome}"))
            yield job, outcome

    def close(self) -> None:
        """Leave, which withdraws the jobs that have not begun."""
        self._client.close(timeout=CONNECT_SECONDS)


def _outcome(future: Any) -> str | BaseException:
    """Fetching blocks while a lost result is computed again, so it happens off the thread that must answer Stop."""
    try:
        return str(future.result())
    except BaseException as error:
        return error


def _lost(cause: str) -> str:
    return f"the cluster failed ({cause}). The finished runs are kept; the same command resumes"
