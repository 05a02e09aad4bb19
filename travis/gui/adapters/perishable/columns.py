"""The customer table's columns: the attributes, the plan's times, and the user's own."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from operator import attrgetter

from travis.core.numbers import Number, exact, plain, pretty
from travis.gui.adapters.base import Column
from travis.gui.adapters.fields import site_columns
from travis.gui.adapters.perishable import derived, timings
from travis.gui.adapters.perishable.timetable import Stops
from travis.gui.document.state import Shown
from travis.problems.attributes import later_attributes
from travis.problems.details import detail_headers
from travis.problems.perishable.instance import Instance, Site
from travis.problems.speech import Speech, clock_time

DETAIL = "detail: "
"""The name of a user's own column is this, and then its header."""
_FOLLOWS = "It follows the times chosen above the charts; under Both, it is the ESS's."
_FOLLOWS_IN_SHORT = "It follows the times chosen above the charts."
_LATER = frozenset(each.name for each in later_attributes(Site) if each.rule)
_RESEARCH = ("x", "y", "priority")


def columns(instance: Instance) -> tuple[Column, ...]:
    own = _own(instance) if any(map(attrgetter("details"), instance.sites)) else ()
    if Speech.of(instance).has_units:
        return _for_a_day(instance, own)
    return (*_PLAIN, *own)


def _declared(instance: Instance | None) -> dict[str, Column]:
    declared = site_columns(Site, instance)
    declared["product"] = declared["product"]._replace(
        help="The order's product, by name or number. Empty: it has the instance's lifespan.",
        value=_product_shown,
        is_text=True,
    )
    return {
        name: column._replace(extra=name in _LATER, research=name in _RESEARCH)
        for name, column in declared.items()
    }


def _plain() -> tuple[Column, ...]:
    """The product comes first, the tour after the position, and the name before the times."""
    declared = _declared(None)
    first = [declared.pop(name) for name in ("product", "demand", "opens", "closes", "x", "y")]
    name = declared.pop("name")
    return (*first, _TOUR, *declared.values(), name, *_times(False, _FOLLOWS))


def _for_a_day(instance: Instance, own: tuple[Column, ...]) -> tuple[Column, ...]:
    """What was ordered, what the plan does with it, the user's own columns, and the rest."""
    declared = _declared(instance)
    declared["product"] = declared["product"]._replace(help="The order's product, by its name.")
    if instance.terms.serve_most:
        del declared["prize"]
    ordered = [declared.pop(name) for name in ("name", "product", "demand", "opens", "closes")]
    made, delivered, age = _times(instance.units.clock, _FOLLOWS_IN_SHORT)
    return (*ordered, _VEHICLE, _TOUR, made, delivered, age, *own, *declared.values())


def _own(instance: Instance) -> tuple[Column, ...]:
    def column(header: str) -> Column:
        def value(shown: Shown, site: int) -> str:
            return str(dict(shown.instance.sites[site].details).get(header, ""))

        help = "A column of your own. It is kept as text, and does not change the plan."
        return Column(DETAIL + header, header, help, value, is_text=True)

    return tuple(map(column, detail_headers(instance.sites)))


def _product_shown(shown: Shown, site: int) -> str | None:
    if not site:
        return None
    number = shown.instance.sites[site].product
    return (shown.instance.products[number - 1].name or str(number)) if number else ""


def _vehicle_shown(shown: Shown, site: int) -> str | None:
    stops = shown.derived(Stops)
    if (stop := stops.stop_of[site]) < 0:
        return None
    return shown.speech.vehicle(int(stops.vehicle[stops.tour[stop]]))


def _longest_vehicle(shown: Shown) -> str:
    numbers = range(1, len(shown.instance.capacities) + 1)
    return max(map(shown.speech.vehicle, numbers), key=len)


def _time(name: str, shown: Shown, site: int) -> Number | None:
    if (stop := shown.derived(Stops).stop_of[site]) < 0:
        return None
    time = getattr(timings.on_show(shown)[0].times, name)[stop]
    return exact(round(Decimal(time), 2))


def _times(by_clock: bool, follows: str) -> tuple[Column, ...]:
    def column(name: str, title: str, help: str, write: Callable[[Number], str]) -> Column:
        value = partial(_time, name)
        return Column(name, title, f"{help} {follows}", value, editable=False, write=write)

    moment = clock_time if by_clock else plain
    minutes = (lambda age: pretty(round(age))) if by_clock else plain
    age = "Age (min)" if by_clock else "Age"
    return (
        column("end", "Made", "When the order is complete.", moment),
        column("delivery", "Delivered", "When its delivery starts.", moment),
        column("age", age, "How old the order is when it is delivered.", minutes),
    )


_TOUR = Column(
    "tour",
    "Tour",
    "The tour that serves it.",
    lambda shown, i: shown.derived(derived.tour_numbers).get(i),
    editable=False,
)
_VEHICLE = Column(
    "vehicle",
    "Vehicle",
    "What brings it.",
    _vehicle_shown,
    editable=False,
    room_for=_longest_vehicle,
)
_PLAIN = _plain()
