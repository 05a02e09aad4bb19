"""Optima by trying every plan on the checker, which shares no code with the solvers."""

import random
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, pairwise, permutations, product

from tests.support import random_instance
from travis.core.numbers import INF
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Weights
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan, Tour

WEIGHTS = (
    Weights(),
    Weights(travel=Decimal("0.3")),
    Weights(travel=Decimal("0.1"), fleet=Decimal("0.25")),
    Weights(tardiness=Decimal("0.2")),
    Weights(tardiness=0),
    Weights(Decimal("0.05"), Decimal("0.1"), Decimal("0.5")),
)


def varied_instance(seed, n, weighted=True):
    """Any mix of matrices, decimals, service, plant hours, weights, priorities, shared positions
    and no lifespan.
    """
    rng = random.Random(seed)
    weights = rng.choice(WEIGHTS) if weighted else None
    instance = random_instance(
        seed, n, matrix=rng.random() < 0.4, extras=rng.random() < 0.6, weights=weights
    )
    sites = [site._replace(priority=rng.choice([1, 1, 0, 3])) for site in instance.sites]
    if rng.random() < 0.2:
        sites = [site._replace(x=site.x % 2, y=0, service=0) for site in sites]
    if rng.random() < 0.15:
        sites[1:] = [site._replace(closes=10**6) for site in sites[1:]]
    return replace(
        instance, sites=tuple(sites), lifespan=INF if rng.random() < 0.1 else instance.lifespan
    )


def plans(instance, model):
    fleet = range(1, len(instance.capacities) + 1) if model == "mvmtp" else [1]
    for size in range(instance.n + 1):
        for order in (combinations if traits(model).fixed_order else permutations)(
            instance.customers, size
        ):
            for count in range(1 if traits(model).single_tour else max(size, 1)):
                for cuts in combinations(range(1, size), count):
                    routes = [order[begin:end] for begin, end in pairwise((0, *cuts, size))]
                    for vehicles in product(fleet, repeat=len(routes)):
                        if list(vehicles) == sorted(vehicles):
                            for production in (
                                permutations(order) if traits(model).free_production else [()]
                            ):
                                yield Plan(tuple(map(Tour, vehicles, routes)), production)


def optimum(instance, model, pins=frozenset()):
    """None if no plan serves all the pins."""
    reports = (
        check(instance, model, plan) for plan in plans(instance, model) if pins <= set(plan.served)
    )
    return max((float(report.objective) for report in reports if report.feasible), default=None)


def single_steps(run):
    return list(iter(lambda: run.advance(1), None))
