"""What keeps a run stoppable: the size of a slice of work, and a set-up that yields steps."""

from collections.abc import Callable, Generator
from typing import TypeVar

from travis.problems.perishable.plan import Plan
from travis.solvers.kit.distances import require_room
from travis.solvers.kit.setup import prepared
from travis.solvers.protocol import Outcome, Step, Task

T = TypeVar("T")

SLICE = 2_000_000
"""Work between two steps, in stops visited: 10 to 20 ms."""

_WAITING = Step(
    0,
    "Work out the travel times",
    Outcome.ACCEPTED,
    "still at work",
    current=Plan(),
    current_value=0.0,
    best=Plan(),
    best_value=0.0,
    at="start",
    kind="start",
)


def set_up(
    task: Task, work: Callable[[], T], prompt: int, waiting: Step | None = None
) -> Generator[Step, None, T]:
    """The kit's `prepared`, for work that needs the whole matrix of travel times.

    Without `waiting`, the run holds the empty plan meanwhile.
    """
    require_room(len(task.instance.sites))
    return (yield from prepared(task.instance.n, work, waiting or _WAITING, prompt))
