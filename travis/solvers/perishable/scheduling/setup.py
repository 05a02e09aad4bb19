"""Setting a task up for the kernels."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from travis.core.numbers import Number
from travis.problems.geometry.distances import PLACES
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Tour
from travis.solvers.jit.structs import Structs
from travis.solvers.perishable.model.problem_data import (
    ProblemData,
    TimeFrame,
    problem_data,
    time_frame,
)
from travis.solvers.perishable.ruin_recreate.pins import in_pinned_tours, pinned_tours
from travis.solvers.perishable.scheduling.kernels.problem import (
    INF,
    NO_ROAD,
    Line,
    Order,
    Pin,
    Problem,
    Traits,
    Vehicle,
)
from travis.solvers.perishable.scheduling.kernels.urgency import MOMENTS
from travis.solvers.perishable.scheduling.relatedness import neighbours
from travis.solvers.protocol import Task


def search_problem(task: Task) -> Problem:
    instance = task.instance
    data = problem_data(instance, task.model)
    frame = time_frame(instance, task.model)
    travel = np.minimum(data.travel, NO_ROAD, out=data.travel)
    orders = _orders(task, data)
    vehicles = _vehicles(instance, data, frame)
    lines = _lines(instance, frame)
    making = np.array(instance.making_times, np.float64).T.copy() * frame.scale
    orders["making"] = making.min(axis=1)
    instant = _instant_line(instance)
    if instant:
        orders["release"] = np.maximum(orders["release"], lines["opens"][instant - 1])
    problem = Problem(
        orders=orders,
        pins=pins_of(instance.n, pinned_tours(task)),
        vehicles=vehicles,
        lines=lines,
        making=making,
        travel=travel,
        inbound=travel.T.copy() if instance.travel_times else travel,
        neighbours=neighbours(travel, orders),
        traits=Traits.one(produces=not instant, instant_line=instant, unit=frame.scale),
    )
    note_traits(instance, problem)
    return problem


def _instant_line(instance: Instance) -> int:
    """A line that makes every order in no time and is no worse than any other, or 0."""
    lines = [instance.line(number) for number in range(1, instance.line_count + 1)]
    first_opening = min(line.opens for line in lines)
    one_product = len({site.product for site in instance.sites[1:]}) == 1
    for number, (line, times) in enumerate(zip(lines, instance.making_times, strict=True), 1):
        always = line.opens == first_opening and line.closes == INF
        if always and not any(times) and (one_product or not line.changeover):
            return number
    return 0


def pins_of(n: int, tours: Sequence[Tour]) -> Structs[Pin]:
    """Lay these tours down. No customer is in two of them."""
    pins = Pin.array(n + 1)
    for tour in tours:
        for rank, (customer, following) in enumerate(pairwise((*tour.customers, 0)), 1):
            pins[customer] = Pin.one(
                tour=tour.customers[0], vehicle=tour.vehicle - 1, rank=rank, next=following
            )
    return pins


def _orders(task: Task, data: ProblemData) -> Structs[Order]:
    instance = task.instance
    customers = instance.customers
    orders = Order.array(instance.n + 1)
    for name in ("load", "opens", "closes", "service", "release", "due", "late_weight", "product"):
        orders[name][1:] = data.sites[name][1:]
    if not instance.soft_windows:
        orders["closes"] = orders["due"]
        orders["late_weight"] = 0
    orders["lifespan"][1:] = _floats(map(instance.lifespan_of, customers)) * data.time_scale
    if not instance.minimises_makespan:
        orders["prize"][1:] = _floats(map(instance.prize_of, customers))
    orders["required"][[*instance.required, *task.pins.customers, *in_pinned_tours(task)]] = True
    return orders


def _vehicles(instance: Instance, data: ProblemData, frame: TimeFrame) -> Structs[Vehicle]:
    numbers = range(1, len(instance.capacities) + 1)
    fleet = [instance.vehicle(number) for number in numbers]
    vehicles = Vehicle.array(len(fleet))
    vehicles["capacity"] = data.vehicles["capacity"]
    vehicles["opens"] = _moments(
        (max(each.opens, instance.sites[0].opens) for each in fleet), frame
    )
    vehicles["closes"] = _moments(
        (min(each.closes, instance.closing_time) for each in fleet), frame
    )
    vehicles["loading"] = _floats(each.loading * frame.scale for each in fleet)
    vehicles["most_tours"] = [
        instance.n if each.tours is None else min(each.tours, instance.n) for each in fleet
    ]
    if not instance.minimises_makespan:
        vehicles["cost"] = data.vehicles["cost"] + _floats(each.cost for each in fleet)
        vehicles["travel_cost"] = _floats(map(instance.travel_cost, numbers)) / frame.scale

    last_of_kind: dict[object, int] = {}
    for index, kind in enumerate(np.asarray(vehicles).tolist()):
        vehicles["twin"][index] = last_of_kind.get(kind, -1)
        last_of_kind[kind] = index
    return vehicles


def _lines(instance: Instance, frame: TimeFrame) -> Structs[Line]:
    given = [instance.line(number) for number in range(1, instance.line_count + 1)]
    lines = Line.array(len(given))
    lines["opens"] = _moments((line.opens for line in given), frame)
    lines["closes"] = _moments((line.closes for line in given), frame)
    lines["changeover"] = _floats(line.changeover * frame.scale for line in given)
    return lines


def note_traits(instance: Instance, problem: Problem) -> None:
    traits = problem.traits
    orders = problem.orders[1:]
    vehicles = problem.vehicles
    traits.batches = traits.produces and instance.ages_by_batch
    traits.perishes = bool((orders["lifespan"] < INF).any())
    traits.releases = bool((orders["release"] > problem.lines["opens"].min()).any())
    ends = (orders["closes"], vehicles["closes"], problem.lines["closes"])
    traits.deadlines = min(each.min() for each in ends) < _horizon(problem)
    traits.makespan = instance.minimises_makespan
    traits.late_costs = bool(orders["late_weight"].any())
    traits.metric = _is_metric(instance)
    traits.fixed_costs = bool(vehicles["cost"].any())

    nearest = problem.neighbours[0, 1:, min(1, instance.n - 1)]
    legs = np.append(problem.travel[instance.customers, nearest], problem.travel[0, 1:])
    traits.first_leg = max(
        traits.unit, np.median(legs[legs < NO_ROAD]) if legs.min() < NO_ROAD else 0
    )
    traits.day_begins = max(vehicles["opens"].min(), problem.lines["opens"].min())
    day_ends = min(orders["due"].max(), _horizon(problem))
    day = max(day_ends - traits.day_begins, traits.unit)
    traits.moments_per_unit = (MOMENTS - 1) / day
    traits.mean_window = (orders["due"] - orders["opens"]).clip(day / MOMENTS, day).mean()
    traits.mean_making = orders["making"].mean()
    traits.greatest_prize = orders["prize"].max()
    traits.greatest_cost = vehicles["cost"].max()
    traits.mean_prize = orders["prize"].mean() or 1.0
    traits.mean_travel_cost = vehicles["travel_cost"].mean()
    traits.mean_late_weight = orders["late_weight"].mean()


def _horizon(problem: Problem) -> float:
    """No earliest time is later: all is done in turn, once everything is open."""
    orders = problem.orders
    vehicles = problem.vehicles
    starts = (orders["opens"], orders["release"], vehicles["opens"], problem.lines["opens"])
    longest_leg = problem.travel.max()
    pauses = problem.lines["changeover"].max() + vehicles["loading"].max() + 2 * longest_leg
    making = problem.making.max(axis=1, where=problem.making < INF, initial=0)
    work = making.sum() + orders["service"].sum() + pauses * len(orders)
    return float(max(each.max() for each in starts) + work)


def _is_metric(instance: Instance) -> bool:
    """Rounding gains a detour at most one last place, which a service time may make up for."""
    geometry = instance.geometry
    if geometry.is_metric:
        return True
    if instance.travel_times or not geometry.is_flat:
        return False
    least_service = min(site.service for site in instance.sites[1:])
    return least_service * 10 ** PLACES[instance.distance_rule] >= 1


def _moments(times: Iterable[Number], frame: TimeFrame) -> np.ndarray:
    return _floats((time - frame.origin) * frame.scale for time in times)


def _floats(values: Iterable[Number]) -> np.ndarray:
    return np.array([float(value) for value in values])
