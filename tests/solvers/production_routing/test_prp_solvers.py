import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from tests.production_routing_cases import (
    BACKWARD,
    BEFORE_BACKWARD,
    BEFORE_FORWARD,
    EXAMPLE,
    FORWARD,
    PRP,
    random_instance,
    with_site,
)
from tests.support import judge, needs_shared, search, solve
from travis.core.errors import InputError, Unsupported
from travis.formats import solution_file
from travis.formats.catalogue import read
from travis.generator.catalogue import generate
from travis.problems.production_routing.checker import check
from travis.problems.production_routing.instance import Instance, Site
from travis.problems.production_routing.obstacles import obstacle
from travis.solvers.mip import lp
from travis.solvers.production_routing import mip
from travis.solvers.production_routing.lot_sizing import add_lot_sizing
from travis.solvers.production_routing.problem_data import problem_data
from travis.solvers.production_routing.published import transfers
from travis.solvers.production_routing.published.combination import combine
from travis.solvers.production_routing.published.scatter import distance, reference_set
from travis.solvers.production_routing.reinsertion.delivery_schedule import (
    best_schedule,
    empty_schedule,
)
from travis.solvers.production_routing.solution import Solution
from travis.solvers.protocol import Task

SOLVERS = ("auto", "scatter", "vns", "mip")


def possible(count, n):
    instances = (random_instance(seed, n, periods=6) for seed in itertools.count())
    return itertools.islice((instance for instance in instances if not obstacle(instance)), count)


def solution_of(instance, plan):
    quantity = np.zeros((instance.n + 1, instance.periods))
    for (i, t), size in plan.deliveries().items():
        quantity[i, t - 1] = size
    routes = [
        tuple(tuple(stop.customer for stop in route) for route in period.routes)
        for period in plan.periods
    ]
    return Solution.of(problem_data(instance), range(instance.periods), quantity, routes)


@pytest.mark.parametrize("seed", range(24))
def test_auto_and_mip_agree_and_the_papers_methods_stay_feasible(seed):
    instance = random_instance(seed, n=2 + seed % 2, periods=1 + seed % 3)
    optimum = solve(instance, "pidrp", "mip")
    assert optimum.status in ("optimal", "infeasible")
    for solver, iterations in (("auto", 4000), ("scatter", 15), ("vns", 15)):
        found = solve(instance, "pidrp", solver, iterations=iterations)
        assert (found.plan is None) == (optimum.plan is None)
        if found.plan is not None:
            gap = float(found.objective - optimum.objective)
            assert -1e-6 < gap < (1e-6 if solver == "auto" else math.inf)


def test_the_simple_bounds_never_rule_out_a_feasible_instance():
    ruled_out = 0
    for seed in range(150):
        instance = random_instance(seed)
        instance = replace(instance, capacity=min(instance.capacity, 7), vehicles=1 + seed % 2)
        if obstacle(instance) and not any(
            site.initial - site.demands[0] > site.storage for site in instance.sites[1:]
        ):
            data, model = problem_data(instance), lp.Model("relaxed")
            lots = add_lot_sizing(model, data, range(data.periods))
            for t in range(data.periods):
                model.add(
                    lp.total(lots.delivery[i, t] for i in instance.customers)
                    <= data.vehicles * data.capacity
                )
            assert lp.solve(model).values is None
            ruled_out += 1
    assert ruled_out > 20


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_impossible_instance_gets_its_period_and_reason(solver):
    solution = solve(replace(BACKWARD, production_capacity=11), "pidrp", solver)
    assert (solution.status, solution.note[:9]) == ("infeasible", "period 1:")


@pytest.mark.parametrize("solver", SOLVERS)
def test_without_customers_or_needs_only_the_stock_costs(solver):
    plant = Site(0, 0, 2, initial=5)
    for sites in ((plant,), (plant, Site(900, 0, demands=(0, 0, 0)))):
        assert (
            solve(Instance(sites, 3, setup_cost=9), "pidrp", solver, iterations=50).objective == 30
        )


@pytest.mark.parametrize(("solver", "iterations"), [("auto", 400), ("scatter", 20), ("vns", 40)])
def test_every_step_reports_the_cost_that_the_checker_finds(solver, iterations):
    for instance in possible(3, n=9):
        run, plans = search(instance, "pidrp", solver, iterations=iterations), 0
        while step := run.advance(3):
            if step.current and (report := check(instance, step.current)).feasible:
                assert step.current_value == pytest.approx(float(report.objective))
                plans += 1
            assert step.best is None or check(instance, step.best).feasible
        assert plans > 5


