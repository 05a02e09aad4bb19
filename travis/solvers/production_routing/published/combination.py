"""Moin and Yuliana's combination of two solutions: keep their shared arcs, and insert the rest."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import named
from travis.solvers.production_routing.construction import cheapest_insertion, inserted
from travis.solvers.production_routing.published.steps import shown
from travis.solvers.production_routing.solution import Solution, edges
from travis.solvers.routing.network import Network, Route, Routes


def combine(
    one: Solution, other: Solution, rng: np.random.Generator, parts: Parts | None = None
) -> tuple[Solution, list[int]]:
    """A child with the first parent's quantities, and the periods in which its routes are new."""
    common = {}
    routes = {}
    for t, (ours, theirs) in enumerate(zip(one.routes, other.routes, strict=True)):
        if ours == theirs:
            continue
        common[t] = _common(ours, theirs, rng)
        if completed := _complete(one.network(t), common[t], ours, theirs):
            routes[t] = completed
    child = one.with_routes(routes)
    if parts and routes:
        _tell(parts, child, {t: common[t] for t in routes})
    return child, list(routes)


def _tell(parts: Parts, child: Solution, common: dict[int, Routes]) -> None:
    missing = {
        t: set(child.served(t)) - {i for route in routes for i in route}
        for t, routes in common.items()
    }
    customers = tuple(sorted(set().union(*missing.values())))
    periods = tuple(t + 1 for t in sorted(missing, key=lambda t: len(missing[t])))
    parts.add(
        "common",
        "Keep the legs that both parents drive",
        f"that leaves out {counted(sum(map(len, missing.values())), 'visit')}",
        removed=customers,
        current=child.with_routes(common).plan,
        periods=periods,
    )
    parts.add(
        "complete",
        f"Insert the missing visits, to {named(customers)}",
        f"the child costs {pretty(child.cost)}",
        inserted=customers,
        periods=periods,
        **shown(child),
    )


def _common(ours: Routes, theirs: Routes, rng: np.random.Generator) -> Routes:
    """Step 1: pair the routes that share the most arcs, and keep the customers on those arcs."""
    their_route_of = {edge: b for b, route in enumerate(theirs) for edge in edges(route)}
    shared: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
    for a, route in enumerate(ours):
        for edge in sorted(edges(route) & their_route_of.keys()):
            shared[a, their_route_of[edge]].append(edge)
    combined: dict[int, Route] = {}
    paired = set()
    for a, b in sorted(shared, key=lambda pair: (-len(shared[pair]), rng.random())):
        if a not in combined and b not in paired:
            members = {i for edge in shared[a, b] for i in edge}
            combined[a] = tuple(i for i in ours[a] if i in members)
            paired.add(b)
    return tuple(combined.values())


def _complete(network: Network, routes: Routes, ours: Routes, theirs: Routes) -> Routes | None:
    """Step 2: insert the missing customers, the farthest first.

    Each goes beside one that it adjoins in a parent, else in a new route, else wherever it fits.
    """
    adjoining: dict[int, set[int]] = defaultdict(set)
    for route in (*ours, *theirs):
        for i, j in pairwise(route):
            adjoining[i].add(j)
            adjoining[j].add(i)
    missing = {i for route in ours for i in route} - {i for route in routes for i in route}
    for i in sorted(missing, key=lambda i: (-network.distance[0, i], i)):
        if beside := _insert_beside(network, routes, i, adjoining[i]):
            routes = beside
        elif len(routes) < network.vehicles:
            routes = (*routes, (i,))
        elif anywhere := cheapest_insertion(network, routes, i):
            routes = anywhere
        else:
            return None
    return routes


def _insert_beside(network: Network, routes: Routes, i: int, others: set[int]) -> Routes | None:
    """The routes with i at the cheapest place next to one of the others, if any has room."""
    distance = network.distance
    room = network.capacity - network.quantity[i]
    candidates = [
        (distance[i, before] + distance[i, after] - distance[before, after], number, place)
        for number, route in enumerate(routes)
        if not others.isdisjoint(route) and network.quantity[list(route)].sum() <= room
        for place, (before, after) in enumerate(pairwise((0, *route, 0)))
        if before in others or after in others
    ]
    if not candidates:
        return None
    _, number, place = min(candidates)
    return inserted(routes, i, number, place)
