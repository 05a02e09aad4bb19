"""Making a worker's last move again, as far as one turn of its pool."""

from travis.solvers.kit.snapshot import snapshot
from travis.solvers.perishable.ruin_recreate.kernels import loop
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution
from travis.solvers.perishable.ruin_recreate.kernels.workspace import (
    ENDS_TOUR,
    STARTS_TOUR,
    Position,
)
from travis.solvers.perishable.ruin_recreate.moves import Halt, Offer
from travis.solvers.perishable.ruin_recreate.plans import plan_of
from travis.solvers.perishable.ruin_recreate.worker import Worker


def halted(worker: Worker, turn: int) -> Halt:
    assert worker.recording
    state, workspace, stretch = snapshot(worker.recording)
    workspace.counts.halt = turn + 1
    loop.run(worker.problem, state, workspace, stretch)
    positions = workspace.positions[: workspace.counts.positions]
    offers = [_offer(state.candidate, position) for position in positions]
    return Halt(plan_of(worker.problem, state.candidate), offers)


def _offer(solution: Solution, position: Position) -> Offer:
    after = int(position.before)
    before = solution.stops[after].next if after else solution.tours[position.tour].first
    return Offer(
        cost=float(position.score),
        vehicle=int(position.vehicle) + 1,
        after=0 if position.kind == STARTS_TOUR else after,
        before=0 if position.kind == ENDS_TOUR or not position.tour else int(before),
    )
