"""The scatter search's kernels: arc combination (3.6) and the nearest-neighbour rule (3.3).

A solution's arc matrix has one 1 in each customer's row and column, so it is held as two lists:
each customer's successor and predecessor, with 0 for the depot.
"""

import numpy as np

from travis.solvers.jit.compiler import as_bool, inner_kernel, kernel
from travis.solvers.routing.network import Network


@kernel
def combine(network: Network, successors: np.ndarray, predecessors: np.ndarray) -> np.ndarray:
    """The child of the parents, as flat routes that may be overloaded.

    Both arrays are (parents, n + 1).
    """
    sites = successors.shape[1]
    following = np.zeros(sites, np.int64)
    leading = np.zeros(sites, np.int64)
    nobody = np.zeros(sites, np.int64)
    for i in range(1, sites):  # steps 3 to 6, and step 11: the first row to claim a column keeps it
        j = _most_voted(network, i, successors, nobody)
        if j and not leading[j]:
            following[i] = j
            leading[j] = i
    for j in range(1, sites):  # steps 7 to 10, among the rows that are still open
        if not leading[j]:
            i = _most_voted(network, j, predecessors, following)
            if i:
                following[i] = j
                leading[j] = i
    flat = np.zeros(2 * sites, np.int64)
    return flat[: _write_routes(following, leading, np.zeros(sites, np.bool_), flat)]


@inner_kernel
def _write_routes(
    following: np.ndarray, leading: np.ndarray, visited: np.ndarray, flat: np.ndarray
) -> int:
    """Step 12: each path is a route, and so is each customer on a cycle. Return the flat length."""
    sites = len(following)
    at = 1
    for first in range(1, sites):
        if not leading[first]:
            j = first
            while j:
                flat[at] = j
                visited[j] = True
                j = following[j]
                at += 1
            at += 1
    for j in range(1, sites):
        if not visited[j]:
            flat[at] = j
            at += 2
    return at


@inner_kernel
def _most_voted(network: Network, i: int, choices: np.ndarray, taken: np.ndarray) -> int:
    """The free neighbour that most parents give the customer.

    Of equals, it is the one with the most demand per distance.
    """
    best = 0
    most = 0
    for parent in range(len(choices)):
        j = choices[parent, i]
        votes = 0
        for other in range(len(choices)):
            votes += choices[other, i] == j
        if taken[j] or votes < most:
            continue
        if votes > most or _preferred(network, i, j, best, as_bool(True)):
            best = j
            most = votes
    return best


@inner_kernel
def _preferred(network: Network, here: int, j: int, rival: int, by_ratio: bool) -> bool:
    """Whether j has more demand per distance than its rival, if `by_ratio`, or else is nearer."""
    to_j = network.distance[here, j]
    to_rival = network.distance[here, rival]
    lead = network.quantity[j] * to_rival - network.quantity[rival] * to_j if by_ratio else 0.0
    return lead > 0 or (lead == 0 and to_j < to_rival)


@kernel
def reorder(network: Network, flat: np.ndarray, by_ratio: bool) -> None:
    """Order each route by the nearest-neighbour rule, where that makes it cheaper."""
    begin = 1
    trial = flat.copy()
    for end in range(1, len(flat)):
        if flat[end]:
            continue
        for k in range(begin, end):
            chosen = k
            for other in range(k + 1, end):
                if _preferred(network, trial[k - 1], trial[other], trial[chosen], by_ratio):
                    chosen = other
            trial[k], trial[chosen] = trial[chosen], trial[k]
        old_cost = flat_cost(network, flat[begin - 1 : end + 1])
        if flat_cost(network, trial[begin - 1 : end + 1]) < old_cost:
            for k in range(begin, end):
                flat[k] = trial[k]
        begin = end + 1


@kernel
def flat_cost(network: Network, flat: np.ndarray) -> float:
    """What flat routes cost."""
    total = 0.0
    length = 0.0
    for k in range(1, len(flat)):
        length += network.distance[flat[k - 1], flat[k]]
        if flat[k]:
            total += network.load_cost * length * network.quantity[flat[k]]
        elif flat[k - 1]:
            total += network.distance_cost * length + network.vehicle_cost
            length = 0.0
    return total
