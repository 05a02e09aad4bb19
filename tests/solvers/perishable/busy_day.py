"""A made-up kitchen of any size, whose lines and vans are busy."""

import random
from dataclasses import replace

from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.resources import Line, Product, Vehicle

PLANT = Site(0, 0, 0, 0, 0)


def busy_day(n, seed, **changes):
    """Two lines, two products and three vans. No order is required."""
    rng = random.Random(seed)
    sites = [PLANT]
    for _ in range(n):
        opens = rng.randint(40, 6 * n + 40)
        place = rng.randint(-15, 15), rng.randint(-15, 15)
        order = Site(rng.randint(2, 9), opens, opens + 45, *place, service=2)
        sites.append(order._replace(product=rng.randint(1, 2), prize=200))
    instance = Instance(
        tuple(sites),
        capacities=(30, 40, 40),
        rate=1,
        weights=Weights(travel=1),
        products=(Product(50), Product(70)),
        lines=(Line(changeover=5), Line(opens=10, changeover=3)),
        vehicles=(Vehicle(loading=4, cost=20), Vehicle(opens=50, cost=30), Vehicle(tours=2)),
        objective="cost",
    )
    return replace(instance, **changes)
