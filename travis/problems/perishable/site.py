"""A customer or the plant, and the declaration of all that it has."""

from collections.abc import Callable

from travis.core.numbers import Number, plain
from travis.problems import vocabulary
from travis.problems.attributes import Unit, attribute
from travis.problems.details import Details, details_attribute
from travis.problems.geometry.plane import x_attribute, y_attribute
from travis.problems.perishable.resources import MOST_PRODUCTS, PRODUCTS
from travis.problems.record import Record, record_fault
from travis.problems.rules import CORE, Rule
from travis.problems.sites import name_attribute


class Site(Record, unpacks=8):
    """A customer, or the plant. `priority` multiplies the tardiness weight for this customer."""

    demand: Number = attribute(
        "the demand",
        "The size of the order, which is also its value (p) unless it has a prize.",
        rule=CORE,
        headers=vocabulary.DEMAND,
        unit=Unit.LOAD,
        at_plant=False,
    )
    opens: Number = attribute(
        "the window's start",
        "The earliest start of the delivery (a). Plant: the earliest departure.",
        rule=CORE,
        headers=vocabulary.OPENS,
        unit=Unit.MOMENT,
    )
    closes: Number = attribute(
        "the window's end",
        "The latest start of the delivery (b). Plant: the latest return; 0 is never.",
        rule=CORE,
        headers=vocabulary.CLOSES,
        unit=Unit.MOMENT,
    )
    x: Number = x_attribute()
    y: Number = y_attribute()
    service: Number = attribute(
        "the service time",
        "The time that the vehicle stays after the delivery starts.",
        rule=Rule("service", "service times"),
        default=0,
        headers=vocabulary.SERVICE,
        unit=Unit.DURATION,
        at_plant=False,
    )
    priority: Number = attribute(
        "the priority",
        "Multiplies the tardiness weight for this customer.",
        rule=Rule("priority", "priorities"),
        default=1,
        headers="priority prio prioritat priorite prioridad 优先级 приоритет",
        at_plant=False,
    )
    name: str = name_attribute()
    product: int = attribute(
        "the product",
        "The number of the order's product. Product 0 has the instance's lifespan.",
        rule=PRODUCTS,
        default=0,
        headers=vocabulary.PRODUCT,
        maximum=MOST_PRODUCTS,
        at_plant=False,
    )
    release: Number = attribute(
        "the release time",
        "The order's production starts no earlier.",
        rule=Rule("release", "release times"),
        default=0,
        headers=vocabulary.RELEASE,
        unit=Unit.MOMENT,
        at_plant=False,
    )
    prize: Number | None = attribute(
        "the prize",
        "What serving the order is worth. Empty: its demand.",
        rule=Rule("prize", "prizes"),
        default=None,
        headers="prize prizes reward",
        inherited=True,
        at_plant=False,
    )
    required: bool = attribute(
        "the mark 'required'",
        "A plan without this order is infeasible.",
        rule=Rule("required", "required orders"),
        default=False,
        headers=vocabulary.REQUIRED,
        at_plant=False,
    )
    details: Details = details_attribute("the orders' own columns")


def site_fault(site: Site, plant: bool = False) -> str | None:
    """Why this cannot be a customer (or the plant), if it cannot."""
    return record_fault(site) or window_fault(site, plant)


def window_fault(site: Site, plant: bool, at: Callable[[Number], str] = plain) -> str | None:
    """`at` writes a time."""
    if site.closes < site.opens and not (plant and site.closes == 0):
        return f"the window closes at {at(site.closes)}, before it opens at {at(site.opens)}"
    return None
