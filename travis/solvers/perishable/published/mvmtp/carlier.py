"""Carlier's (1982) branch and bound for the sequence on the line.

A node narrows the window of one job. Its problem is that change, and those of all its ancestors.
"""

import math

from travis.solvers.jit.compiler import as_bool, as_int, inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.perishable.published.mvmtp.schrage import Line, schrage
from travis.solvers.perishable.published.setup import NEVER


class SearchNode(Struct):
    parent: int
    child: int  # on the path to the node that is being explored
    job: int  # the one whose window it changes
    release: float  # that window; while the change is in force, the window before it
    due: float
    bound: float  # on the lateness; infinite once the node is explored


def room_for(most_nodes: int) -> Structs[SearchNode]:
    """The nodes of a search that gives up after so many. One node is Schrage's heuristic alone."""
    return SearchNode.array(most_nodes)


@kernel(allocates=False)
def carlier(line: Line, nodes: Structs[SearchNode]) -> tuple[float, int]:
    """Search for a sequence that meets every due date, best bound first, and stop at the first.

    Return 0 if `line.sequence` is one, or else the least lateness seen; and the nodes used.
    """
    least = schrage(line, as_bool(False))
    if least <= EPS:
        return 0.0, 1
    if len(nodes) == 1:
        return least, 1
    nodes[0].bound = schrage(line, as_bool(True))
    count = as_int(1)
    while least > 0:
        node = as_int(0)
        for other in range(count):
            if nodes[other].bound <= nodes[node].bound:
                node = other
        if nodes[node].bound > EPS:
            break
        nodes[node].bound = math.inf
        _enter(line, nodes, node)
        lateness = schrage(line, as_bool(False))
        least = 0.0 if lateness <= EPS else min(least, lateness)
        critical, release, due = _critical(line, lateness)
        if least > 0 and critical and count + 2 <= len(nodes):
            job = line.jobs[critical]
            _add_child(line, nodes[count], node, critical, release, job.due)
            _add_child(line, nodes[count + 1], node, critical, job.release, due)
            count += 2
        while node:  # back to the root's problem
            _exchange(line, nodes[node])
            node = nodes[node].parent
    return least, count


@inner_kernel(inline="source")
def _enter(line: Line, nodes: Structs[SearchNode], node: int) -> None:
    """Apply the changes from the root down to this node."""
    above = node
    while above:
        nodes[nodes[above].parent].child = above
        above = nodes[above].parent
    while above != node:
        above = nodes[above].child
        _exchange(line, nodes[above])


@inner_kernel
def _add_child(
    line: Line, child: SearchNode, parent: int, job: int, release: float, due: float
) -> None:
    child.parent = parent
    child.job = job
    child.release = release
    child.due = due
    _exchange(line, child)
    child.bound = schrage(line, as_bool(True))
    _exchange(line, child)


@inner_kernel
def _exchange(line: Line, node: SearchNode) -> None:
    """Swap a node's window with that of its job. Doing so again undoes it."""
    job = line.jobs[node.job]
    job.release, node.release = node.release, job.release
    job.due, node.due = node.due, job.due


@inner_kernel
def _critical(line: Line, lateness: float) -> tuple[int, float, float]:
    """Theorem 10: the critical job c of the last Schrage schedule, or 0 if that is optimal.

    With it come the release of c if it follows the critical set J, and its due date if it precedes
    J.
    """
    jobs = line.jobs
    sequence = line.sequence
    end = 0  # the place of the last job with the greatest lateness
    place = 0
    while sequence[place]:
        job = jobs[sequence[place]]
        if job.start + job.duration - job.due >= lateness:
            end = place
        place += 1
    due = jobs[sequence[end]].due
    work = 0.0
    release = NEVER
    for place in range(end, 0, -1):
        job = jobs[sequence[place]]
        before = jobs[sequence[place - 1]]
        work += job.duration
        release = min(release, job.release)
        if before.start + before.duration < job.start:
            break
        if before.due > due:
            return sequence[place - 1], release + work, due - work
    return 0, 0.0, 0.0
