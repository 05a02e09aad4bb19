"""The instances that need no search, and those that are too large for one."""

from travis.core.errors import Unsupported
from travis.problems.production_routing.instance import Instance
from travis.problems.production_routing.obstacles import obstacle
from travis.problems.production_routing.plan import Plan
from travis.solvers.protocol import Outcome, Step

MOST_CUSTOMERS = 5000
MOST_CELLS = 200_000  # customers times periods


def presolve(instance: Instance) -> Step | None:
    """The run's only step, if a simple bound rules out every plan or there are no customers."""
    _require_size(instance)
    if found := obstacle(instance):
        proof = found.message
        return Step(0, "Check simple bounds", Outcome.PRUNED, proof, infeasible=proof, at="start")
    if instance.n:
        return None
    plant = instance.sites[0]
    plan = Plan.idle(instance.periods)
    cost = float(plant.holding * plant.initial * instance.periods)
    return Step(
        0,
        "Produce nothing",
        Outcome.BEST,
        "there are no customers",
        current=plan,
        current_value=cost,
        best=plan,
        best_value=cost,
        bound=cost,
        at="start",
    )


def _require_size(instance: Instance) -> None:
    if instance.n > MOST_CUSTOMERS or instance.n * instance.periods > MOST_CELLS:
        raise Unsupported(
            f"the instance has {instance.n:,} customers and {instance.periods:,} periods; the"
            f" solvers take at most {MOST_CUSTOMERS:,} customers, and {MOST_CELLS:,} customers"
            " times periods"
        )
