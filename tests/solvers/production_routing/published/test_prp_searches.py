"""The moves of the papers' scatter search and variable neighbourhood search."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.production_routing_cases import (
    BACKWARD,
    BEFORE_BACKWARD,
    BEFORE_FORWARD,
    EXAMPLE,
    FORWARD,
)
from tests.support import search
from travis.formats.catalogue import read
from travis.generator.catalogue import generate
from travis.problems.production_routing.checker import check
from travis.solvers.production_routing.construction import just_in_time
from travis.solvers.production_routing.problem_data import problem_data
from travis.solvers.production_routing.published import transfers
from travis.solvers.production_routing.published.combination import combine
from travis.solvers.production_routing.published.local_search import improve_routes
from travis.solvers.production_routing.published.scatter import distance, reference_set
from travis.solvers.production_routing.published.steps import Interrupted
from travis.solvers.production_routing.solution import Solution
from travis.solvers.protocol import Control
from travis.solvers.routing import moves


def solution_of(instance, plan):
    quantity = np.zeros((instance.n + 1, instance.periods))
    for (i, t), size in plan.deliveries().items():
        quantity[i, t - 1] = size
    routes = [
        tuple(tuple(stop.customer for stop in route) for route in period.routes)
        for period in plan.periods
    ]
    return Solution.of(problem_data(instance), range(instance.periods), quantity, routes)


def test_the_backward_transfer_is_the_papers():
    before = solution_of(BACKWARD, BEFORE_BACKWARD)
    assert before.cost - transfers.backward(before, 4, 1).solution.cost == pytest.approx(
        5.6619, abs=5e-5
    )


def test_the_forward_transfer_is_the_papers_with_a_cheaper_place():
    before = solution_of(replace(FORWARD, vehicles=2), BEFORE_FORWARD)
    before = replace(
        before, data=before.data._replace(vehicles=1)
    )  # as in the paper, no further vehicle sets out
    after = transfers.forward(before, 1, 0).solution
    assert after.quantity[1].tolist() == [6, 0, 4]
    printed, cheapest = 2 + math.sqrt(13) - math.sqrt(5), math.sqrt(50) + 2 - math.sqrt(34)
    assert before.cost - after.cost == pytest.approx(92.6306 + printed - cheapest, abs=1e-4)


def test_swap_and_transfer_move_what_the_paper_says():
    before = solution_of(replace(FORWARD, vehicles=4), BEFORE_FORWARD)
    swapped = transfers.swap(before, 1, 0, 4).solution
    assert swapped.quantity[[1, 4]].tolist() == [[6, 0, 4], [9, 0, 0]]
    assert transfers.transfer(before, 5, 2).solution.quantity[5].tolist() == [5, 0, 0]
    assert transfers.transfer(before, 2, 1) is None
    assert transfers.forward(before, 2, 0) is None


def test_a_tabu_customer_is_not_moved():
    run, tabu, seen = search(read(EXAMPLE).instance, "pidrp", "vns", iterations=80), {}, 0
    for step in run:
        assert all(tabu.get(customer, 0) < step.iteration for customer in step.moved)
        tabu = dict(step.state[0].rows) if step.state else {}
        seen += len(tabu)
    assert seen > 20


def test_combination_keeps_shared_arcs_and_the_reference_set_values_distance():
    instance = generate(
        "production_routing", {"n": 6, "periods": 1, "least_demand": 1, "capacity": 300}
    )
    data = problem_data(instance)
    one, near, far = (
        Solution.of(data, [0], data.net_demand, [routes])
        for routes in (
            ((1, 2, 3), (4, 5, 6)),
            ((1, 2, 3, 4), (5, 6)),
            ((2,), (1,), (5,), (3, 6), (4,)),
        )
    )
    child, periods = combine(one, near, np.random.default_rng(0))
    assert periods == [0]
    assert one.arcs & near.arcs <= child.arcs | {(0, 0, 4)}
    assert check(instance, child.plan).feasible
    assert distance(one, near) == 4
    assert far in reference_set([one, near, far], 1, 1)


def test_a_stop_is_heard_in_the_middle_of_a_scan(monkeypatch):
    instance = generate("production_routing", {"n": 400, "periods": 1})
    solution = just_in_time(problem_data(instance), instance)
    control = Control()
    batches = []

    def scan(*arguments, scan=moves._scan):
        control.stop.set()
        batches.append(arguments[-2:])
        return scan(*arguments)

    monkeypatch.setattr(moves, "_scan", scan)
    with pytest.raises(Interrupted):
        improve_routes(solution, [0], [moves.Kind.RELOCATE], control)
    [(_, end)] = batches
    assert end < len(solution.routes[0]) / 2
