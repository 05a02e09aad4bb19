"""Several workers on as many threads, with a result that does not depend on how the threads are
scheduled.

Each worker owns its state and its random stream (`rng.seeded(seed, index)`). All do the same
stretch of iterations side by side, and a run's iteration count is that of one worker. They see each
other's plans only between two stretches, at the marks of `annealing.cooling`, which fall on the
same iterations however the run is sliced.

    with Team([Worker(index) for index in range(control.threads)]) as team:
        for stretch in cooling(control, options.cooling, natural, marks=(0.5, 0.75)):
            team.each(Worker.run, stretch)
            if stretch.at_mark:
                team.follow(Worker.value, Worker.adopt)
            yield Step(stretch.last, ..., best=team.leader(Worker.best_value).best)
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, Generic, Self, TypeVar

W = TypeVar("W")
R = TypeVar("R")


class Team(Generic[W]):
    """The first worker runs on the caller's thread, so a team of one starts none."""

    def __init__(self, workers: Sequence[W]) -> None:
        self.workers = tuple(workers)
        self._pool = ThreadPoolExecutor(
            max(1, len(self.workers) - 1), thread_name_prefix="travis-worker"
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    def each(self, work: Callable[..., R], *arguments: Any) -> list[R]:
        """Call `work(worker, *arguments)` for all workers side by side, and wait for them all."""
        others = [self._pool.submit(work, worker, *arguments) for worker in self.workers[1:]]
        try:
            first = work(self.workers[0], *arguments)
        finally:
            if others:
                wait(others)
        return [first, *(other.result() for other in others)]

    def leader(self, score: Callable[[W], Any]) -> W:
        """The worker with the highest score; of equals, the first."""
        return max(self.workers, key=score)

    def follow(self, score: Callable[[W], Any], adopt: Callable[[W, W], object]) -> None:
        """Call `adopt(worker, leader)` for every worker whose score is below the leader's."""
        leader = self.leader(score)
        for worker in self.workers:
            if score(worker) < score(leader):
                adopt(worker, leader)
