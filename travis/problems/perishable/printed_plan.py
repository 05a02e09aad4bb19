"""A plan as lines of plain text."""

from collections.abc import Iterator

from travis.core.numbers import pretty
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan, Schedule, Trip
from travis.problems.perishable.timing import Timing
from travis.problems.perishable.unserved import reasons

_WIDTHS = {
    "customer": 10,
    "demand": 8,
    "product": 8,
    "line": 5,
    "made": 15,
    "window": 15,
    "delivered": 10,
    "age": 8,
}


def printed_plan(instance: Instance, model: str, plan: Plan) -> list[str]:
    timing = Timing(instance, model, plan)
    if timing.start_window is None:
        return ["Nobody is served.", *reasons(instance, model, plan, instance.customers)]
    lines = ["Production may start in [{}, {}].".format(*map(pretty, timing.start_window))]
    lines += _tours(instance, plan.schedule or timing.earliest)
    served = set(plan.served)
    if unserved := [i for i in instance.customers if i not in served]:
        lines += ["", f"Unserved: {', '.join(map(str, unserved))}"]
        lines += reasons(instance, model, plan, unserved)
    return lines


def _tours(instance: Instance, schedule: Schedule) -> Iterator[str]:
    unused = {"product": not instance.products, "line": instance.line_count == 1}
    widths = {title: width for title, width in _WIDTHS.items() if not unused.get(title)}
    jobs = {job.customer: job for job in schedule.production}
    born = schedule.ageing_from(instance.ages_by_batch)
    for number, trip in enumerate(schedule.trips, 1):
        yield ""
        yield _heading(instance, number, trip)
        yield " ".join(title.rjust(width) for title, width in widths.items())
        for i, time in trip.stops:
            site = instance.sites[i]
            cells = {
                "customer": str(i),
                "demand": pretty(site.demand),
                "product": str(site.product),
                "line": str(jobs[i].line),
                "made": f"{pretty(jobs[i].start)}–{pretty(jobs[i].end)}",
                "window": f"{pretty(site.opens)}–{pretty(site.closes)}",
                "delivered": pretty(time),
                "age": pretty(time - born[i]),
            }
            row = " ".join(cells[title].rjust(width) for title, width in widths.items())
            yield f"{row}  {site.name}".rstrip()


def _heading(instance: Instance, number: int, trip: Trip) -> str:
    vehicle = instance.vehicle(trip.vehicle)
    load = sum(instance.sites[i].demand for i, _ in trip.stops)
    name = f" ({vehicle.name})" if vehicle.name else ""
    loads = f" loads from {pretty(trip.departure - vehicle.loading)} and" if vehicle.loading else ""
    return (
        f"Tour {number}: vehicle {trip.vehicle}{name}{loads} leaves at {pretty(trip.departure)}"
        f" with {pretty(load)}"
    )
