"""Making a worker's last move again, as far as one turn of its pool."""

import numpy as np

from travis.solvers.jit.structs import Structs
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
    return Halt(plan_of(worker.problem, state.candidate), _offers(state.candidate, positions))


def _offers(solution: Solution, positions: Structs[Position]) -> list[Offer]:
    after = positions["before"]
    tours = positions["tour"]
    before = np.where(after, solution.stops["next"][after], solution.tours["first"][tours])
    columns = (
        positions["score"],
        positions["vehicle"] + 1,
        np.where(positions["kind"] == STARTS_TOUR, 0, after),
        np.where((positions["kind"] == ENDS_TOUR) | (tours == 0), 0, before),
    )
    return list(map(Offer, *(column.tolist() for column in columns)))
