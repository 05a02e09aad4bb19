"""An instance as the routing kernels need it."""

import math
from fractions import Fraction

import numpy as np

from travis.core.errors import Unsupported
from travis.core.numbers import INF, TOLERANCE, decimals
from travis.problems.loading.instance import Instance
from travis.solvers.kit.distances import distance_matrix
from travis.solvers.routing.network import Network

_EXACT_SUMS = 2**52  # floats add whole numbers exactly up to here


def points(instance: Instance) -> np.ndarray:
    return np.array([(site.x, site.y) for site in instance.sites], dtype=np.float64)


def network_of(instance: Instance) -> tuple[Network, float]:
    """The network, and the cost from which on routes drive where there is no road.

    A missing road becomes one that costs more than any plan without it.
    """
    loads, capacity, scale = _whole_loads(instance)
    matrix = distance_matrix(instance.geometry)
    impassable = _price_missing_roads(instance, matrix) if instance.matrix else math.inf
    costs = instance.costs
    rates = (float(costs.distance), float(costs.load) / float(scale), float(costs.vehicle))
    network = Network.of(matrix, loads, max(capacity, 1), costs=rates)
    if instance.route_duration != INF:
        network = network._replace(service=service_times(instance), longest=longest(instance))
    return network, impassable


def service_times(instance: Instance) -> np.ndarray:
    return np.array([site.service for site in instance.sites], dtype=np.float64)


def longest(instance: Instance) -> float:
    """The limit on a route's duration. Half of what the checker forgives absorbs rounding."""
    return float(instance.route_duration + TOLERANCE / 2)


def _whole_loads(instance: Instance) -> tuple[list[int], int, Fraction]:
    """The demands and the capacity as whole numbers, which add exactly, and their scale.

    Demands with more digits than a float holds are rounded up.
    """
    demands = [site.demand for site in instance.sites]
    total = instance.total_demand
    scale = Fraction(10 ** decimals(demands))
    while Fraction(total) * scale > _EXACT_SUMS:
        scale /= 10
    if scale == 1:  # the usual case, and far quicker without fractions
        loads = [math.ceil(demand) for demand in demands]
    else:
        loads = [math.ceil(Fraction(demand) * scale) for demand in demands]
    if instance.capacity >= total:
        return loads, sum(loads), scale
    capacity = math.floor(Fraction(instance.capacity) * scale)
    return [min(load, capacity) for load in loads], capacity, scale


def _price_missing_roads(instance: Instance, matrix: np.ndarray) -> float:
    """Give the missing roads a length, and return a cost that only plans on them reach."""
    missing = np.isinf(matrix)
    if not missing.any():
        return math.inf
    costs = instance.costs
    if not costs.distance:
        raise Unsupported("missing roads need a distance cost above 0; set one, or use mip")
    fullest = min(instance.total_demand, instance.capacity)
    dearest_leg = matrix[~missing].max() * float(costs.distance + costs.load * fullest)
    # No plan has more than two legs for each customer.
    impassable = 2 * instance.n * (dearest_leg + float(costs.vehicle)) + 1
    matrix[missing] = 2 * impassable / float(costs.distance)
    return impassable
