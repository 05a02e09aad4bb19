"""The figures by which a planner judges a day. The result bar, sheets and scenarios share them."""

from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from travis.core.numbers import INF, Number
from travis.problems.base import Report
from travis.problems.perishable import aim
from travis.problems.perishable.checker import check_schedule
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan, Schedule, Trip
from travis.problems.perishable.problem import PROBLEM
from travis.problems.perishable.timing import Timing
from travis.problems.speech import HOUR


@dataclass(frozen=True)
class DayFigures:
    served: int
    orders: int  # without those that are held back
    held: int
    served_load: Number
    ordered_load: Number
    money: Number  # without any prizes
    kilometres: float | None  # None if the map has no scale
    vehicles: int  # those that are used
    tours: int
    vehicle_time: Number  # from each vehicle's first loading to its last return, summed
    mean_age: float | None  # at delivery; None if nothing is delivered
    freshness: float | None  # the mean share of the true shelf life that is left at delivery
    least_left: Number | None  # the least true shelf life left; None if nothing served spoils

    @classmethod
    def of(
        cls,
        instance: Instance,
        plan: Plan,
        schedule: Schedule | None = None,
        model: str = PROBLEM.default_model,
        report: Report | None = None,
    ) -> "DayFigures":
        """At the times of `schedule`, or else the freshest. A `report` of them spares a check."""
        if schedule is None:
            schedule = Timing(instance, model, plan).freshest
        if report is None:
            report = check_schedule(instance, model, schedule, plan.past)
        ages = _ages(instance, schedule)
        lives = {i: instance.terms.true_lifespan(instance.lifespan_of(i)) for i in ages}
        left = {i: life - ages[i] for i, life in lives.items() if life != INF}
        shares = [float(rest) / float(lives[i]) for i, rest in left.items() if lives[i]]
        return cls(
            served=len(plan.served),
            orders=instance.n,
            held=len(instance.terms.held),
            served_load=sum(instance.sites[i].demand for i in plan.served),
            ordered_load=instance.total_demand,
            money=aim.money(instance, report),
            kilometres=kilometres(instance, plan),
            vehicles=len({tour.vehicle for tour in plan.tours}),
            tours=len(plan.tours),
            vehicle_time=vehicle_time(instance, schedule),
            mean_age=fmean(map(float, ages.values())) if ages else None,
            freshness=fmean(shares) if shares else None,
            least_left=min(left.values(), default=None),
        )

    @property
    def hours(self) -> float:
        """The vehicles' time, if times are minutes."""
        return float(self.vehicle_time) / HOUR


def kilometres(instance: Instance, plan: Plan) -> float | None:
    """How far all vehicles drive, if the length of every leg is known."""
    geometry = instance.geometry
    legs = [leg for tour in plan.tours for leg in pairwise((0, *tour.customers, 0))]
    total = 0.0
    for i, j in legs or [(0, 0)]:
        length = geometry.kilometres(i, j)
        if length is None:
            return None
        total += float(length)
    return total


def vehicle_time(instance: Instance, schedule: Schedule) -> Number:
    first: dict[int, Number] = {}
    last: dict[int, Number] = {}
    for trip in schedule.trips:
        if trip.stops:
            k = trip.vehicle
            first[k] = min(first.get(k, INF), trip.departure - instance.vehicle(k).loading)
            last[k] = max(last.get(k, 0), _return(instance, trip))
    return sum(last[k] - first[k] for k in first)


def _return(instance: Instance, trip: Trip) -> Number:
    customer, time = trip.stops[-1]
    return time + instance.sites[customer].service + instance.travel(customer, 0)


def _ages(instance: Instance, schedule: Schedule) -> dict[int, Number]:
    made = schedule.ageing_from(instance.ages_by_batch)
    stops = (stop for trip in schedule.trips for stop in trip.stops)
    return {i: time - made[i] for i, time in stops if i in made}
