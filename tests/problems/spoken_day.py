"""A small day with units, whose names would break a format string or HTML."""

from dataclasses import replace

from travis import Instance, Line, Plan, Product, Site, Tour, Vehicle
from travis.problems.perishable.aim import serving_most
from travis.problems.units import Units

CAFE = "Café {0} <b>"
DAY = serving_most(
    Instance(
        (
            Site(0, 300, 900, 0, 0, name="Mill Kitchen"),
            Site(9, 660, 705, 30, 0, 5, name="School", product=1, details=(("Phone", "0113"),)),
            Site(6, 700, 750, 30, 40, 5, name=CAFE, product=2, details=(("Notes", "NUT FREE"),)),
            Site(4, 360, 380, 0, 40, 5, name="Bakery", product=1),
        ),
        capacities=(20, 10),
        rate=1,
        products=(Product(90, "Soup"), Product(240, "Salad")),
        lines=(Line(300, name="Oven"), Line(300, rate=2, name="Bench")),
        vehicles=(
            Vehicle(360, 840, 10, cost=140, travel_cost=1, name="Van {}"),
            Vehicle(420, 840, 10, cost=95, name="Bike", details=(("Driver", "A"),)),
        ),
        units=Units(clock=True, load="trays", money="£"),
    )
)
PLAN = Plan((Tour(1, (1, 2)),))
"""It costs 140 and 120 minutes of driving. No van reaches the bakery before 06:50."""


def with_site(instance, number, **changes):
    sites = list(instance.sites)
    sites[number] = sites[number]._replace(**changes)
    return replace(instance, sites=tuple(sites))
