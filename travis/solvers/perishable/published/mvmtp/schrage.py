"""Production as one-machine sequencing, and Schrage's heuristic for it (Algorithm 5.1).

The papers give a job a tail q = T − due and minimise the makespan. That is the greatest lateness
plus T, so these kernels work with due dates and lateness: a sequence is feasible if its lateness is
not above 0.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.perishable.published.setup import NEVER


class Job(Struct):
    """A customer's order on the line."""

    duration: float
    release: float  # `NEVER` if it is not to be made
    due: float
    start: float  # as last sequenced
    left: float  # what remains to do, while it is preempted


class Line(NamedTuple):
    jobs: Structs[Job]  # numbered like customers; job 0 is never made
    by_release: np.ndarray
    sequence: np.ndarray  # the jobs as last sequenced, ended by a 0
    ready: np.ndarray  # a heap by due date


def new_line(durations: np.ndarray) -> Line:
    count = len(durations)
    jobs = Job.array(count)
    jobs["duration"] = durations
    jobs["release"] = NEVER
    return Line(jobs, np.arange(count), np.zeros(count, np.int64), np.zeros(count, np.int64))


def jobs_in(sequence: np.ndarray) -> tuple[int, ...]:
    jobs = sequence.tolist()
    return tuple(jobs[: jobs.index(0)])


@kernel(allocates=False)
def schrage(line: Line, preemptive: bool) -> float:
    """Whenever the line is free, start the released job due first. Return the greatest lateness.

    If a release may interrupt a job, the result is a lower bound on every sequence, and no sequence
    is recorded.
    """
    jobs, by_release, sequence, ready = line
    _sort(jobs, by_release)
    clock = -NEVER
    lateness = -NEVER
    waiting = as_int(0)
    released = 0
    made = 0
    while waiting or jobs[by_release[released]].release < NEVER:
        if not waiting:
            clock = max(clock, jobs[by_release[released]].release)
        while jobs[by_release[released]].release <= clock:
            new = by_release[released]
            jobs[new].left = jobs[new].duration
            _push(jobs, ready, waiting, new)
            waiting += 1
            released += 1
        first = jobs[ready[0]]
        next_release = jobs[by_release[released]].release
        if preemptive and clock + first.left > next_release:
            first.left -= next_release - clock
            clock = next_release
            continue
        if not preemptive:
            first.start = clock
            sequence[made] = ready[0]
            made += 1
        clock += first.left
        lateness = max(lateness, clock - first.due)
        _pop(jobs, ready, waiting)
        waiting -= 1
    if not preemptive:
        sequence[made] = 0
    return lateness


@inner_kernel
def _sort(jobs: Structs[Job], by_release: np.ndarray) -> None:
    """Sort by insertion, since few releases change between two calls."""
    for place in range(1, len(by_release)):
        moving = by_release[place]
        i = place
        while i and jobs[by_release[i - 1]].release > jobs[moving].release:
            by_release[i] = by_release[i - 1]
            i -= 1
        by_release[i] = moving


@inner_kernel
def _push(jobs: Structs[Job], heap: np.ndarray, size: int, new: int) -> None:
    i = size
    while i and jobs[heap[(i - 1) // 2]].due > jobs[new].due:
        heap[i] = heap[(i - 1) // 2]
        i = (i - 1) // 2
    heap[i] = new


@inner_kernel
def _pop(jobs: Structs[Job], heap: np.ndarray, size: int) -> None:
    last = heap[size - 1]
    i = 0
    while 2 * i + 1 < size - 1:
        child = 2 * i + 1
        child += child + 1 < size - 1 and jobs[heap[child + 1]].due < jobs[heap[child]].due
        if jobs[heap[child]].due >= jobs[last].due:
            break
        heap[i] = heap[child]
        i = child
    heap[i] = last
