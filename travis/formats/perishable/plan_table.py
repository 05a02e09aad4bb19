"""A perishable plan as a table for the plant and its drivers."""

from collections.abc import Iterator
from decimal import Decimal

from travis.core.numbers import INF, Number, exact
from travis.formats.tables.sheets import Cell, Sheet
from travis.formats.text import clock
from travis.problems.base import Solution
from travis.problems.details import detail_headers
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Job, Schedule, Trip
from travis.problems.speech import Speech

_PLAN = (
    "tour",
    "vehicle",
    "stop",
    "customer",
    "name",
    "demand",
    "production start",
    "production end",
    "departure",
    "arrival",
    "delivery",
    "opens",
    "closes",
    "late by",
    "load on arrival",
    "age",
    "lifespan left",
    "status",
)
_CLOCKED = (
    "loading starts",
    "production start",
    "production end",
    "departure",
    "arrival",
    "delivery",
    "opens",
    "closes",
)


def plan_sheet(instance: Instance, solution: Solution) -> Sheet:
    """A row for each stop and each return, tour by tour, and then one for each customer who is not
    served.
    """
    schedule: Schedule = solution.plan.schedule
    jobs = {job.customer: job for job in schedule.production}
    born = schedule.ageing_from(instance.ages_by_batch)
    rows = [
        row
        for number, trip in enumerate(schedule.trips, 1)
        for row in _tour(instance, number, trip, jobs, born)
    ]
    served = set(solution.plan.served)
    rows += [
        {**_customer(instance, i), "status": "unserved"}
        for i in instance.customers
        if i not in served
    ]
    clocked = _CLOCKED if instance.units.clock or clock.NOTE in instance.notes else ()
    header = (*_PLAN, *_later_columns(instance))
    own = detail_headers(instance.sites[1:]) if Speech.of(instance).has_units else []
    cells = (
        [*(_shown(row.get(name), name in clocked) for name in header), *_own(instance, row, own)]
        for row in rows
    )
    return Sheet([(*header, *own), *cells])


def _own(instance: Instance, row: dict[str, Cell], headers: list[str]) -> list[Cell]:
    """The user's own columns of the row's customer."""
    customer = row.get("customer")
    details = dict(instance.sites[customer].details) if isinstance(customer, int) else {}
    return [details.get(header) for header in headers]


def _later_columns(instance: Instance) -> list[str]:
    """They come last and only where they are used, so that other tables stay as they were."""
    used = {
        "product": any(site.product for site in instance.sites),
        "line": bool(instance.lines),
        "vehicle name": any(vehicle.name for vehicle in instance.vehicles),
        "loading starts": any(vehicle.loading for vehicle in instance.vehicles),
    }
    return [name for name, is_used in used.items() if is_used]


def _tour(
    instance: Instance, number: int, trip: Trip, jobs: dict[int, Job], born: dict[int, Number]
) -> Iterator[dict[str, Cell]]:
    tour: dict[str, Cell] = {"tour": number, "vehicle": trip.vehicle, "departure": trip.departure}
    vehicle = instance.vehicle(trip.vehicle)
    tour |= {"vehicle name": vehicle.name, "loading starts": trip.departure - vehicle.loading}
    here = 0
    time = trip.departure
    load: Number = sum(instance.sites[i].demand for i, _ in trip.stops)
    for stop, (i, delivery) in enumerate(trip.stops, 1):
        site = instance.sites[i]
        late = max(delivery - instance.sites[i].closes, 0)
        row = {
            **tour,
            **_customer(instance, i),
            "stop": stop,
            "load on arrival": load,
            "late by": late,
        }
        row |= {
            "arrival": time + instance.travel(here, i),
            "delivery": delivery,
            "status": "served",
        }
        if job := jobs.get(i):
            age = delivery - born[i]
            lifespan = instance.lifespan_of(i)
            row |= {"production start": job.start, "production end": job.end, "age": age}
            row["lifespan left"] = None if lifespan == INF else lifespan - age
            is_listed = 1 <= job.line <= instance.line_count
            row["line"] = (is_listed and instance.line(job.line).name) or job.line
        yield row
        here = i
        time = delivery + site.service
        load = load - site.demand
    back = time + instance.travel(here, 0)
    yield {
        **tour,
        "name": instance.sites[0].name,
        "arrival": back,
        "load on arrival": load,
        "status": "return",
    }


def _customer(instance: Instance, i: int) -> dict[str, Cell]:
    site = instance.sites[i]
    product = instance.products[site.product - 1].name if site.product else ""
    return {
        "product": product or site.product,
        "customer": i,
        "name": site.name,
        "demand": site.demand,
        "opens": site.opens,
        "closes": site.closes,
    }


def _shown(cell: Cell, clocked: bool) -> Cell:
    if not isinstance(cell, int | Decimal) or cell == INF:
        return cell
    return clock.show(cell) if clocked else exact(round(cell, 6))
