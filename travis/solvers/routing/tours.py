"""Giant tours: one order of all the customers, still to be split into routes."""

from collections.abc import Iterable

import numpy as np

from travis.solvers.routing.network import Network


def sweep_tour(
    points: np.ndarray, customers: Iterable[int], start: int | None = None, clockwise: bool = False
) -> list[int]:
    """The customers as a ray from the depot meets them, nearer ones first (Gillett and Miller).

    `points` is (n + 1, 2). The ray sets out through the customer `start`, or else due east.
    """
    chosen = np.fromiter(customers, dtype=np.int64)
    dx, dy = (points[chosen] - points[0]).astype(np.float64).T
    angle = np.arctan2(-dy if clockwise else dy, dx)
    # Rounding keeps customers on one ray together, whatever the last bit of their angles.
    angle = np.round(angle % (2 * np.pi), 9)
    tour: list[int] = chosen[np.lexsort((np.hypot(dx, dy), angle))].tolist()
    first = 0 if start is None else tour.index(start)
    return tour[first:] + tour[:first]


def nearest_tour(network: Network, customers: Iterable[int], start: int | None = None) -> list[int]:
    """The nearest-neighbour tour from the depot, or from the customer `start`."""
    left = np.array([i for i in customers if i != start], dtype=np.int64)
    tour = [] if start is None else [start]
    while len(left):
        nearest = int(network.distance[tour[-1] if tour else 0, left].argmin())
        tour.append(int(left[nearest]))
        left = np.delete(left, nearest)
    return tour
