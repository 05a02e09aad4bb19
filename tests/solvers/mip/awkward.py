"""Small instances whose numbers differ by many orders of magnitude, or nearly tie, and their exact
optima.
"""

import random
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, product

from tests.solvers.perishable.enumeration import varied_instance
from travis.core.numbers import INF
from travis.problems.loading import instance as loading
from travis.problems.perishable.instance import Weights
from travis.problems.production_routing import instance as production_routing
from travis.problems.production_routing.checker import check
from travis.problems.production_routing.plan import Period, Plan, Stop

PERISHABLE_SIZES = {"fixed": 5, "fixed-shift": 5, "svesp": 4, "svdsp": 3, "svmtp": 4, "mvmtp": 3}
CRUMB = Decimal("0.001")


def amounts(rng):
    """A source of numbers: multiples of one size, some a little off, and now
    and then a tiny one.
    """
    size = 10 ** rng.choice([0, 2, 4, 6, 8])
    tiny = rng.choice([0, 0.2, 0.6])
    off = rng.choice([[0], [0, 1], [0, 1, CRUMB]])

    def draw(least=1, most=9):
        if least == 1 and rng.random() < tiny:
            return rng.choice([0, 1, 1, 7, CRUMB])
        return rng.randint(least, most) * size + rng.choice(off)

    return draw


def price(rng):
    return rng.choice([0, 0, 1, 1, Decimal("0.2"), Decimal("1.5"), 100, 10**5, 10**8, CRUMB])


def loading_instance(seed, n=5):
    rng = random.Random(seed)
    amount = amounts(rng)
    side = rng.choice([1, 1, 1000, 10**6])
    sites = [loading.Site(0, 0, 0)]
    sites += [
        loading.Site(amount(), rng.randint(-5, 5) * side, rng.randint(-5, 5) * side)
        for _ in range(n)
    ]
    far = rng.choice([10**4, 10**6, 10**9])
    matrix = [
        [far if rng.random() < 0.15 else Decimal(rng.randint(0, 480)) / 10 for _ in sites]
        for _ in sites
    ]
    return loading.Instance(
        tuple(sites),
        INF if rng.random() < 0.2 else amount(10, 16),
        loading.Costs(price(rng), price(rng), price(rng)),
        rng.choice(["exact", "round"]),
        matrix=matrix if rng.random() < 0.4 else (),
    )


def perishable_instance(seed, model):
    rng = random.Random(seed)
    instance = varied_instance(seed, PERISHABLE_SIZES[model])
    amount = amounts(rng)
    stretch = rng.choice([1, 1, 1000, 10**6])
    off = rng.choice([[0], [0, 1], [0, CRUMB]])

    def time(value):
        return value * stretch + rng.choice(off) if value not in (0, INF) else value

    sites = []
    for number, site in enumerate(instance.sites):
        opens = time(site.opens)
        closes = max(opens, time(min(site.closes, 200))) if site.closes else 0
        site = site._replace(x=site.x * stretch, y=site.y * stretch, service=time(site.service))
        sites.append(site._replace(demand=amount() if number else 0, opens=opens, closes=closes))
    heaviest = max(site.demand for site in sites) or 1
    tardiness = price(rng) if rng.random() < 0.4 else None
    return replace(
        instance,
        sites=tuple(sites),
        capacities=tuple(amount(8, 16) for _ in instance.capacities),
        lifespan=time(instance.lifespan),
        rate=rng.choice([INF, Decimal(f"{heaviest / Decimal(8 * stretch):.1e}")]),
        travel_times={arc: time(leg) for arc, leg in instance.travel_times.items()},
        weights=Weights(price(rng), rng.choice([0, 0, Decimal("0.1"), CRUMB]), tardiness),
    )


def production_routing_instance(seed, n=2, periods=3):
    """Holding is no dearer at the plant, and nothing but a vehicle's size limits a quantity."""
    rng = random.Random(seed)
    amount = amounts(rng)
    side = rng.choice([1, 1, 1000, 10**6])
    holding = price(rng)
    sites = [production_routing.Site(0, 0, holding)]
    for _ in range(n):
        position = rng.randint(-5, 5) * side, rng.randint(-5, 5) * side
        demands = tuple(amount() for _ in range(periods))
        sites.append(production_routing.Site(*position, holding + price(rng), demands=demands))
    return production_routing.Instance(
        tuple(sites),
        periods,
        capacity=INF if rng.random() < 0.5 else amount(10, 16),
        setup_cost=price(rng) * 3,
        unit_cost=price(rng),
        distance_rule=rng.choice(["exact", "ceil"]),
    )


def production_routing_optimum(instance):
    """The best plan that makes and delivers as late as its setups and visits allow.

    That is the optimum if vehicles are unlimited in size, and otherwise no better than it.
    """
    periods = range(instance.periods)
    costs = []
    for days in product(_days(instance.customers), repeat=instance.periods):
        quantity = {}
        for i in instance.customers:
            visits = [t for t in periods if any(i in route for route in days[t])]
            quantity[i] = _lots(instance.sites[i].demands, visits)
        shipped = [sum(quantity[i][t] for i in instance.customers) for t in periods]
        routes = [
            tuple(tuple(Stop(i, quantity[i][t]) for i in route) for route in days[t])
            for t in periods
        ]
        for setups in _subsets(periods):
            report = check(instance, Plan(tuple(map(Period, _lots(shipped, setups), routes))))
            if report.feasible:
                costs.append(report.objective)
    return min(costs)


def _lots(demands, days):
    lots = [0] * len(demands)
    for day, following in zip(days, [*days[1:], len(demands)], strict=False):
        lots[day] = sum(demands[day:following])
    return lots


def _subsets(items):
    return [some for size in range(len(items) + 1) for some in combinations(items, size)]


def _days(customers):
    """Every way to drive to some of two customers."""
    first, second = customers
    return [(), ((first,),), ((second,),), ((first,), (second,)), ((first, second),)]