def test_auto_does_not_depend_on_slicing_and_a_timed_run_can_be_repeated():
    instance = read(EXAMPLE).instance
    timed = solve(instance, "pidrp", time_limit=0.2)
    again = search(instance, "pidrp", options=timed.options, iterations=timed.iterations)
    while again.advance(97):
        pass
    assert again.solution().plan == timed.plan


def test_the_flow_gives_the_cheapest_quantities_for_the_routes():
    for instance in possible(6, n=12):
        found = solve(instance, "pidrp", iterations=600, options={"choices": 5})
        data, model = problem_data(instance), lp.Model("quantities")
        lots = add_lot_sizing(model, data, [t - 1 for t in found.plan.setups])
        visited = found.plan.deliveries()
        for (i, t), quantity in lots.delivery.items():
            model.add(quantity <= data.capacity * ((i, t + 1) in visited))
        for t, period in enumerate(found.plan.periods):
            for route in period.routes:
                model.add(
                    lp.total(lots.delivery[stop.customer, t] for stop in route) <= data.capacity
                )
        model.minimise(lots.cost)
        travel = check(instance, found.plan).parts["travel"]
        assert lp.solve(model).objective == pytest.approx(float(found.objective - travel))


def test_the_schedule_is_the_cheapest_while_vehicles_have_room():
    rng, periods = random.Random(0), 4
    for _ in range(60):
        low = list(itertools.accumulate(rng.randint(0, 3) for _ in range(periods)))
        storage = rng.randint(0, 5)
        schedule = empty_schedule(periods)
        fees, rates = ([rng.randint(0, 9) for _ in low] for _ in range(2))
        stages = schedule.stages[:periods]
        stages["least"] = low
        stages["most"] = np.add(low, storage)
        stages["offers"] = 1
        offers = schedule.offers[:, 0]
        offers["fee"] = fees
        offers["rate"] = rates
        offers["room"] = 99
        costs = {0: 0}
        for least, fee, rate in zip(low, fees, rates, strict=True):
            costs = {
                after: min(
                    cost + (after > got) * (fee + rate * (after - got))
                    for got, cost in costs.items()
                    if got <= after
                )
                for after in range(least, least + storage + 1)
            }
        assert best_schedule(schedule, 0, periods - 1, 0.0) == min(costs.values())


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


def tight(*demands, storage=0):
    sites = (Site(0, 0), *(Site(5 * k, 9, 1, storage, 0, row) for k, row in enumerate(demands)))
    return Instance(sites, len(demands[0]), capacity=10, vehicles=2)


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (tight((5,), (5,), (9,)), "100% of the fleet"),
        (
            with_site(tight((1, 5), (1, 5), (0, 6), storage=9), 1, Site(0, 9, 1, 9, 0, (1, 6))),
            "can be routed",
        ),
        (tight((4,), (4,), (3,), (3,), (3,), (3,)), "to vehicles"),
    ],
)
def test_phase_1_adjusts_its_load_limit_until_the_deliveries_can_be_routed(instance, words):
    run = search(instance, "pidrp", "vns", iterations=1)
    assert any(words in step.sentence and "can be routed" in step.reason for step in list(run))
    assert run.solution().status == "feasible"


def test_phase_1_lowers_the_limit_of_a_period_that_does_not_pack():
    instance = tight(*[(0, 6)] * 3, *[(0, 0)] * 14, storage=9)
    instance = replace(instance, sites=tuple(site._replace(holding=50) for site in instance.sites))
    run = search(instance, "pidrp", "vns", options={"load_limit": 1}, iterations=1)
    assert any("cannot be routed in period 2" in step.reason for step in list(run))
    assert run.solution().plan.periods[0].shipped > 0


def test_given_setups_are_kept_and_bad_ones_refused():
    instance = read(EXAMPLE).instance
    assert set(
        solve(instance, "pidrp", "vns", options={"setups": "1, 3 5"}, iterations=3).plan.setups
    ) == {1, 3, 5}
    with pytest.raises(InputError, match="periods 1 to 6"):
        solve(instance, "pidrp", "vns", options={"setups": "7"})


def test_the_mip_is_exported_and_refuses_a_large_instance(tmp_path):
    mip.export(Task(BACKWARD, "pidrp"), tmp_path / "model.lp")
    assert "drive_0_4_2" in (tmp_path / "model.lp").read_text()
    with pytest.raises(Unsupported, match="variables and constraints"):
        solve(generate("production_routing", {"n": 200, "periods": 20}), "pidrp", "mip")


@needs_shared
def test_auto_beats_both_papers_in_a_second_and_the_judge_agrees():
    path = PRP / "boudia" / "B_050_instance1.prp"
    solution = solve(read(path).instance, "pidrp", iterations=20_000, options={"choices": 40})
    assert solution.objective < 355_000
    assert judge(path, solution_file.dumps(solution)).returncode == 0
