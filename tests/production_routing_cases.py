"""Instances and plans that the production-routing tests share."""

import itertools
import random
from dataclasses import replace
from decimal import Decimal

from tests.support import ROOT, SHARED
from travis.core.numbers import INF
from travis.problems.production_routing.instance import Instance, Site
from travis.problems.production_routing.obstacles import obstacle
from travis.problems.production_routing.plan import Period, Plan, Stop

PRP = SHARED / "data" / "prp"
EXAMPLE = ROOT / "assets" / "examples" / "production-routing.prp"


def with_site(instance, number, site):
    return replace(instance, sites=(*instance.sites[:number], site, *instance.sites[number + 1 :]))


def plan_of(*periods):
    """Each period is its production and then its routes, each a dict from customer to quantity."""
    return Plan(
        tuple(
            Period(made, tuple(tuple(Stop(*stop) for stop in r.items()) for r in routes))
            for made, *routes in periods
        )
    )


def worked(*demands):
    """The five customers of the papers' worked transfers."""
    places = [(-2, 0, 12), (1, 1, 9), (4, 2, 6), (3, 5, 3), (1, -2, 6)]
    sites = (
        Site(0, 0),
        *(Site(*place, demands=row) for place, row in zip(places, demands, strict=True)),
    )
    return Instance(sites, len(demands[0]), capacity=10, vehicles=3, distance_rule="exact")


BACKWARD = worked((4, 4), (0, 0), (0, 2), (4, 2), (4, 4))
BEFORE_BACKWARD = plan_of((12, {1: 4, 5: 4}, {4: 4}), (12, {1: 4, 5: 4, 3: 2}, {4: 2}))
FORWARD = worked((4, 2, 4), (2, 2, 2), (2, 1, 4), (4, 1, 4), (2, 1, 2))
BEFORE_FORWARD = plan_of(
    (22, {2: 2, 5: 3}, {1: 10}, {3: 2, 4: 5}), (7, {2: 2, 3: 5}), (12, {2: 6}, {5: 2, 4: 4})
)
AFTER_FORWARD = plan_of(
    (18, {2: 2, 5: 3}, {1: 6}, {3: 2, 4: 5}), (7, {2: 2, 3: 5}), (16, {2: 6}, {1: 4, 5: 2, 4: 4})
)


def random_instance(seed, n=3, periods=3):
    """Small and often tight or infeasible, with decimals, idle periods, shared positions and
    surplus stock.
    """
    rng = random.Random(seed)
    unit = rng.choice([1, 1, Decimal("0.1")])

    def amount(*choices):
        return rng.choice(choices) * unit

    sites = [Site(0, 0, rng.choice([0, 1, 4]), amount(INF, INF, 25, 8, 0), amount(0, 0, 6, 20))]
    for _ in range(n):
        demands = tuple(amount(0, *range(1, 9)) for _ in range(periods))
        x, y = rng.randint(-4, 4) * 5, rng.randint(-4, 4) * 5
        sites.append(
            Site(
                x,
                y,
                rng.choice([0, 1, Decimal("2.5"), 6]),
                amount(INF, 12, 7, 4),
                amount(0, 2, 4),
                demands,
            )
        )
    return Instance(
        tuple(sites),
        periods,
        capacity=amount(9, 12, 20, INF),
        vehicles=rng.choice([None, 1 + n // 3, 1 + n // 2, 1 + n // 2]),
        setup_cost=rng.choice([0, 15, 60, 300]),
        unit_cost=rng.choice([0, 3]),
        production_capacity=amount(INF, INF, 5 * n, 8 * n),
        first_production=2 if sites[0].initial > 10 * unit and rng.random() < 0.5 else 1,
        distance_cost=rng.choice([1, 1, Decimal("0.5"), 15]),
        distance_rule=rng.choice(["round", "exact", "ceil"]),
    )


def possible(count, n):
    instances = (random_instance(seed, n, periods=6) for seed in itertools.count())
    return itertools.islice((instance for instance in instances if not obstacle(instance)), count)
