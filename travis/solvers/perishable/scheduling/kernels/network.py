"""The earliest and latest times of all events, as longest paths.

For given sequences every rule is a difference constraint, so the events form a simple temporal
network (Dechter, Meiri and Pearl). Its arcs lead

    from an event to the next on its resource    by the time between them,
    from a job to its tour's departure           by the loading time,
    from a departure back to each of its jobs    by the job's `lead`, which is negative.

The last kind closes cycles, and a plan with a cycle of positive length has no timing.
"""

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.perishable.scheduling.kernels.solution import EARLIEST, LATEST, Event
from travis.solvers.perishable.scheduling.kernels.workspace import Visit

_NOISE = EPS / 10
"""A time is raised only by more than this, so that rounding cannot feed a cycle of length 0."""

# A chain holds a bit for each of the two pivots that it has passed, and above them its length.
_ARC = 4


@inner_kernel(inline="always")
def separation(first: Event, second: Event) -> float:
    """The least time between two consecutive events of a resource."""
    pause = second.changeover if first.product != second.product else 0.0
    return first.after + pause + second.before


@inner_kernel(inline="always")
def enqueue(visits: Structs[Visit], number: int, waiting: int) -> int:
    """Add an event to the `waiting` ones from which `propagate` begins, and return their count."""
    visit = visits[number]
    if not number or visit.queued:
        return waiting
    visit.chain = 0
    visit.dirty = True
    visit.queued = True
    visits[waiting].entry = number
    return waiting + 1


@inner_kernel
def propagate(
    events: Structs[Event],
    times: np.ndarray,
    visits: Structs[Visit],
    row: int,
    waiting: int,
    pivots: tuple[int, int],
) -> bool:
    """Raise the times of a row until every arc holds, and say whether that can be done.

    This is Bellman and Ford's method, but a raised time runs down its resource at once. The row
    `EARLIEST` follows the arcs and the others go against them. Every new cycle passes one of the
    `pivots`, if they are known: a chain that returns to its pivot proves one, long before its
    length would.
    """
    size = len(visits)
    n = len(events) // 2
    forwards = row == EARLIEST
    head = 0
    end = waiting
    feasible = True
    while head != end:
        number = as_int(visits[head].entry)
        head = head + 1 if head + 1 < size else 0
        visits[number].queued = False
        while visits[number].dirty:
            visits[number].dirty = False
            if not feasible:
                break
            event = events[number]
            time = times[row, number]
            chain = (visits[number].chain + _ARC) | _bits(number, pivots)
            if forwards and (time > event.due + EPS or time + times[LATEST, number] > EPS):
                feasible = False
            feasible &= chain < _ARC * size

            other = as_int(event.partner)
            while other:
                departure = events[max(number, other)]
                job = events[min(number, other)]
                reached = time + (departure.before if forwards == (number <= n) else job.lead)
                if reached > times[row, other] + _NOISE:
                    feasible &= not chain & _bits(other, pivots)
                    times[row, other] = reached
                    visit = visits[other]
                    visit.chain = chain
                    if not (visit.dirty or visit.queued):
                        visit.queued = True
                        visits[end].entry = other
                        end = end + 1 if end + 1 < size else 0
                    visit.dirty = True
                other = as_int(job.sibling) if number > n else 0

            number = as_int(event.next if forwards else event.previous)
            if not number:
                break
            if forwards:
                if time < event.finish - event.after:
                    # Windows fix this tour's return, so the chain that led here is not the cause.
                    time = event.finish - event.after
                    chain = 0
                reached = time + separation(event, events[number])
            else:
                reached = time + separation(events[number], event)
            if reached > times[row, number] + _NOISE:
                feasible &= not chain & _bits(number, pivots)
                times[row, number] = reached
                visits[number].chain = chain
                visits[number].dirty = True
    return feasible


@inner_kernel(inline="always")
def _bits(number: int, pivots: tuple[int, int]) -> int:
    return (number == pivots[0]) + 2 * (number == pivots[1])
