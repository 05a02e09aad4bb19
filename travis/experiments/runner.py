"""Running a campaign in its folder: only what is missing, each result stored as it comes, then the
report.
"""

import contextlib
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from travis.core.options import Options, option
from travis.core.words import counted
from travis.experiments.campaign import Campaign
from travis.experiments.cluster import Cluster
from travis.experiments.folder import Folder, Outdated, Result
from travis.experiments.job import Job
from travis.experiments.pool import cores, run_locally
from travis.experiments.report import write_report


@dataclass(frozen=True)
class Resources(Options):
    """Where and what to run. None of this changes a result's identity."""

    jobs: int | None = option(
        None,
        "How many runs go side by side on this machine. Empty: one for each core.",
        minimum=1,
        maximum=1024,
    )
    scheduler: str | None = option(
        None, "The address of a Dask scheduler, to run on its workers instead."
    )
    retry_failed: bool = option(
        False, "Run again what ended in an error.", label="Retry failed runs"
    )


class Runner:
    """`results` holds what is finished, by key, and `missing` the jobs that are still to do."""

    def __init__(self, campaign: Campaign, folder: Folder, resources: Resources) -> None:
        self.campaign = campaign
        self.folder = folder
        self._resources = resources
        threads = max((job.limits.threads for job in campaign.jobs.values()), default=1)
        self.size = resources.jobs or max(1, cores() // threads)
        self.results: dict[str, Result] = {}
        self.missing: dict[str, Job] = {}
        self._started = 0.0
        self._done = 0
        self._outdated: Outdated | None = None

    def survey(self) -> None:
        """Find out what the folder holds already. This changes nothing in it."""
        found = self.folder.results(self.campaign)
        self._outdated = self.folder.outdated(self.campaign)
        retry = self._resources.retry_failed
        self.results = {
            key: result for key, result in found.items() if not (retry and result.status == "error")
        }
        self.missing = {
            key: job for key, job in self.campaign.jobs.items() if key not in self.results
        }

    def run(self, stopped: Callable[[], bool] = bool) -> Iterator[str | None]:
        """Yield None once all is ready, then each run's key as it is stored, with None now and then
        while waiting.

        Runs under way at a stop are dropped: one that was cut short would not be the run that the
        plan asks for.
        """
        with self.folder.locked(), contextlib.ExitStack() as stack:
            self.survey()
            cluster = None
            if self.missing and self._resources.scheduler is not None:
                cluster = stack.enter_context(
                    contextlib.closing(Cluster(self._resources.scheduler))
                )
                self.size = cluster.size
            self.folder.adopt(self.campaign)
            yield None
            jobs = list(self.missing.values())
            self._started = time.monotonic()
            try:
                with contextlib.closing(
                    cluster.run(jobs) if cluster else run_locally(jobs, self.size)
                ) as work:
                    for finished in work:
                        yield None if finished is None else self._store(*finished)
                        if stopped():
                            break
            finally:
                write_report(self.campaign, self.results, self.folder)

    def outlook(self) -> str:
        """'360 runs on 40 cases: 120 finished before, 240 to do, 2 at a time; at most about 20
        min.'
        """
        if self._outdated is None:
            return self._workload()
        return (
            f"{self._workload()} Travis or a library has changed since this folder's last"
            f" experiment, so its runs ({self._outdated.runs:,}) do not count here. Running keeps"
            f" them, with their report, in {self._outdated.archive}."
        )

    def progress(self) -> tuple[str, float]:
        """A line on the state of the work, and the share of it that is done."""
        total = len(self.campaign.jobs)
        left = len(self.missing)
        text = f"{total - left:,} of {total:,} runs"
        if left and self._done >= max(1, self.size):
            text += (
                f" · about {duration((time.monotonic() - self._started) / self._done * left)} left"
            )
        return text, (total - left) / max(1, total)

    def _workload(self) -> str:
        total = len(self.campaign.jobs)
        left = len(self.missing)
        cases = len(self.campaign.cases)
        text = f"{counted(total, 'run')} on {counted(cases, 'case')}"
        if not left:
            return f"{text}, all finished."
        text += f": {total - left:,} finished before, {left:,} to do" if left < total else ""
        if not self.size:
            return f"{text}. The scheduler has no workers yet; the runs wait for them."
        return f"{text}, {min(self.size, left)} at a time. Expected time: {self._expected()}."

    def _store(self, job: Job, record: str) -> str:
        self.results[job.key] = self.folder.store(job.key, record)
        del self.missing[job.key]
        self._done += 1
        return job.key

    def _expected(self) -> str:
        limits = [job.limits.time_limit for job in self.missing.values()]
        size = min(self.size, len(limits))
        if None not in limits:
            return f"at most about {duration(sum(filter(None, limits)) / size)}"
        if times := [
            result.seconds for result in self.results.values() if result.seconds is not None
        ]:
            return (
                f"about {duration(sum(times) / len(times) * len(limits) / size)}, by the finished"
                " runs"
            )
        return "estimated after the first runs, as the plan sets no time limit"


def duration(seconds: float) -> str:
    for unit, size, upto in (("s", 1, 90), ("min", 60, 90), ("h", 3600, 48)):
        if seconds < size * upto:
            return f"{max(1, round(seconds / size))} {unit}"
    return f"{seconds / 86400:,.0f} days"
