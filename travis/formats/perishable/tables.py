"""A perishable instance as a customer table, both ways, and a plan as a table for the plant and its
drivers.
"""

from collections.abc import Iterator
from decimal import Decimal

from travis.core.numbers import INF, Number, exact
from travis.formats.base import ImportOptions
from travis.formats.degrees import with_degrees
from travis.formats.perishable.common import losses, supplied, with_horizon, with_rpt
from travis.formats.rounding import warn_of_rounding
from travis.formats.tables.attribute_columns import attribute_rows, columns_in_use, numbered
from travis.formats.tables.matrix import reader as matrix
from travis.formats.tables.sheets import Cell, Sheet
from travis.formats.tables.site_table import read_sites
from travis.formats.text import clock, units
from travis.formats.text.source import Source
from travis.problems.attributes import attributes_of
from travis.problems.base import Solution
from travis.problems.perishable.instance import Instance, Site, TravelTimes
from travis.problems.perishable.plan import Job, Schedule, Trip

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
    "production start",
    "production end",
    "departure",
    "arrival",
    "delivery",
    "opens",
    "closes",
)


def read_table(source: Source, options: ImportOptions) -> Instance:
    table = read_sites(source, options)
    rule = options.distance_rule or "ceil"
    times = TravelTimes()
    if options.matrix:
        labels = matrix.labels_of(table.sites, table.keys, table.ranks)
        unit = table.window_unit or (units.MINUTES if table.clocked else None)
        times, notices = matrix.read(options.matrix, labels, matrix.options_beside(source), unit)
        source.notices += notices
    else:
        warn_of_rounding(source, [(site.x, site.y) for site in table.sites], rule)
    notes = clock.NOTE if table.clocked else ""
    instance = Instance(
        tuple(table.sites),
        distance_rule=rule,
        travel_times=times,
        notes=notes,
        georeference=table.georeference,
        **supplied(options),
    )
    defaults = {
        "lifespan": "the product keeps for ever (--lifespan)",
        "rate": "production takes no time (--rate)",
        "vehicles": "there is one vehicle (--vehicles)",
        "capacity": "capacity is unlimited (--capacity)",
    }
    if options.rpt is not None:
        instance = with_rpt(source, instance)
        del defaults["rate"]
    if assumed := [text for name, text in defaults.items() if getattr(options, name) is None]:
        source.notice(f"assumed, because a table does not say: {'; '.join(assumed)}")
    return with_horizon(source, instance, table.endless) if table.endless else instance


def customer_sheet(instance: Instance) -> Sheet:
    rows = attribute_rows(columns_in_use(Site, instance.sites), instance.sites)
    holds = [*attributes_of(Site), "georeference"]
    if instance.distance_rule == "ceil":
        holds.append("distance_rule")
    return Sheet(
        numbered(with_degrees(rows, instance.geometry)), losses(instance, "a customer table", holds)
    )


def plan_sheet(instance: Instance, solution: Solution) -> Sheet:
    """A row for each stop and each return, tour by tour, and then one for each customer who is not
    served.
    """
    schedule: Schedule = solution.plan.schedule
    jobs = {job.customer: job for job in schedule.production}
    rows = [
        row
        for number, trip in enumerate(schedule.trips, 1)
        for row in _tour(instance, number, trip, jobs)
    ]
    served = set(solution.plan.served)
    rows += [
        {**_customer(instance, i), "status": "unserved"}
        for i in instance.customers
        if i not in served
    ]
    clocked = _CLOCKED if clock.NOTE in instance.notes else ()
    return Sheet(
        [_PLAN, *([_shown(row.get(name), name in clocked) for name in _PLAN] for row in rows)]
    )


def _tour(
    instance: Instance, number: int, trip: Trip, jobs: dict[int, Job]
) -> Iterator[dict[str, Cell]]:
    tour: dict[str, Cell] = {"tour": number, "vehicle": trip.vehicle, "departure": trip.departure}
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
            age = delivery - job.end
            row |= {"production start": job.start, "production end": job.end, "age": age}
            row["lifespan left"] = None if instance.lifespan == INF else instance.lifespan - age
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
    return {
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
