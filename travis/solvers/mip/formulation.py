"""A mixed-integer formulation as a solver.

    def formulate(task: Task) -> Formulation:
        return Formulation(size=3 * n * n, build=lambda model: _build(model, task.instance))

    def solve(task, options, control):
        return steps(task, formulate(task), control)

    def export(task, path):
        write(task, formulate(task), path)

The model is built and solved on a worker thread, which waits whenever nobody asks for a step. An
iteration is one of HiGHS's checkpoints or new solutions, so a run repeats however it is sliced.
"""

import os
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Generic

from travis.solvers.catalogue import find, require
from travis.solvers.kit.incumbent import PlanT
from travis.solvers.mip.model import Model, Values, require_size
from travis.solvers.mip.model_file import file_ending, write_model
from travis.solvers.mip.standing import Standing
from travis.solvers.mip.worker import Worker
from travis.solvers.protocol import Control, Outcome, Step, Task


@dataclass(frozen=True)
class Formulation(Generic[PlanT]):
    """A programme for one instance, and what is known before it is built.

    `build` fills a model, and returns the function that reads a plan (or None) from its values.
    When the search ends at a plan that the checker rejects, `cut` may add constraints against it
    and return True, and the search begins again.
    """

    size: int  # about how many variables and constraints it has
    build: Callable[[Model], Callable[[Values], PlanT | None]]
    bound: float | None = None  # one that needs no search
    plan: PlanT | None = None  # likewise
    grain: float = 0.0  # what the optimum is a multiple of, if known; bounds are rounded to one
    infeasible: str = "HiGHS proved that no plan meets every rule"  # said if it has no solution
    cut: Callable[[PlanT], bool] | None = None
    well_scaled: bool = True  # if not, HiGHS's word proves nothing


def write(task: Task, formulation: Formulation, path: str | os.PathLike[str]) -> None:
    """Save the model as LP or MPS, by the ending."""
    require(find("mip", task.model), Task(task.instance, task.model))
    file_ending(path)
    require_size(formulation.size)
    model = Model(task.model)
    formulation.build(model)
    write_model(model, path)


def steps(task: Task, formulation: Formulation, control: Control) -> Generator[Step, None, None]:
    """Stream the checked incumbents and the bounds. Closing the generator interrupts HiGHS."""
    require_size(formulation.size)
    standing = Standing(
        task,
        plan=formulation.plan,
        bound=formulation.bound,
        grain=formulation.grain,
        infeasible=formulation.infeasible,
        well_scaled=formulation.well_scaled,
    )
    size = f"about {formulation.size:,} variables and constraints"
    yield standing.step(0, "start", "Build the model", Outcome.ACCEPTED, size)
    worker = Worker(task.model, formulation.build, formulation.cut, control, standing)
    try:
        worker.start()
        over = False
        while not over:
            step, over = worker.advance(control.budget)
            control.note = standing.note
            yield step
    finally:
        worker.abandon()
