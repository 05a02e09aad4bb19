"""The whole programme: its size, its objective, and the plan in a solution."""

from collections.abc import Callable

from travis.problems.perishable.plan import Plan
from travis.solvers.mip.lp import Model, Values, total
from travis.solvers.perishable.mip.all_rules.deliveries import Deliveries
from travis.solvers.perishable.mip.all_rules.graph import Graph
from travis.solvers.perishable.mip.all_rules.lines import Lines
from travis.solvers.perishable.mip.all_rules.makespan import makespan
from travis.solvers.perishable.mip.all_rules.tours import Tours


def size(graph: Graph) -> int:
    """About how many variables and constraints the programme has, if half the legs are usable."""
    lines = graph.instance.line_count
    batches = 5 + lines if graph.instance.ages_by_batch else 0
    per_pair = 9 + 3 * len(graph.kinds) + lines + batches
    n = len(graph.orders)
    return per_pair * n * n // 2 + (12 + 10 * len(graph.kinds) + 2 * lines) * n


def build(graph: Graph, model: Model) -> Callable[[Values], Plan]:
    instance = graph.instance
    tours = Tours(model, graph)
    deliveries = Deliveries(tours)
    lines = Lines(deliveries)
    if instance.minimises_makespan:
        model.minimise(makespan(lines))
    else:
        prizes = total(float(instance.prize_of(i)) * served for i, served in tours.served.items())
        value = prizes - tours.costs() - deliveries.lateness()
        if instance.maximises:
            model.maximise(value)
        else:
            model.minimise(float(instance.total_prize) - value)

    def read(values: Values) -> Plan:
        driven = tuple(tour for fleet in tours.fleets for tour in fleet.read(values))
        made = lines.read(values)
        return Plan(driven, tuple(made), lines=tuple(made.values()))

    return read
