"""A small day in a planner's units, for the tests of the terms."""

from decimal import Decimal

from travis.problems.geometry.globe import Degrees, Georeference
from travis.problems.perishable.aim import serving_most
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.resources import Line, Product, Vehicle
from travis.problems.units import Units

_ORDERS = (
    ("Kitchen", "53.78", "-1.5", 0, 300, 900, 0),
    ("School", "53.81", "-1.56", 9, 660, 705, 1),
    ("Deli <b>", "53.83", "-1.53", 4, 480, 630, 2),
    ("Hospital", "53.8", "-1.52", 42, 600, 840, 2),
    ("Nursery", "53.75", "-1.48", 6, 630, 690, 1),
)


def small_day():
    """Vans of 20 at 30 km/h and 0.45 a kilometre. The hospital's order fits into neither."""
    places = [Degrees(Decimal(row[1]), Decimal(row[2])) for row in _ORDERS]
    globe, points = Georeference.projecting(places, 30)
    sites = [
        Site(demand, opens, closes, *point, name=name, product=product)
        for (name, _, _, demand, opens, closes, product), point in zip(_ORDERS, points, strict=True)
    ]
    orders = (
        site._replace(service=5, details=(("Order no", f"SO-{k}"),))
        for k, site in enumerate(sites[1:], 1)
    )
    van = Vehicle(360, 870, 10, cost=140, travel_cost=Decimal("0.225"))
    instance = Instance(
        (sites[0], *orders),
        capacities=(20, 20),
        distance_rule="trunc2",
        georeference=globe,
        units=Units(clock=True, load="trays", money="£"),
        products=(Product(120, "Hot meals"), Product(360, "Sandwiches")),
        lines=(Line(300, rate=Decimal("1.5"), name="Oven"),),
        vehicles=(van._replace(name="Van 1"), van._replace(name="Van 2")),
    )
    return serving_most(instance)
