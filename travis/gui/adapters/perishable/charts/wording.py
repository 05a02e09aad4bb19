"""What the charts call things, and their tooltips."""

from collections.abc import Iterator

from travis.core.numbers import INF
from travis.gui.adapters.fields import heading
from travis.gui.adapters.perishable import timings
from travis.gui.adapters.perishable.timetable import Stops, Timetable
from travis.gui.document.state import Shown
from travis.gui.scene import TourTitle
from travis.problems.perishable.instance import Instance
from travis.problems.speech import Speech, capitalised

NO_CUSTOMERS = "There are no customers yet."


def nobody_served(shown: Shown) -> str:
    way = "Plan the day" if shown.planning else "Run a solver"
    return f"Nobody is served yet. {way} (F5), or serve a customer (S)."


def vehicle(instance: Instance, number: int) -> str:
    return Speech.of(instance).vehicle(number)


def line(instance: Instance, number: int) -> str:
    return instance.line(number).name or (f"line {number}" if instance.line_count > 1 else "line")


def product(instance: Instance, number: int) -> str:
    return Speech.of(instance).product(number)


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
    served = _service(shown, number) if number else ()
    return "\n".join(
        [heading(instance, number), *asked(instance, number), *served, *details(instance, number)]
    )


def asked(instance: Instance, number: int) -> Iterator[str]:
    """What a site asks for, whatever the plan."""
    speech = Speech.of(instance)
    at = speech.moment
    site = instance.sites[number]
    if not number:
        closes = instance.closing_time
        until = "" if closes == INF else f" and must be back by {at(closes)}"
        yield f"Tours leave from {at(site.opens)} on{until}."
        return
    goods = f" of {product(instance, site.product)}" if site.product else ""
    yield f"Wants {speech.load(site.demand)}{goods} between {at(site.opens)} and {at(site.closes)}."
    if site.release:
        yield f"Its production may start at {at(site.release)} at the earliest."


def details(instance: Instance, number: int) -> list[str]:
    """The user's own columns."""
    return [f"{header}: {text}" for header, text in instance.sites[number].details]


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
        yield _under(shown, look, _order_times(times, stop, shown.speech))


def _under(shown: Shown, look: timings.Look, text: str) -> str:
    """A planner who sees one schedule need not be told which."""
    alone = shown.planning and len(timings.on_show(shown)) == 1
    return capitalised(text) if alone else f"{look.short}: {text}"


def _order_times(times: Timetable, stop: int, speech: Speech) -> str:
    at = speech.moment
    made = f"made from {at(times.start[stop])} to {at(times.end[stop])}"
    delivered = f"delivered at {at(times.delivery[stop])}"
    age = f"Its age is then {speech.duration(times.age[stop])}"
    if (expiry := times.expiry[stop]) < float("inf"):
        age += f"; it expires at {at(expiry)}"
    return f"{made}, {delivered}. {age}."


def tour_tip(shown: Shown, tour: int) -> str:
    stops = shown.derived(Stops)
    customers = stops.plan.tours[tour].customers
    load = sum(shown.instance.sites[i].demand for i in customers)
    title = shown.derived(tours)[tour].title
    orders = f"{len(customers)} orders" if len(customers) > 1 else "1 order"
    speech = shown.speech
    lines = [capitalised(title), f"Carries {orders}, a load of {speech.load(load)}."]
    for look, times in timings.on_show(shown):
        leaves = speech.moment(times.departure[tour])
        back = speech.moment(times.back[tour])
        lines.append(_under(shown, look, f"leaves at {leaves}, is back at {back}."))
    return "\n".join(lines)
