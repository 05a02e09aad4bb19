"""What the charts call things, and their tooltips."""

from collections.abc import Iterator

from travis.core.numbers import INF, pretty
from travis.gui.adapters.fields import heading
from travis.gui.adapters.perishable import timings
from travis.gui.adapters.perishable.timetable import Stops, Timetable
from travis.gui.document.state import Shown
from travis.gui.scene import TourTitle
from travis.problems.perishable.instance import Instance

NOBODY_SERVED = "Nobody is served yet. Run a solver (F5), or serve a customer (S)."
NO_CUSTOMERS = "There are no customers yet."


def vehicle(instance: Instance, number: int) -> str:
    return instance.vehicle(number).name or f"vehicle {number}"


def line(instance: Instance, number: int) -> str:
    return instance.line(number).name or (f"line {number}" if instance.line_count > 1 else "line")


def product(instance: Instance, number: int) -> str:
    name = instance.products[number - 1].name if number else ""
    return name or f"product {number}"


def tours(shown: Shown) -> list[TourTitle]:
    """Ask through `Shown.derived`."""
    vehicles = shown.derived(Stops).vehicle.tolist()
    if len(shown.instance.capacities) == 1:
        return [TourTitle(k, f"tour {number}") for number, k in enumerate(vehicles, 1)]
    return [
        TourTitle(k, f"tour {number}, {vehicle(shown.instance, k)}")
        for number, k in enumerate(vehicles, 1)
    ]


def site_tip(shown: Shown, number: int) -> str:
    """What is asked for at a site, and what happens there in the schedules on show."""
    instance = shown.instance
    site = instance.sites[number]
    if not number:
        closes = instance.closing_time
        until = "" if closes == INF else f" and must be back by {pretty(closes)}"
        return f"{heading(instance, 0)}\nTours leave from {pretty(site.opens)} on{until}."
    goods = f" of {product(instance, site.product)}" if site.product else ""
    lines = [
        heading(instance, number),
        f"Wants {pretty(site.demand)}{goods} between {pretty(site.opens)} and"
        f" {pretty(site.closes)}.",
    ]
    if site.release:
        lines.append(f"Its production may start at {pretty(site.release)} at the earliest.")
    return "\n".join([*lines, *_service(shown, number)])


def _service(shown: Shown, customer: int) -> Iterator[str]:
    stops = shown.derived(Stops)
    if (stop := int(stops.stop_of[customer])) < 0:
        yield "Not served."
        return
    tour = stops.tour[stop]
    made = f"; made on {line(shown.instance, int(stops.line[stop]))}"
    where = made if shown.instance.line_count > 1 else ""
    yield f"Stop {stop - stops.first[tour] + 1} of {shown.derived(tours)[tour].title}{where}."
    for look, times in timings.on_show(shown):
        yield f"{look.short}: {_order_times(times, stop)}"


def _order_times(times: Timetable, stop: int) -> str:
    made = f"made from {pretty(times.start[stop])} to {pretty(times.end[stop])}"
    delivered = f"delivered at {pretty(times.delivery[stop])}"
    age = f"Its age is then {pretty(times.age[stop])}"
    if (expiry := times.expiry[stop]) < float("inf"):
        age += f"; it expires at {pretty(expiry)}"
    return f"{made}, {delivered}. {age}."


def tour_tip(shown: Shown, tour: int) -> str:
    stops = shown.derived(Stops)
    customers = stops.plan.tours[tour].customers
    load = sum(shown.instance.sites[i].demand for i in customers)
    title = shown.derived(tours)[tour].title
    orders = f"{len(customers)} orders" if len(customers) > 1 else "1 order"
    lines = [title[:1].upper() + title[1:], f"Carries {orders}, a load of {pretty(load)}."]
    for look, times in timings.on_show(shown):
        leaves = pretty(times.departure[tour])
        lines.append(f"{look.short}: leaves at {leaves}, is back at {pretty(times.back[tour])}.")
    return "\n".join(lines)
