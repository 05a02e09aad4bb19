"""Random loading-cost instances, and their optimum by enumeration."""

import random
from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import combinations, permutations

from travis.core.numbers import INF
from travis.problems.loading.checker import bill, overtime
from travis.problems.loading.instance import SHORTEST, Costs, Instance, Site


def random_instance(seed, n):
    """Seeds differ in decimals, customers that take nothing, shared positions, one-way matrices and
    missing roads.
    """
    rng = random.Random(seed)
    unit, side = Decimal("0.1") if seed % 3 == 1 else 1, 2 if seed % 5 == 4 else 40
    sites = [
        Site(rng.randint(0, 7) * unit * (i > 0), rng.randint(0, side), rng.randint(0, side))
        for i in range(n + 1)
    ]
    gaps = 0.2 if seed % 4 == 3 else 0
    matrix = (
        [[INF if rng.random() < gaps else rng.randint(0, 40) for _ in sites] for _ in sites]
        if seed % 2
        else ()
    )
    costs = rng.choice([Costs(), SHORTEST, Costs(1, 1, 0), Costs(2, Decimal("0.05"), 10)])
    return Instance(
        tuple(sites),
        rng.randint(7, 16) * unit,
        costs,
        rng.choice(["exact", "round"]),
        matrix=matrix,
    )


def limited_instance(seed, n):
    """With service times, and a limit between too short for anybody and too long to matter."""
    rng = random.Random(seed)
    instance = random_instance(seed, n)
    depot, *customers = instance.sites
    sites = [site._replace(service=rng.choice([0, 3, Decimal("7.5")])) for site in customers]
    instance = replace(instance, sites=(depot, *sites), capacity=2 * instance.capacity)
    trips = [bill(instance, (i,)).duration for i in instance.customers]
    limit = round(max(trips) * rng.choice([Decimal("0.9"), 1, Decimal("1.1"), Decimal("1.4")]), 1)
    return replace(instance, route_duration=limit or 1)


def optimum(instance):
    @cache
    def cheapest(left):
        if not left:
            return 0
        best = INF
        for others in (
            some for count in range(len(left)) for some in combinations(left[1:], count)
        ):
            rest = cheapest(tuple(i for i in left[1:] if i not in others))
            for route in permutations((left[0], *others)):
                priced = bill(instance, route)
                if priced.carried > instance.capacity:
                    break
                if all(leg.road for leg in priced.legs) and not overtime(instance, priced.duration):
                    best = min(best, priced.total + rest)
        return best

    return cheapest(tuple(instance.customers))
