"""Production planning as one-machine sequencing: Schrage's heuristic (Algorithm 5.1) and Carlier's
branch and bound.

The papers give a job a tail q = T − due and minimise the makespan. That is the greatest lateness
plus T, so these kernels work with due dates and lateness: a sequence is feasible if its lateness is
not above 0.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.kernel import records
from travis.solvers.perishable.published.sites import EPS, NEVER, as_bool, as_int


class Line(NamedTuple):
    """Jobs are numbered like customers.

    One whose release is `NEVER` is not to be made; job 0 never is.
    """

    job: (
        np.ndarray
    )  # duration, release, due; and as last sequenced: start, left (to do, when preempted)
    by_release: np.ndarray
    sequence: np.ndarray  # the jobs as last sequenced, ended by a 0
    ready: np.ndarray  # a heap by due date


def new_line(durations: np.ndarray) -> Line:
    job = records(
        len(durations), **dict.fromkeys(("duration", "release", "due", "start", "left"), np.float64)
    )
    job["duration"] = durations
    job["release"] = NEVER
    return Line(
        job, np.arange(len(job)), np.zeros(len(job), np.int64), np.zeros(len(job), np.int64)
    )


def jobs_in(sequence: np.ndarray) -> tuple[int, ...]:
    jobs = sequence.tolist()
    return tuple(jobs[: jobs.index(0)])


@kernel
def _sort(job: np.ndarray, by_release: np.ndarray) -> None:
    """By insertion, since few releases change between two calls."""
    for place in range(1, len(by_release)):
        moving = by_release[place]
        i = place
        while i and job[by_release[i - 1]].release > job[moving].release:
            by_release[i] = by_release[i - 1]
            i -= 1
        by_release[i] = moving


@kernel
def _push(job: np.ndarray, heap: np.ndarray, size: int, new: int) -> None:
    i = size
    while i and job[heap[(i - 1) // 2]].due > job[new].due:
        heap[i] = heap[(i - 1) // 2]
        i = (i - 1) // 2
    heap[i] = new


@kernel
def _pop(job: np.ndarray, heap: np.ndarray, size: int) -> None:
    last = heap[size - 1]
    i = 0
    while 2 * i + 1 < size - 1:
        child = 2 * i + 1
        child += child + 1 < size - 1 and job[heap[child + 1]].due < job[heap[child]].due
        if job[heap[child]].due >= job[last].due:
            break
        heap[i] = heap[child]
        i = child
    heap[i] = last


@kernel
def schrage(line: Line, preemptive: bool) -> float:
    """Whenever the line is free, start the released job that is due first. Return the greatest
    lateness.

    If a release may interrupt a job, the result is a lower bound on every sequence, and no sequence
    is recorded.
    """
    job, by_release, sequence, ready = line
    _sort(job, by_release)
    clock = -NEVER
    lateness = -NEVER
    waiting = as_int(0)
    released = 0
    made = 0
    while waiting or job[by_release[released]].release < NEVER:
        if not waiting:
            clock = max(clock, job[by_release[released]].release)
        while job[by_release[released]].release <= clock:
            job[by_release[released]].left = job[by_release[released]].duration
            _push(job, ready, waiting, by_release[released])
            waiting = waiting + 1
            released = released + 1
        first = job[ready[0]]
        following = job[by_release[released]].release
        if preemptive and clock + first.left > following:
            first.left = first.left - (following - clock)
            clock = following
            continue
        if not preemptive:
            first.start = clock
            sequence[made] = ready[0]
            made = made + 1
        clock += first.left
        lateness = max(lateness, clock - first.due)
        _pop(job, ready, waiting)
        waiting -= 1
    if not preemptive:
        sequence[made] = 0
    return lateness


@kernel
def _critical(line: Line, lateness: float) -> tuple[int, float, float]:
    """Theorem 10 for the last Schrage schedule: the critical job c, or 0 if the schedule is
    optimal.

    With it come the release of c if it follows the critical set J, and its due date if it precedes
    J.
    """
    job = line.job
    sequence = line.sequence
    end = place = 0
    while sequence[place]:
        it = job[sequence[place]]
        if it.start + it.duration - it.due >= lateness:
            end = place
        place += 1
    due = job[sequence[end]].due
    work = 0.0
    release = NEVER
    for place in range(end, 0, -1):
        it = job[sequence[place]]
        before = job[sequence[place - 1]]
        work = work + it.duration
        release = min(release, it.release)
        if before.start + before.duration < it.start:
            break
        if before.due > due:
            return sequence[place - 1], release + work, due - work
    return 0, 0.0, 0.0


@kernel
def _exchange(job: np.ndarray, changed: np.ndarray, window: np.ndarray, node: int) -> None:
    """Swap a node's window with that of its job. Doing so again undoes it."""
    it = job[changed[node]]
    it.release, window[node, 0] = window[node, 0], it.release
    it.due, window[node, 1] = window[node, 1], it.due


@kernel
def carlier(line: Line, most_nodes: int) -> tuple[float, int]:
    """Search for a sequence that meets every due date, best bound first, and stop at the first.

    Return 0 if `line.sequence` is one, or else the least lateness seen; and the number of nodes
    used.
    """
    whole = as_bool(False)
    preemptive = as_bool(True)
    least = schrage(line, whole)
    if least <= EPS or most_nodes <= 1:
        return (0.0 if least <= EPS else least), 1
    job = line.job
    room = most_nodes + 1
    parent = np.empty(room, np.int64)
    changed = np.empty(room, np.int64)
    path = np.empty(room, np.int64)
    bound = np.empty(room)
    window = np.empty((room, 2))
    bound[0] = schrage(line, preemptive)
    nodes = 1
    while least > 0:
        node = 0
        for other in range(nodes):
            if bound[other] <= bound[node]:
                node = other
        if bound[node] > EPS:
            break
        bound[node] = np.inf
        depth = 0
        above = node
        while above:
            path[depth], above, depth = above, parent[above], depth + 1
        for level in range(depth - 1, -1, -1):
            _exchange(job, changed, window, path[level])
        lateness = schrage(line, whole)
        least = 0.0 if lateness <= EPS else min(least, lateness)
        critical, after, before = _critical(line, lateness)
        if least > 0 and critical and nodes + 2 <= most_nodes:
            for child in range(nodes, nodes + 2):
                parent[child] = node
                changed[child] = critical
                window[child, 0] = after if child == nodes else job[critical].release
                window[child, 1] = job[critical].due if child == nodes else before
                _exchange(job, changed, window, child)
                bound[child] = schrage(line, preemptive)
                _exchange(job, changed, window, child)
            nodes += 2
        for level in range(depth):
            _exchange(job, changed, window, path[level])
    return least, nodes
