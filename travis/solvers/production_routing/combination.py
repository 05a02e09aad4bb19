"""Combining two plans as Moin and Yuliana do: keep the arcs that they share, and insert everybody
else.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from travis.solvers.production_routing.draft import Draft, edges, insert
from travis.solvers.routing.network import Network, Route, Routes


def combine(one: Draft, other: Draft, rng: np.random.Generator) -> tuple[Draft, list[int]]:
    """A plan with the quantities of the first parent, and the periods in which its routes are new."""
    routes = {}
    for t, (ours, theirs) in enumerate(zip(one.routes, other.routes, strict=True)):
        if ours != theirs and (
            found := _complete(one.network(t), _common(ours, theirs, rng), ours, theirs)
        ):
            routes[t] = found
    return one.changed(routes), list(routes)


def _common(ours: Routes, theirs: Routes, rng: np.random.Generator) -> Routes:
    """Step 1: pair the routes that share the most arcs, and keep the customers on those arcs."""
    holder = {arc: b for b, route in enumerate(theirs) for arc in edges(route)}
    shared: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
    for a, route in enumerate(ours):
        for arc in sorted(edges(route) & holder.keys()):
            shared[a, holder[arc]].append(arc)
    combined: dict[int, Route] = {}
    taken = set()
    for a, b in sorted(shared, key=lambda pair: (-len(shared[pair]), rng.random())):
        if a not in combined and b not in taken:
            members = {i for arc in shared[a, b] for i in arc}
            combined[a] = tuple(i for i in ours[a] if i in members)
            taken.add(b)
    return tuple(combined.values())


def _complete(roads: Network, routes: Routes, ours: Routes, theirs: Routes) -> Routes | None:
    """Step 2, farthest first: beside a neighbour from either parent, else in a new route, else
    wherever it fits.
    """
    neighbours: dict[int, set[int]] = defaultdict(set)
    for i, j in (arc for route in (*ours, *theirs) for arc in pairwise(route)):
        neighbours[i].add(j)
        neighbours[j].add(i)
    missing = {i for route in ours for i in route} - {i for route in routes for i in route}
    for i in sorted(missing, key=lambda i: (-roads.distance[0, i], i)):
        row = roads.distance[i]
        room = roads.capacity - roads.quantity[i]
        places = [
            (row[a] + row[b] - roads.distance[a, b], r, place)
            for r, route in enumerate(routes)
            if not neighbours[i].isdisjoint(route) and roads.quantity[list(route)].sum() <= room
            for place, (a, b) in enumerate(pairwise((0, *route, 0)))
            if a in neighbours[i] or b in neighbours[i]
        ]
        if places:
            _, r, place = min(places)
            routes = (*routes[:r], (*routes[r][:place], i, *routes[r][place:]), *routes[r + 1 :])
        elif len(routes) < roads.vehicles:
            routes = (*routes, (i,))
        elif found := insert(roads, routes, i):
            routes = found
        else:
            return None
    return routes
