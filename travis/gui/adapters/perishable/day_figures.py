"""The result bar of a planner's day: served, money, kilometres, hours and freshness."""

from collections.abc import Iterator

from travis.core.numbers import pretty
from travis.gui.adapters.base import Fact
from travis.gui.adapters.perishable import derived, timings
from travis.gui.document.state import Shown
from travis.planner.figures import DayFigures
from travis.problems.perishable import aim
from travis.problems.perishable.instance import Instance
from travis.problems.speech import Speech

MOST_TIMED = 500
"""With more customers, the figures that depend on the times on show are left out."""


def figures(shown: Shown) -> list[Fact]:
    """At the times on show. A narrow window leaves out the last ones."""
    instance = shown.instance
    if instance.n > MOST_TIMED:
        day = shown.derived(_at_earliest)
        return [*_of_routes(instance, day), _vehicles(instance, day)]
    timed = timings.on_show(shown)[0]
    known = shown.derived(_by_timing)
    if timed.look not in known:
        plan = shown.derived(derived.timing).plan
        schedule = timed.times.schedule
        known[timed.look] = DayFigures.of(instance, plan, schedule, shown.model, shown.report)
    day = known[timed.look]
    return [*_of_routes(instance, day), *_of_times(shown.speech, day), _vehicles(instance, day)]


def _at_earliest(shown: Shown) -> DayFigures:
    timing = shown.derived(derived.timing)
    return DayFigures.of(shown.instance, timing.plan, timing.earliest, shown.model, shown.report)


def _by_timing(shown: Shown) -> dict[timings.Look, DayFigures]:
    return {}


def _of_routes(instance: Instance, day: DayFigures) -> Iterator[Fact]:
    speech = Speech.of(instance)
    yield Fact(
        "Served",
        f"{day.served:,} of {day.orders:,}",
        f"Orders that are delivered: {pretty(day.served_load)} of {speech.load(day.ordered_load)}."
        " The Unserved pane explains the rest.",
    )
    if day.held:
        yield Fact("Held back", f"{day.held:,}", "The Unserved pane lists and releases them.")
    if aim.has_costs(instance):
        yield Fact("Cost", speech.money(day.money), "What the vehicles and their driving cost.")
    yield from _margins(instance)
    if day.kilometres is not None:
        way = "by road" if instance.geometry.roads else "as the crow flies"
        yield Fact("Distance", speech.kilometres(day.kilometres), f"All tours together, {way}.")


def _vehicles(instance: Instance, day: DayFigures) -> Fact:
    used = f"{day.vehicles:,} of {len(instance.capacities):,}"
    return Fact("Vehicles", used, f"Those that are used. Tours: {day.tours:,}.")


def _of_times(speech: Speech, day: DayFigures) -> Iterator[Fact]:
    if not day.tours:
        return
    yield Fact(
        "Hours" if speech.clock else "Vehicle time",
        pretty(day.hours, 1) if speech.clock else pretty(day.vehicle_time),
        "From each vehicle's first loading to its last return, added up.",
    )
    if day.freshness is not None and day.least_left is not None:
        yield Fact(
            "Fresh",
            f"{day.freshness:.0%}",
            "The share of its shelf life that an order has left at delivery, on average. The"
            f" least that any has left is {speech.duration(day.least_left)}.",
        )


def _margins(instance: Instance) -> Iterator[Fact]:
    terms = instance.terms
    travel = f"{pretty(terms.travel_margin)}%"
    shelf = Speech.of(instance).duration(terms.shelf_margin)
    kept = [
        text
        for text, margin in ((travel, terms.travel_margin), (shelf, terms.shelf_margin))
        if margin
    ]
    if kept:
        help = f"Travel is planned {travel} longer, and shelf life {shelf} shorter."
        yield Fact("Margins", ", ".join(kept), help)
