"""The best few of a customer's insertion positions, kept while the scan goes on."""

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.ruin_recreate.kernels.problem import INF, SearchProblem
from travis.solvers.perishable.ruin_recreate.kernels.workspace import Position, Workspace


@inner_kernel(inline="always")
def clear_shortlist(problem: SearchProblem, workspace: Workspace) -> None:
    """Begin a list that is the longer, the more positions the full check may yet refuse."""
    switches = problem.switches
    shortlist = workspace.shortlist
    if workspace.policy.thorough:
        shortlist.most = len(workspace.positions)
    elif problem.data.soft_windows or switches.can_interleave:
        shortlist.most = 2 * workspace.policy.patience
    elif switches.free_production and switches.perishes:
        shortlist.most = 2
    else:
        shortlist.most = 1  # the filters are exact
    shortlist.worst = 0
    shortlist.cutoff = INF
    workspace.counts.positions = 0


@inner_kernel(inline="always")
def add_position(workspace: Workspace, score: float) -> Position:
    """The record to fill in for a further position: a free one, or else that of the worst."""
    shortlist = workspace.shortlist
    positions = workspace.positions
    count = workspace.counts.positions
    position = positions[count if count < shortlist.most else shortlist.worst]
    position.score = score
    position.repriced = False
    workspace.counts.positions = min(count + 1, shortlist.most)
    if workspace.counts.positions == shortlist.most:
        worst = shortlist.worst
        for k in range(shortlist.most):
            if positions[k].score > positions[worst].score:
                worst = k
        shortlist.worst = worst
        shortlist.cutoff = positions[worst].score
    return position


@inner_kernel(inline="always")
def best_position(positions: Structs[Position], count: int) -> Position:
    """The one with the lowest score, of the first `count`."""
    best = as_int(0)
    for k in range(1, count):
        if positions[k].score < positions[best].score:
            best = k
    return positions[best]
