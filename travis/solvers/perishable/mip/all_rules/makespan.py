"""The time of the last return, and cuts that bound it by the work of vehicles and lines.

The rules with a big-M say little while legs are fractional. These hold without one. Every order is
served.
"""

from travis.solvers.mip.lp import Expression, Variable, total
from travis.solvers.perishable.mip.all_rules.graph import Graph
from travis.solvers.perishable.mip.all_rules.lines import Lines
from travis.solvers.perishable.mip.all_rules.tours import Fleet

_MOST_MOMENTS = 12
"""For each kind of vehicle, since each such cut is about as long as the list of legs."""


def makespan(lines: Lines) -> Expression:
    """In the instance's own time."""
    graph = lines.graph
    model = lines.model
    if not graph.orders:
        return 0
    last = model.number("makespan")
    for i, delivery in lines.deliveries.delivery.items():
        shortest = float(graph.shortest[i, 0])
        back = delivery + graph.duration(graph.instance.sites[i].service) + shortest
        if (i, 0) in lines.tours.drives:  # the direct road may be longer than the shortest way
            back += (float(graph.travel[i, 0]) - shortest) * lines.tours.drives[i, 0]
        model.add(back <= last, "last_return")
    moments = sorted({order.earliest for order in graph.orders.values()})
    for fleet in lines.tours.fleets:
        vehicles = len(fleet.kind.numbers)
        model.add(_whole_day(graph, fleet) <= vehicles * last, "workload")
        for moment in moments[:: 1 + len(moments) // _MOST_MOMENTS]:
            model.add(_after(graph, fleet, moment) <= vehicles * (last - moment), "workload")
    for line in range(1, graph.instance.line_count + 1):
        _bound_by_line(lines, line, last, moments[-1])
    return graph.origin + graph.unit * last


def _whole_day(graph: Graph, fleet: Fleet) -> Expression:
    """The least sum of these vehicles' last returns."""
    driving = total(graph.takes(*arc) * drives for arc, drives in fleet.drives.items())
    loading = graph.duration(fleet.kind.vehicle.loading) * fleet.tours
    return graph.hours(fleet.kind)[0] * fleet.used + loading + driving


def _after(graph: Graph, fleet: Fleet, moment: float) -> Expression:
    """What these vehicles do after the deliveries that cannot start before the moment."""
    late = {i for i, order in graph.orders.items() if order.earliest >= moment}
    loading = graph.duration(fleet.kind.vehicle.loading)
    legs = (graph.takes(i, j) * y for (i, j), y in fleet.drives.items() if i in late)
    turns = ((loading + graph.takes(0, j)) * z for (i, j), z in fleet.turns.items() if i in late)
    return total([*legs, *turns])


def _bound_by_line(lines: Lines, line: int, last: Variable, surely_reached: float) -> None:
    """An idle line may open after the makespan, so its opening counts only up to a point."""
    graph = lines.graph
    instance = graph.instance
    work = total(
        graph.duration(instance.making_time(i, line)) * makes[line]
        for i, makes in lines.makes.items()
        if line in makes
    )
    opens = min(graph.start(instance.line(line).opens), surely_reached)
    lines.model.add(opens + work <= last, "line_workload")
