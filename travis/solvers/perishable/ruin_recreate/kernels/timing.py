"""The earliest departures: of one vehicle's day, and of all batches on the line.

Every rule is a difference constraint, so the earliest timing is feasible if any is, and it is the
least late.
"""

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.perishable.ruin_recreate.kernels.problem import INF, PLANT, SearchProblem
from travis.solvers.perishable.ruin_recreate.kernels.solution import Day, Solution, TourState

# A tour's key exceeds that of the vehicle's tour before it by this factor and this amount, so
# that the line takes a vehicle's batches in their order whatever the size of the times.
_KEY_FACTOR = 1 + 1e-12
_KEY_STEP = 1e-6


@inner_kernel(inline="always")
def _shelf_time(problem: SearchProblem, tour: TourState) -> float:
    """How long a finished batch may wait for its vehicle, off the line.

    Without a free production order, a batch ends as its tour leaves.
    """
    return problem.data.lifespan - tour.oldest_age if problem.switches.free_production else 0.0


@inner_kernel(inline="always")
def time_day(
    problem: SearchProblem, tours: Structs[TourState], day: Day, interleaved: bool
) -> None:
    """Time one vehicle's tours as if it had the line to itself."""
    day.stale = False
    last = day.first
    while tours[last].next:
        last = tours[last].next
    _latest_times(problem, tours, last, interleaved)
    _earliest_times(problem, tours, day.first, interleaved)


@inner_kernel(inline="source")
def _latest_times(
    problem: SearchProblem, tours: Structs[TourState], last: int, interleaved: bool
) -> None:
    """Backwards through the day: how late each tour may leave, and its batch may start."""
    number = last
    while number:
        tour = tours[number]
        later = tours[tour.next]
        tour.latest_departure = min(
            tour.latest_start,  # its own windows
            later.latest_departure - tour.duration,  # the vehicle is needed again
            later.latest_production_start + _shelf_time(problem, tour),  # the line is
        )
        if interleaved:
            tour.latest_production_start = INF
        else:
            latest_end = min(tour.latest_departure, later.latest_production_start)
            tour.latest_production_start = latest_end - tour.production
        number = tour.previous


@inner_kernel(inline="source")
def _earliest_times(
    problem: SearchProblem, tours: Structs[TourState], first: int, interleaved: bool
) -> None:
    """Forwards through the day: each tour leaves once its batch and its vehicle are there."""
    plant = problem.data.sites[PLANT]
    key = 0.0
    number = first
    while number:
        tour = tours[number]
        earlier = tours[tour.previous]
        batch_ready = max(earlier.earliest_production_end + tour.production, tour.fresh_from)
        departure = max(batch_ready, earlier.earliest_return)
        tour.departure = departure
        # A batch that would wait longer than its shelf time is made later instead.
        tour.production_end = max(batch_ready, departure - _shelf_time(problem, tour))
        tour.earliest_production_end = 0.0 if interleaved else tour.production_end
        tour.earliest_return = max(departure + tour.duration, tour.earliest_end)
        tour.feasible_in_day = (
            tour.feasible_alone
            and departure <= tour.latest_start + EPS
            and tour.earliest_return <= plant.closes + EPS
        )
        # The key is twice the middle of the tour's window of departures.
        latest = max(departure, min(tour.latest_departure, tour.latest_punctual_start))
        key = max(departure + latest, key * _KEY_FACTOR + _KEY_STEP)
        tour.line_key = key
        number = tour.next


@inner_kernel(inline="always")
def time_batches(problem: SearchProblem, solution: Solution) -> bool:
    """Share the line among all vehicles' batches, and say whether every tour leaves in time."""
    tours = solution.tours
    _sort_batches(solution)
    line_free = 0.0
    for k in range(solution.totals.tour_count):
        tour = tours[solution.tour_order[k]]
        earlier = tours[tour.previous]
        batch_ready = max(line_free + tour.production, tour.fresh_from)
        vehicle_back = max(earlier.departure + earlier.duration, earlier.earliest_end)
        tour.departure = max(batch_ready, vehicle_back)
        if tour.departure > tour.latest_departure + EPS:
            return False
        line_free = max(batch_ready, tour.departure - _shelf_time(problem, tour))
        tour.production_end = line_free
    return True


@inner_kernel(inline="source")
def _sort_batches(solution: Solution) -> None:
    """Sort `tour_order` by key, then by vehicle. It is nearly sorted, so by insertion."""
    tours = solution.tours
    order = solution.tour_order
    for k in range(1, solution.totals.tour_count):
        number = order[k]
        key = tours[number].line_key
        vehicle = tours[number].vehicle
        place = k
        while place:
            other = tours[order[place - 1]]
            if other.line_key < key or (other.line_key == key and other.vehicle < vehicle):
                break
            order[place] = order[place - 1]
            place -= 1
        order[place] = number
