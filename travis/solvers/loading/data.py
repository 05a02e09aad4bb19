"""An instance as the routing kernels need it."""

import math
from fractions import Fraction

import numpy as np

from travis.core.errors import Unsupported
from travis.core.numbers import decimals
from travis.problems.loading.instance import Instance
from travis.solvers.kit.distances import euclidean_matrix, require_room
from travis.solvers.routing.network import Network

_EXACT_SUMS = 2**52


def distances(instance: Instance) -> np.ndarray:
    """All distances; infinite where there is no road."""
    sites = instance.sites
    require_room(len(sites))
    if instance.metric == "euclidean" and not instance.matrix and not any(site.z for site in sites):
        return euclidean_matrix([(site.x, site.y) for site in sites], instance.distance_rule)
    matrix = np.zeros((len(sites), len(sites)))
    for i in range(len(sites)):
        if instance.matrix:
            matrix[i] = instance.matrix[i]
        else:
            matrix[i, :i] = matrix[:i, i] = [instance.distance(i, j) for j in range(i)]
    return matrix


def points(instance: Instance) -> np.ndarray:
    return np.array([(site.x, site.y) for site in instance.sites], dtype=np.float64)


def network_of(instance: Instance) -> tuple[Network, float]:
    """The network, and the cost from which on routes drive where there is no road.

    Loads are whole numbers, so that they add exactly. Demands with more digits than a float holds
    are rounded up. A missing road becomes one that costs more than any plan without it.
    """
    demands = [site.demand for site in instance.sites]
    total = instance.total_demand
    costs = instance.costs
    scale = Fraction(10 ** decimals(demands))
    while Fraction(total) * scale > _EXACT_SUMS:
        scale /= 10
    scaled = (
        [math.ceil(Fraction(demand) * scale) for demand in demands]
        if scale != 1
        else list(map(math.ceil, demands))
    )
    capacity = (
        sum(scaled)
        if instance.capacity >= total
        else math.floor(Fraction(instance.capacity) * scale)
    )
    matrix = distances(instance)
    impassable = math.inf
    if instance.matrix and (missing := np.isinf(matrix)).any():
        if not costs.distance:
            raise Unsupported("missing roads need a distance cost above 0; set one, or use mip")
        dearest = matrix[~missing].max() * float(
            costs.distance + costs.load * min(total, instance.capacity)
        )
        impassable = 2 * instance.n * (dearest + float(costs.vehicle)) + 1
        matrix[missing] = 2 * impassable / float(costs.distance)
    rates = float(costs.distance), float(costs.load) / float(scale), float(costs.vehicle)
    return Network.of(
        matrix, [min(amount, capacity) for amount in scaled], max(capacity, 1), costs=rates
    ), impassable
