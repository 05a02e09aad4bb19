"""Random small instances with products, lines and shifts, and their optima by trying every plan.

Nothing here shares code with a solver.
"""

import random
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, combinations_with_replacement, pairwise, permutations

from travis.core.numbers import INF
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.resources import Line, Product, Vehicle

OBJECTIVES = ("value", "cost", "makespan")


def random_kitchen(seed, n, objective=None, ageing=None):
    """Each rule is in play in a good share of the seeds. Some instances are infeasible."""
    rng = random.Random(seed)
    objective = objective or rng.choice(("value", "value", "cost", "cost", "makespan"))
    unit = rng.choice([1, 1, Decimal("0.5")])
    products = tuple(Product(rng.choice([None, INF, 15, 25, 40])) for _ in range(2))
    fleet = rng.randint(1, 2)
    sites = [Site(0, rng.choice([0, 0, 12]), rng.choice([0, 0, 130]), 0, 0)]
    sites += (_order(rng, unit, wide=objective == "makespan") for _ in range(n))
    arcs = [(i, j) for i in range(n + 1) for j in range(n + 1) if i != j]
    return Instance(
        tuple(sites),
        capacities=tuple(rng.randint(9, 22) for _ in range(fleet)),
        lifespan=rng.choice([20, 30, 45, INF]),
        rate=rng.choice([1, 1, 2, Decimal("0.7"), INF]),
        distance_rule=rng.choice(["ceil", "ceil", "floor", "trunc1", "exact"]),
        travel_times={arc: rng.randint(0, 15) for arc in arcs} if rng.random() < 0.2 else {},
        weights=Weights(
            travel=rng.choice([0, Decimal("0.2"), 1]),
            fleet=rng.choice([0, 0, Decimal("0.1")]),
            tardiness=rng.choice([None, None, None, Decimal("0.5")]),
        ),
        products=products,
        lines=tuple(_line(rng, unit, spare=k > 0) for k in range(rng.randint(1, 2))),
        vehicles=tuple(_vehicle(rng, unit) for _ in range(fleet)),
        objective=objective,
        ageing=ageing or rng.choice(["order", "order", "batch"]),
        production_time=rng.choice(["ceil", "exact"]),
    )


def _sometimes(rng, value, otherwise):
    return value if rng.random() < 0.4 else otherwise


def _order(rng, unit, wide):
    opens = rng.randint(10, 70)
    return Site(
        rng.randint(1, 9) * unit,
        opens,
        opens + rng.randint(5, 35) * unit + (100 if wide else 0),
        rng.randint(-8, 8),
        rng.randint(-8, 8),
        service=rng.randint(0, 3) * unit,
        priority=rng.choice([1, 1, 3]),
        product=rng.randint(0, 2),
        release=_sometimes(rng, rng.randint(0, opens - 10) * unit, 0),
        prize=rng.choice([None, rng.randint(0, 60), rng.randint(20, 60)]),
        required=rng.random() < 0.12,
    )


def _line(rng, unit, spare):
    """Only a `spare` line may be unable to make a product."""
    rate = rng.choice([0, 0, 3] if spare else [Decimal("0.5"), 3])
    return Line(
        opens=_sometimes(rng, rng.randint(1, 25) * unit, 0),
        closes=_sometimes(rng, rng.randint(40, 90), INF),
        rate=_sometimes(rng, rng.choice([1, Decimal("1.5"), INF]), None),
        rates=_sometimes(rng, {rng.randint(0, 2): rate}, {}),
        changeover=rng.choice([0, rng.randint(1, 8) * unit]),
    )


def _vehicle(rng, unit):
    return Vehicle(
        opens=_sometimes(rng, rng.randint(1, 35), 0),
        closes=_sometimes(rng, rng.randint(70, 130), INF),
        loading=rng.choice([0, rng.randint(1, 6) * unit]),
        tours=_sometimes(rng, rng.randint(1, 2), None),
        cost=_sometimes(rng, rng.randint(1, 15), 0),
        travel_cost=_sometimes(rng, rng.choice([0, Decimal("0.5")]), None),
    )


def random_plan(rng, instance, most=5):
    """Roughly in the order of the windows, so that a fair share is feasible but for who is left."""
    chosen = rng.sample(instance.customers, rng.randint(1, min(most, instance.n)))
    chosen.sort(key=lambda i: instance.sites[i].opens + rng.uniform(0, 15))
    cuts = [k for k in range(1, len(chosen)) if rng.random() < 0.5]
    tours = [
        Tour(rng.randint(1, len(instance.capacities)), tuple(chosen[begin:end]))
        for begin, end in pairwise((0, *cuts, len(chosen)))
    ]
    line_of = {}
    for tour in tours:
        line = rng.randint(1, instance.line_count)
        for i in tour.customers:
            line_of[i] = line if rng.random() < 0.8 else rng.randint(1, instance.line_count)
    production = sorted(chosen, key=lambda i: chosen.index(i) + rng.uniform(0, 1.6))
    return Plan(tuple(tours), tuple(production), lines=tuple(line_of[i] for i in production))


def _shared_out(items, holders):
    """Every way to give the items, in their order, to holders 1, 2, … in turn."""
    return combinations_with_replacement(range(1, holders + 1), len(items))


def _routings(instance, needed):
    for size in range(instance.n + 1):
        for order in permutations(instance.customers, size):
            for count in range(max(size, 1) if needed <= set(order) else 0):
                for cuts in combinations(range(1, size), count):
                    routes = [order[begin:end] for begin, end in pairwise((0, *cuts, size))]
                    for vehicles in _shared_out(routes, len(instance.capacities)):
                        yield Plan(tuple(map(Tour, vehicles, routes)))


def best_plan(instance, pins=frozenset()):
    """An optimal plan under mvmtp that serves the pins, or None. Four orders take about 0.3 s.

    Routes are tried in the order of their worth if all orders were ready at 0 and kept for ever.
    """
    sign = 1 if instance.objective == "value" else -1
    sites = tuple(site._replace(release=0, product=0) for site in instance.sites)
    easy = replace(instance, sites=sites, rate=INF, lifespan=INF, lines=(), ageing="order")
    routings = _routings(instance, {*pins, *instance.required})
    reports = ((check(easy, "mvmtp", routed), routed) for routed in routings)
    hopes = [(sign * report.objective, routed) for report, routed in reports if report.feasible]
    best = None
    most = -INF
    for hope, routed in sorted(hopes, key=lambda pair: -pair[0]):
        for production in permutations(routed.served):
            if most >= hope:
                break
            for lines in _shared_out(production, instance.line_count):
                plan = Plan(routed.tours, production, lines=lines)
                report = check(instance, "mvmtp", plan)
                if report.feasible and sign * report.objective > most:
                    best = plan
                    most = sign * report.objective
    return best


def optimum(instance, pins=frozenset()):
    """The best objective, or None if the instance is infeasible."""
    plan = best_plan(instance, pins)
    return None if plan is None else float(check(instance, "mvmtp", plan).objective)
