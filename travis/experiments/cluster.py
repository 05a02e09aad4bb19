"""Workers under a Dask scheduler. A job carries its instance and its plug-in, so they need no
shared disk.

Dask cannot end a task, so each of its threads hands its runs to a child process, which can be
ended.
"""

import queue
import secrets
import warnings
from collections import deque
from collections.abc import Sequence
from typing import Any

from travis.core.errors import InputError, TravisError
from travis.experiments.job import Job, failure
from travis.experiments.pool import POLL_SECONDS, Finished, allowance, run_apart

CONNECT_SECONDS = 10
IN_FLIGHT = 2_000
"""How many jobs the scheduler holds at a time."""


class Cluster:
    """A connection to a scheduler."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "a scheduler needs Dask: install Travis with its extra, as travis[cluster]"
            ) from None
        if not address.strip():
            raise InputError("the scheduler's address is empty")
        try:
            with warnings.catch_warnings(
                action="ignore", category=distributed.versions.VersionMismatchWarning
            ):
                self._client = distributed.Client(
                    address, timeout=CONNECT_SECONDS, set_as_default=False
                )
        except Exception as error:  # another version of Dask can fail in any way
            raise InputError(
                f"no Dask scheduler answers at {address}: {error}. If one runs there, "
                f"it needs this machine's version of Dask, {distributed.__version__}"
            ) from None
        self._killed = distributed.KilledWorker
        if mismatch := self._mismatch(distributed.__version__):
            self.close()
            raise InputError(f"{address}: {mismatch}")

    @property
    def size(self) -> int:
        """How many runs it takes at a time just now."""
        return sum(self._client.nthreads().values())

    def run(self, jobs: Sequence[Job]) -> Finished:
        waiting = deque(jobs)
        flying = dict[Any, Job]()
        ours = secrets.token_hex(4)
        done: queue.SimpleQueue[tuple[Any, str | BaseException]] = queue.SimpleQueue()
        while waiting or flying:
            if self._client.status != "running":
                raise TravisError(_lost("the scheduler is gone"))
            while waiting and len(flying) < IN_FLIGHT and done.empty():
                job = waiting.popleft()
                future = self._client.submit(
                    run_apart, job, allowance(job), key=f"travis-{ours}-{job.key}"
                )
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
            if isinstance(outcome, TravisError):
                raise TravisError(_lost(str(outcome)))
            if isinstance(outcome, BaseException):
                advice = "the scheduler and every worker need this machine's Travis and Dask"
                raise TravisError(_lost(f"{type(outcome).__name__}: {outcome}; {advice}"))
            yield job, outcome

    def close(self) -> None:
        """Leave, which withdraws the jobs that have not begun."""
        self._client.close(timeout=CONNECT_SECONDS)

    def _mismatch(self, ours: str) -> str:
        """Who has another version of Dask. Such a cluster connects, and then fails obscurely."""
        remedy = f"install the same on every machine: pip install dask=={ours} distributed=={ours}"
        try:
            versions = self._client.get_versions()
        except Exception as error:
            return f"the scheduler does not tell its version of Dask ({error}); {remedy}"
        machines = {"the scheduler": versions["scheduler"]}
        machines |= {f"the worker {name}": found for name, found in versions["workers"].items()}
        for name, found in machines.items():
            if (theirs := found.get("packages", {}).get("distributed", ours)) != ours:
                return f"{name} has Dask {theirs}, but this machine has {ours}; {remedy}"
        return ""


def _outcome(future: Any) -> str | BaseException:
    """Fetching blocks while a lost result is computed again, so it happens off the thread that must
    answer Stop.
    """
    try:
        return str(future.result())
    except BaseException as error:
        return error


def _lost(cause: str) -> str:
    return f"the cluster failed ({cause}). The finished runs are kept; the same command resumes"
