"""What drives a run, whichever rules it has: a stoppable set-up, the cooling, and the rounds."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

from travis.solvers.kit.annealing import Stretch, cooling, cooling_again
from travis.solvers.kit.setup import prepared
from travis.solvers.kit.team import Team
from travis.solvers.perishable.ruin_recreate.options import Options
from travis.solvers.protocol import Control, Step

_ONE_HOT_ITERATION = "1:0"  # as a leg of the option `cooling`


class Worker(Protocol):
    """One thread's search."""

    @property
    def reached_after(self) -> int:
        """The iterations after which it met the bound, or 0."""

    @property
    def improved(self) -> bool:
        """Whether its last iteration found a new best solution."""

    @property
    def best_travel(self) -> float:
        """The travel of its best solution."""

    def run(self, stretch: Stretch, detailed: bool) -> None:
        """With `detailed`, the stretch is one iteration, which it must be able to replay."""

    def standing(self) -> tuple[float, ...]:
        """The leader has the greatest."""


T = TypeVar("T")
W = TypeVar("W", bound=Worker)


class Course(NamedTuple, Generic[W]):
    """Workers, and the rounds that they go through."""

    workers: Sequence[W]
    begin: Callable[[int, Sequence[W]], None]  # gives the workers the round of that number
    marks: Sequence[float] = ()  # the progress at which each later round begins


def set_up(
    n: int, work: Callable[[], T], control: Control, waiting: Step
) -> Generator[Step, None, T]:
    """The result of `work`. Stop can end the set-up, but a limit cannot.

    A run ends at any step that finds a limit used up, so no such step is passed on.
    """
    steps = prepared(n, work, waiting)
    while True:
        try:
            step = next(steps)
        except StopIteration as done:
            return done.value
        if control.stop.is_set() or (control.remaining > 0 and control.iteration_limit != 0):
            yield step


def expected_iterations(control: Control, natural: int, speed: float, slowdown: float) -> float:
    """How long the run will be, at `speed` iterations a second times `slowdown`."""
    iterations = float(natural) if control.unlimited else math.inf
    if control.iteration_limit is not None:
        iterations = control.iteration_limit
    if control.time_limit is not None:
        iterations = min(iterations, control.time_limit * speed * min(1.0, slowdown))
    return iterations


def race_and_shorten(
    n: int,
    natural: int,
    race: Course[W],
    shortening: Callable[[W, range], Course[W]],
    report: Callable[[int, W, W], Step],
    options: Options,
    control: Control,
) -> Iterator[Step]:
    """Race for value. Once a plan meets the bound, only shorten its routes, and then end.

    `shortening` takes the winner, and the random streams for new workers.
    """
    stretches = stretches_of(control, options, natural, race.marks)
    proof = yield from _run_rounds(race, stretches, report, control)
    if proof is None or not options.shorten:
        return
    winner, stretch = proof
    if not winner.best_travel:
        return

    # The other workers ran on to the end of the slice, so their state depends on the slicing.
    course = shortening(winner, range(control.threads, 2 * control.threads))
    unused = stretch._replace(first=winner.reached_after)
    rest = cooling_again(control, unused, stretches, shortening_iterations(n), course.marks)
    yield from _run_rounds(course, rest, report, control)


def stretches_of(
    control: Control, options: Options, natural: int, marks: Sequence[float]
) -> Iterator[Stretch]:
    """The run's cooling. It takes `natural` iterations if there is no limit."""
    legs = options.cooling
    if not legs and control.time_limit is not None and control.iteration_limit != 0:
        # The first iteration builds a plan, so it is done even if the set-up has used up the time.
        legs = _ONE_HOT_ITERATION
    return cooling(control, legs, natural, marks)


def _run_rounds(
    course: Course[W],
    stretches: Iterator[Stretch],
    report: Callable[[int, W, W], Step],
    control: Control,
) -> Generator[Step, None, tuple[W, Stretch] | None]:
    """Run the rounds. If a worker meets the bound, return it and the stretch in which it did.

    `report` makes a step of an iteration, the leader, and the worker whose last move is shown.
    """
    workers, begin, _ = course
    begin(0, workers)
    with Team(workers) as team:
        for stretch in stretches:
            team.each(type(workers[0]).run, stretch, control.detailed)
            leader = team.leader(type(workers[0]).standing)
            shown = leader if leader.reached_after or leader.improved else workers[0]
            yield report(leader.reached_after or stretch.last, leader, shown)
            if leader.reached_after:
                return leader, stretch
            if stretch.at_mark:
                begin(stretch.passed, workers)
    return None


def shortening_iterations(n: int) -> int:
    """How long a run goes on after it has met the bound: seconds for hundreds of customers."""
    return min(1000 * n, 30_000, 10_000 + 5_000_000 // n)
