"""What `auto` does with a start that has a past."""

from collections.abc import Iterator

from travis.problems.perishable.checker.settling import past_of, settled
from travis.problems.perishable.models import traits
from travis.solvers.perishable.replanning import insertion
from travis.solvers.perishable.replanning.mending import mended
from travis.solvers.perishable.replanning.prices import price_of_a_change
from travis.solvers.perishable.replanning.steps import step_for
from travis.solvers.perishable.ruin_recreate.options import Options
from travis.solvers.perishable.ruin_recreate.pins import require_known_pins
from travis.solvers.perishable.ruin_recreate.warm_start import require_known_start
from travis.solvers.protocol import Control, Step, Task


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    require_known_start(task)
    require_known_pins(task)
    instance = task.instance
    first = settled(instance, task.model, mended(instance, task.model, task.start))
    waiting = step_for(first, 0, "Keep the past, and what still fits of the rest", True)
    yield waiting
    if len(past_of(first.plan).loaded) == instance.n:
        return
    price = price_of_a_change(instance, first.plan, first.report)
    if not traits(task.model).whole_fleet:
        yield from insertion.search(task, first, price)
        return
    # Imported here, so that the other models need no kernels of the search with lines and shifts.
    from travis.solvers.perishable.replanning import annealing

    yield from annealing.search(task, first, price, options, control, waiting)
