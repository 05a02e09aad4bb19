"""A plan as lines of plain text."""

from collections.abc import Iterator, Mapping

from travis.core.numbers import pretty
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan, Schedule, Trip
from travis.problems.perishable.timing import Timing
from travis.problems.perishable.unserved import reasons
from travis.problems.speech import Speech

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
_NAMES = ("customer", "product", "line")


def printed_plan(instance: Instance, model: str, plan: Plan) -> list[str]:
    timing = Timing(instance, model, plan)
    if timing.start_window is None:
        return ["Nobody is served.", *reasons(instance, model, plan, instance.customers)]
    speech = Speech.for_messages(instance)
    first, last = map(speech.moment, timing.start_window)
    window = f"from {first} to {last}" if speech.has_units else f"in [{first}, {last}]"
    lines = [f"Production may start {window}."]
    if plan.past:
        lines = [f"What began before {speech.moment(plan.past.now)} stays as it is."]
    lines += _tours(instance, plan.schedule or timing.earliest)
    served = set(plan.served)
    if unserved := [i for i in instance.customers if i not in served]:
        lines += ["", f"Unserved: {', '.join(map(speech.site, unserved))}"]
        lines += reasons(instance, model, plan, unserved)
    return lines


def _tours(instance: Instance, schedule: Schedule) -> Iterator[str]:
    """A table for each tour. With units it has names, and its columns are as wide as those."""
    speech = Speech.for_messages(instance)
    unused = {"product": not instance.products, "line": instance.line_count == 1}
    titles = [title for title in _WIDTHS if not unused.get(title)]
    cells = _cells(instance, schedule, speech)
    header = {title: title for title in titles} | {"demand": speech.load_unit or "demand"}
    widths = {title: _WIDTHS[title] for title in titles}
    if speech.has_units:
        widths = {
            title: max(len(row[title]) for row in (header, *cells.values())) for title in titles
        }
    for number, trip in enumerate(schedule.trips, 1):
        yield ""
        yield _heading(instance, number, trip)
        yield _row(header, widths, speech)
        for i, _ in trip.stops:
            name = "" if speech.has_units else instance.sites[i].name
            yield f"{_row(cells[i], widths, speech)}  {name}".rstrip()


def _cells(instance: Instance, schedule: Schedule, speech: Speech) -> dict[int, dict[str, str]]:
    """Each served customer's row."""
    jobs = {job.customer: job for job in schedule.production}
    born = schedule.ageing_from(instance.ages_by_batch)
    rows = {}
    for i, time in (stop for trip in schedule.trips for stop in trip.stops):
        site = instance.sites[i]
        job = jobs[i]
        rows[i] = {
            "customer": speech.site(i),
            "demand": pretty(site.demand),
            "product": speech.product(site.product) if speech.has_units else str(site.product),
            "line": speech.line(job.line) if speech.has_units else str(job.line),
            "made": speech.span(job.start, job.end),
            "window": speech.span(site.opens, site.closes),
            "delivered": speech.moment(time),
            "age": speech.duration(time - born[i]),
        }
    return rows


def _row(cells: Mapping[str, str], widths: Mapping[str, int], speech: Speech) -> str:
    if not speech.has_units:
        return " ".join(cells[title].rjust(width) for title, width in widths.items())
    padded = (
        cells[title].ljust(width) if title in _NAMES else cells[title].rjust(width)
        for title, width in widths.items()
    )
    return "  " + "  ".join(padded)


def _heading(instance: Instance, number: int, trip: Trip) -> str:
    speech = Speech.of(instance)
    vehicle = instance.vehicle(trip.vehicle)
    load = sum(instance.sites[i].demand for i, _ in trip.stops)
    who = speech.vehicle(trip.vehicle)
    if vehicle.name and not speech.has_units:
        who = f"vehicle {trip.vehicle} ({vehicle.name})"
    begins = speech.moment(trip.departure - vehicle.loading)
    loads = f" loads from {begins} and" if vehicle.loading else ""
    leaves = speech.moment(trip.departure)
    return f"Tour {number}: {who}{loads} leaves at {leaves} with {speech.load(load)}"
