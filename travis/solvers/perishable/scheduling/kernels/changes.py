"""What a replan pays for departing from the plan that was handed out.

An order on another vehicle costs its `Home.price`, and lesser changes cost shares of that. Each
term is about one order or two neighbours that the old plan had, so a new order costs nothing.
"""

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.scheduling.kernels.problem import Order
from travis.solvers.perishable.scheduling.kernels.solution import Solution, Tour

_ROUTE_SHARE = 0.3
_LINE_SHARE = 0.2
_TURN_SHARE = 0.05


@inner_kernel
def changes_at_stop(
    orders: Structs[Order], customer: int, vehicle: int, previous: int, following: int
) -> float:
    """For the customer on this vehicle, between these two. Site 0 is nobody."""
    home = orders[customer].home
    total = 0.0 if home.vehicle == vehicle else home.price
    for before, after in ((orders[previous].home, home), (home, orders[following].home)):
        if before.tour != after.tour or before.stop > after.stop:
            total += _ROUTE_SHARE * min(before.price, after.price)
    return total


@inner_kernel
def changes_at_job(
    orders: Structs[Order], customer: int, line: int, previous: int, following: int
) -> float:
    """For the customer's order on this line, between the orders of these two."""
    home = orders[customer].home
    total = 0.0 if home.line == line else _LINE_SHARE * home.price
    for before, after in ((orders[previous].home, home), (home, orders[following].home)):
        if before.job > after.job:
            total += _TURN_SHARE * min(before.price, after.price)
    return total


@inner_kernel
def customer_of(tours: Structs[Tour], job: int, batches: bool) -> int:
    """A batch counts as its tour's first customer."""
    return as_int(tours[job].first) if batches else job


@inner_kernel
def all_changes(orders: Structs[Order], solution: Solution, fleet: int, batches: bool) -> float:
    n = len(orders) - 1
    tours = solution.tours
    nobody = as_int(0)
    total = 0.0
    for i in range(1, n + 1):
        stop = solution.stops[i]
        number = as_int(stop.tour)
        if not number:
            continue
        vehicle = as_int(tours[number].vehicle)
        total += changes_at_stop(orders, i, vehicle, as_int(stop.previous), nobody)
        if not (batches and stop.previous):
            job = solution.events[number if batches else i]
            previous = customer_of(tours, as_int(job.previous), batches)
            total += changes_at_job(orders, i, job.resource - fleet, previous, nobody)
        earlier = as_int(solution.events[n + number].previous)
        if earlier and not stop.previous:
            before = orders[tours[earlier - n].first].home
            if (
                before.tour >= orders[i].home.tour
            ):  # two tours have changed places, or one was split
                total += _ROUTE_SHARE * min(before.price, orders[i].home.price)
    return total
