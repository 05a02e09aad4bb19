import random
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest

from travis.solvers.kit.annealing import Stretch
from travis.solvers.kit.rng import seeded
from travis.solvers.routing import moves
from travis.solvers.routing.moves import Kind, apply_move, best_move
from travis.solvers.routing.network import Network, cost, fits, flatten, route_cost, unflatten
from travis.solvers.routing.savings import Merger, savings
from travis.solvers.routing.split import fill, split
from travis.solvers.routing.strings.anneal import Heating
from travis.solvers.routing.strings.improver import Improver
from travis.solvers.routing.tours import nearest_tour, sweep_tour

SEEDS = range(12)


def network_of(seed, n, vehicles=None):
    """Odd seeds are asymmetric and break the triangle inequality; every third has no load cost."""
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 50, (n + 1, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    if seed % 2:
        distance = rng.integers(1, 50, (n + 1, n + 1)) * (1 - np.eye(n + 1))
    costs = (1.5, 0.2, 30) if seed % 3 else (1, 0, 0)
    return Network.of(distance, rng.integers(1, 10, n + 1), 18, vehicles, costs)


def splits(tour):
    for count in range(len(tour)):
        for cuts in combinations(range(1, len(tour)), count):
            yield [tuple(tour[a:b]) for a, b in pairwise((0, *cuts, len(tour)))]


def stretch(first, last, iterations):
    """A part of one cooling over so many iterations."""
    return Stretch(first, last, 0, 0.0, 1 / iterations, 0, False)


def served(routes):
    return sorted(i for route in routes for i in route)


def test_a_route_pays_for_each_leg_with_its_load():
    network = Network.of(
        np.array([[0, 3, 9], [8, 0, 4], [5, 7, 0]]), [0, 16, 8], 35, costs=(1.5, 0.2, 100)
    )
    assert route_cost(network, (1, 2)) == pytest.approx(
        3 * (1.5 + 0.2 * 24) + 4 * (1.5 + 0.2 * 8) + 5 * 1.5 + 100
    )
    assert unflatten(flatten([(1,), (), (2, 3)])) == ((1,), (2, 3))


def test_a_sweep_turns_from_its_start_and_takes_nearer_customers_first():
    points = np.array([(1, 1), (3, 1), (1, 4), (-1, 1), (1, 2), (1, -5)])
    assert sweep_tour(points, range(1, 6)) == [1, 4, 2, 3, 5]
    assert sweep_tour(points, [1, 2, 3, 5], start=3, clockwise=True) == [3, 2, 1, 5]


def test_the_nearest_tour_goes_on_to_the_closest_customer():
    places = np.array([0, 5, -1, 2, 9])
    network = Network.of(abs(places[:, None] - places), [0] * 5, 1)
    assert nearest_tour(network, [1, 2, 3, 4]) == [2, 3, 1, 4]
    assert nearest_tour(network, [1, 2, 4], start=4) == [4, 1, 2]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("tight", [False, True])
def test_optimal_splitting_equals_enumeration(seed, tight):
    network, tour = network_of(seed, 12), random.Random(seed).sample(range(1, 13), 9)
    if tight:
        network = network._replace(vehicles=len(fill(network, tour)))
    routes = split(network, tour)
    assert [i for route in routes for i in route] == tour
    assert fits(network, routes)
    assert cost(network, routes) == pytest.approx(
        min(cost(network, s) for s in splits(tour) if fits(network, s))
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_each_merge_is_the_best_one_and_saves_what_it_says(seed):
    network = network_of(seed, 10)
    merger = Merger(network, range(1, 11))

    def alone(route):
        return min(route_cost(network, route), route_cost(network, route[::-1]))

    while True:
        before = merger.routes
        offers = [
            alone(a) + alone(b) - route_cost(network, a[::u] + b[::v])
            for (a, b), u, v in product(permutations(before, 2), (1, -1), (1, -1))
            if fits(network, [a + b])
        ]
        if not (merge := merger.merge()):
            break
        assert merge.saving == pytest.approx(max(offers))
        assert merge.saving == pytest.approx(cost(network, before) - cost(network, merger.routes))
    assert max(offers, default=-1) < 0
    assert served(merger.routes) == list(range(1, 11))


def test_savings_merge_at_a_loss_to_stay_within_the_fleet():
    network = Network.of(np.array([[0, 1, 1], [1, 0, 9], [1, 9, 0]]), [0, 1, 1], 2)
    assert len(savings(network, [1, 2])) == 2
    assert len(savings(network._replace(vehicles=1), [1, 2])) == 1


@pytest.mark.parametrize("kind", Kind)
def test_a_moves_predicted_change_equals_the_recomputed_one(kind):
    checked = 0
    for seed in range(40):
        network = network_of(seed, 10)
        routes = fill(network, random.Random(seed).sample(range(1, 11), 9))
        for _ in range(3):
            if move := best_move(network, routes, kind):
                after = apply_move(routes, move)
                assert cost(network, after) - cost(network, routes) == pytest.approx(
                    move.change, abs=1e-6
                )
                assert served(after) == served(routes) and fits(network, after) and after != routes
                routes, checked = after, checked + 1
    assert checked > 80


@pytest.mark.parametrize("seed", SEEDS)
def test_no_relocation_improves_a_descent(seed):
    network = network_of(seed, 9)
    routes = fill(network, range(1, 10))
    while (move := best_move(network, routes, Kind.RELOCATE)) and move.change < 0:
        routes = apply_move(routes, move)
    for customer in range(1, 10):
        rest = [tuple(i for i in route if i != customer) for route in (*routes, ())]
        for r, route in enumerate(rest):
            if r < len(routes) and customer in routes[r]:
                continue
            for p in range(len(route) + 1):
                other = [*rest[:r], (*route[:p], customer, *route[p:]), *rest[r + 1 :]]
                assert (
                    not fits(network, other) or cost(network, other) > cost(network, routes) - 1e-6
                )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("vehicles", [None, 2])
def test_improve_finds_the_optimum_of_a_subset(seed, vehicles):
    network, chosen = network_of(seed, 12, vehicles), [2, 3, 5, 7, 8, 11]
    options = [s for tour in permutations(chosen) if fits(network, s := split(network, tour))]
    improver = Improver(network, [chosen[:4]], seeded(seed), add=chosen[4:])
    improver.run(Heating(0.3, 0.01, improver.customer_cost), stretch(0, 5000, 5000))
    routes = improver.best
    if not options:
        assert routes is None
    else:
        assert served(routes) == chosen and fits(network, routes)
        assert cost(network, routes) == pytest.approx(min(cost(network, s) for s in options))


@pytest.mark.parametrize("seed", range(6))
def test_the_searchs_running_cost_equals_the_recomputed_one(seed):
    network = network_of(seed, 30)
    improver = Improver(network, (), seeded(seed), range(1, 31))
    heating = Heating(1.0, 0.1, improver.customer_cost)
    for iteration in range(200):
        improver.run(heating, stretch(iteration, iteration + 1, 200))
        assert served(improver.current) == list(range(1, 31))
        assert improver.cost == pytest.approx(cost(network, improver.current))
    whole = Improver(network, (), seeded(seed), range(1, 31))
    whole.run(heating, stretch(0, 200, 200))
    assert (whole.current, whole.best) == (improver.current, improver.best)
    assert whole.best_cost == pytest.approx(cost(network, whole.best))


def test_each_round_cools_geometrically_from_hot_to_cold():
    improver = Improver(network_of(0, 8), (), seeded(0), range(1, 9))
    temperatures = []
    for finished, first, last in ((0, 0, 25), (0, 25, 50), (1, 50, 75), (1, 75, 100)):
        improver.run(Heating(4.0, 1.0, 10.0, 2, finished), stretch(first, last, 100))
        temperatures.append(improver.state.temperature)
    assert temperatures == pytest.approx([20, 10, 20, 10])


def test_nobody_needs_no_route():
    network = network_of(0, 3)
    assert split(network, []) == savings(network, []) == ()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_scan_in_batches_finds_the_same_move_and_checks_before_each(seed, monkeypatch):
    network = network_of(seed, 14)
    routes = fill(network, range(1, 15))
    whole = [best_move(network, routes, kind) for kind in Kind]
    monkeypatch.setattr(moves, "_PAIRS_AT_ONCE", 1)
    checks = []
    assert [best_move(network, routes, kind, lambda: checks.append(1)) for kind in Kind] == whole
    assert len(checks) == len(Kind) * (len(routes) + 1)
