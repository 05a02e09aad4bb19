import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from tests.loading_cases import optimum, random_instance
from tests.support import SHARED, judge, needs_shared, search, solve
from travis.core.errors import Unsupported
from travis.core.numbers import INF
from travis.formats import solution_file
from travis.formats.catalogue import ImportOptions, read
from travis.generator.catalogue import generate
from travis.problems.loading.checker import check
from travis.problems.loading.instance import SHORTEST, Costs, Instance, Site
from travis.problems.loading.plan import Plan
from travis.solvers.loading import mip
from travis.solvers.loading.combination import combine, reorder
from travis.solvers.loading.data import network_of, points
from travis.solvers.loading.first_plan import curve_plan
from travis.solvers.loading.reference_set import Member, arc_distance, build, subsets
from travis.solvers.loading.repair import insertion_prices, removal_gains, repair
from travis.solvers.protocol import Outcome, Task
from travis.solvers.routing.network import cost, fits, flatten, route_cost, unflatten
from travis.solvers.routing.split import fill, split
from travis.solvers.routing.tours import nearest_tour, sweep_tour

HEURISTICS = ("auto", "scatter", "savings", "ants")
TOWN = generate("loading", {"n": 25, "seed": 2, "capacity": 60, "load_cost": 0.02})
CVRP = SHARED / "data" / "cvrp"


def member(*routes, cost=0):
    return Member(0, flatten(routes), cost)


@pytest.mark.parametrize("seed", range(24))
def test_auto_and_mip_agree_with_enumeration(seed):
    instance = random_instance(seed, 6)
    best, exact, ours = (
        optimum(instance),
        solve(instance, "vrplc", "mip"),
        solve(instance, "vrplc", iterations=8000),
    )
    assert (exact.status, ours.status) == (
        ("infeasible", "unknown") if best == INF else ("optimal", "feasible")
    )
    if best != INF:
        assert float(exact.objective) == pytest.approx(float(best)) == float(ours.objective)


@pytest.mark.parametrize("solver", HEURISTICS)
@pytest.mark.parametrize("seed", range(12))
def test_every_step_states_the_checkers_values(solver, seed):
    instance = random_instance(seed, (1, 2, 9, 14)[seed // 3])
    run, values = search(instance, "vrplc", solver, iterations=60), []
    while step := run.advance(1):
        if step.current is not None and all(
            v.rule != "road" for v in check(instance, step.current).violations
        ):
            assert step.current_value == pytest.approx(
                float(check(instance, step.current).objective), abs=1e-5
            )
        if step.best is not None:
            report = check(instance, step.best)
            assert report.feasible and step.best_value == pytest.approx(
                float(report.objective), abs=1e-5
            )
            values.append(step.best_value)
    assert values == pytest.approx(sorted(values, reverse=True))
    assert values or seed % 4 == 3


@pytest.mark.parametrize(("solver", "threads"), [*((name, 1) for name in HEURISTICS), ("auto", 2)])
def test_slicing_changes_nothing(solver, threads):
    ends = []
    for most in (1, 7, None):
        options = {"rounds": 3} if solver == "auto" else {}
        run = search(
            TOWN, "vrplc", solver, options=options, iterations=150, seed=5, threads=threads
        )
        while run.advance(most):
            pass
        ends.append((run.iteration, run.last.current, run.last.best, run.last.move))
    assert ends[0] == ends[1] == ends[2]


def test_a_timed_run_repeats_from_its_options():
    timed = solve(TOWN, "vrplc", time_limit=0.05)
    assert (
        solve(TOWN, "vrplc", options=timed.options, iterations=timed.iterations).plan == timed.plan
    )


@pytest.mark.parametrize("solver", [*HEURISTICS, "mip"])
def test_odd_instances_get_a_plan(solver):
    depot, third = Site(0, 5, 5), Decimal(1) / 3
    assert solve(Instance((depot,)), "vrplc", solver).plan == Plan()
    idle = Instance((depot, *[Site(0, 9, 8)] * 4))
    assert solve(idle, "vrplc", solver, iterations=500).objective == 115
    free = Instance((depot, *[Site(2, 5, 5)] * 3), 4, Costs(0, 0, 0))
    assert solve(free, "vrplc", solver, iterations=500).objective == 0
    long_digits = Instance((depot, *[Site(third, 9, 8)] * 3, Site(1, 9, 8)), 1, SHORTEST)
    assert solve(long_digits, "vrplc", solver, iterations=500).objective <= 30


def test_mip_proves_that_nobody_can_be_reached(tmp_path):
    island = Instance((Site(0, 0, 0), Site(1, 1, 1)), matrix=[[0, INF], [1, 0]])
    assert solve(island, "vrplc", "mip").status == "infeasible"
    assert "missing road" in solve(island, "vrplc", iterations=10).note
    mip.export(Task(TOWN, "vrplc"), tmp_path / "a.lp")
    assert "y_0_25" in (tmp_path / "a.lp").read_text()
    with pytest.raises(Unsupported, match="variables and constraints"):
        solve(generate("loading", {"n": 400}), "vrplc", "mip")


@pytest.mark.parametrize("start", [Plan(), Plan((tuple(range(1, 26)),)), Plan(((1, 2, 2), (1,)))])
def test_auto_mends_a_broken_start(start):
    assert sorted(solve(TOWN, "vrplc", start=start, iterations=5).plan.served) == list(
        TOWN.customers
    )


def test_auto_is_no_worse_than_its_start():
    good = solve(TOWN, "vrplc", iterations=20_000)
    assert solve(TOWN, "vrplc", start=good.plan, iterations=5).objective <= good.objective


@pytest.mark.parametrize("solver", HEURISTICS[1:])
def test_a_published_method_names_a_size_that_is_too_large(solver):
    with pytest.raises(Unsupported, match="not 3,001"):
        solve(generate("loading", {"n": 3001}), "vrplc", solver)


def test_a_large_set_up_gives_a_plan_first():
    run = search(generate("loading", {"n": 400}), "vrplc", iterations=50)
    first = run.advance()
    assert len(first.best.routes) < 100 and run.run().objective < first.best_value


@pytest.mark.parametrize("costs", [Costs(), SHORTEST])
def test_five_thousand_customers_have_decent_routes_in_no_time(costs):
    instance = replace(generate("loading", {"n": 5000}), costs=costs)
    solution = solve(instance, "vrplc", time_limit=0)
    singly = check(instance, Plan(tuple((i,) for i in instance.customers))).objective
    assert len(solution.plan.routes) < 700 and solution.objective < singly * 6 / 10


@pytest.mark.parametrize("matrix", [False, True])
def test_the_curve_is_nearly_as_good_as_a_nearest_neighbour_tour_even_without_positions(matrix):
    instance = replace(generate("loading", {"n": 300}), costs=SHORTEST, distance_rule="round")
    network, _ = network_of(instance)
    nearest = cost(network, split(network, nearest_tour(network, instance.customers)))
    if matrix:
        sites = tuple(site._replace(x=0, y=0) for site in instance.sites)
        instance = replace(instance, sites=sites, matrix=network.distance.astype(int).tolist())
    assert check(instance, curve_plan(instance)).objective < 1.15 * nearest


@pytest.mark.parametrize("seed", range(12))
def test_the_curves_tour_is_split_at_the_least_cost(seed):
    instance = generate("loading", {"n": 1 + 3 * seed, "seed": seed, "load_cost": seed % 3 / 10})
    network, _ = network_of(instance)
    plan = curve_plan(instance)
    tour = [i for route in plan.routes for i in route]
    assert check(instance, plan).feasible
    assert cost(network, plan.routes) == pytest.approx(cost(network, split(network, tour)))


@pytest.mark.parametrize("solver", ["scatter", "savings", "ants"])
def test_the_curve_stands_in_for_a_published_method_until_it_has_its_own_plan(solver, monkeypatch):
    def slowly(work, waiting):
        yield waiting
        return work()

    monkeypatch.setattr("travis.solvers.kit.setup.in_background", slowly)
    instance = generate("loading", {"n": 250})
    steps = list(search(instance, "vrplc", solver, iterations=None if solver == "savings" else 1))
    assert steps[1].best == curve_plan(instance) and "stand in" in steps[1].reason
    assert steps[-1].best == steps[-1].current != steps[1].best


def test_savings_cut_short_gives_no_vehicle_per_customer():
    assert (
        len(solve(generate("loading", {"n": 250}), "vrplc", "savings", iterations=3).plan.routes)
        < 60
    )


@pytest.mark.parametrize("metric", ["manhattan", "geographical", "euclidean"])
def test_the_solvers_distances_are_the_checkers(metric):
    instance = replace(random_instance(0, 5), metric=metric, distance_rule="round")
    assert network_of(instance)[0].distance.tolist() == [
        [instance.distance(i, j) for j in range(6)] for i in range(6)
    ]


def test_the_arc_distance_counts_common_arcs():
    one, other = member((1, 2), (3,)), member((1, 2, 3))
    assert arc_distance(one, other) == pytest.approx(float(1 - Fraction(2 * 3, 5 + 4)))
    assert (arc_distance(one, member((3,), (1, 2))), arc_distance(other, member((3, 2, 1)))) == (
        0,
        1,
    )


def test_the_reference_set_takes_the_cheapest_and_then_the_farthest():
    best, near, far = (
        member((1, 2, 3), cost=1),
        member((1, 2), (3,), cost=2),
        member((3, 2, 1), cost=9),
    )
    assert build([far, near, best, member((1, 2, 3), cost=1)], 1, 1) == [best, far]
    assert (best.origin, far.origin) == ("quality", "diversity")


def test_the_four_types_of_subset():
    found = subsets(6)
    assert [sum(len(ranks) == size for ranks in found) for size in range(2, 7)] == [15, 10, 6, 1, 1]
    assert all(ranks[: len(ranks) - 2] == tuple(range(len(ranks) - 2)) for ranks in found)
    assert (subsets(1), subsets(2)) == ([], [(0, 1)])


def child(network, *parents):
    arcs = (
        np.array([getattr(parent, name) for parent in parents])
        for name in ("successor", "predecessor")
    )
    return sorted(unflatten(combine(network, *arcs)))


def test_a_child_takes_the_majoritys_arcs_and_breaks_ties_by_demand_per_distance():
    network, _ = network_of(
        Instance((Site(0, 0, 0), Site(1, 10, 0), Site(1, 12, 0), Site(9, 10, 5)))
    )
    light, heavy = member((1, 2), (3,)), member((1, 3), (2,))
    assert child(network, light, light, heavy) == [(1, 2), (3,)]
    assert child(network, light, heavy) == [(1, 3), (2,)]
    assert child(network, member((1, 2), (3,)), member((2, 1), (3,))) == [(1,), (2,), (3,)]


@pytest.mark.parametrize("seed", range(30))
def test_a_repaired_child_serves_everyone_once_and_fits(seed):
    network, rng = network_of(random_instance(seed, 12))[0], random.Random(seed)
    roomy = network._replace(capacity=network.capacity * 3)
    parents = [member(*fill(roomy, rng.sample(range(1, 13), 12))) for _ in range(rng.randint(1, 5))]
    routes = unflatten(repair(network, flatten(child(network, *parents)))[0])
    assert sorted(i for route in routes for i in route) == list(range(1, 13)) and fits(
        network, routes
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_repairs_prices_equal_the_recomputed_ones(seed):
    network = network_of(replace(random_instance(seed, 7), capacity=INF))[0]
    flat = flatten(routes := [(1, 2, 3, 4), (5, 6)])
    changes = [
        cost(network, unflatten(np.insert(flat, k, 7))) - cost(network, routes)
        for k in range(1, len(flat))
    ]
    assert insertion_prices(network, flat, 7) == pytest.approx(changes, abs=1e-6)
    gains = [
        route_cost(network, routes[0]) - route_cost(network, np.delete(routes[0], k))
        for k in range(4)
    ]
    assert removal_gains(network, flat[:6]) == pytest.approx(gains, abs=1e-6)


def test_the_nearest_neighbour_rule_goes_by_demand_per_distance_and_never_harms():
    network, _ = network_of(Instance((Site(0, 0, 0), Site(1, 0, 10), Site(50, 12, 0))))
    reorder(network, flat := flatten([(1, 2)]), True)
    assert unflatten(flat) == ((2, 1),)
    reorder(network, flat, False)
    assert unflatten(flat) == ((2, 1),)


def test_scatter_shows_the_reference_set_the_parents_and_their_child():
    run = search(TOWN, "vrplc", "scatter", options={"trials": 10, "diverse": 2})
    step = next(step for step in iter(lambda: run.advance(1), None) if step.iteration == 11)
    members, family = step.state
    assert [row[1] for row in members.rows] == ["quality"] * 3 + ["diversity"] * 2
    assert [row[1] for row in family.rows] == ["parent", "parent", "child"]
    assert family.plans == (*members.plans[:2], step.current) and step.outcome is not Outcome.PRUNED


def test_a_plain_trial_is_the_split_of_its_sweep():
    run = search(TOWN, "vrplc", "scatter", options={"reorder_trials": False}, iterations=1)
    step = list(run)[-1]
    assert step.current.routes == split(
        network_of(TOWN)[0], sweep_tour(points(TOWN), TOWN.customers, step.moved[0])
    )


def test_ants_gain_by_optimal_splitting():
    loaded = replace(TOWN, costs=Costs())
    optimal, plain = (
        solve(loaded, "vrplc", "ants", options={"split": way}) for way in ("optimal", "capacity")
    )
    assert optimal.objective < plain.objective and optimal.iterations == 1000


@needs_shared
def test_the_papers_worked_sweep_and_splits():
    instance = read(CVRP / "P-n16-k8.vrp", ImportOptions(distance_rule="exact")).instance
    network, tour = network_of(instance)[0], sweep_tour(points(instance), instance.customers, 8)
    assert tour == [8, 3, 10, 1, 12, 15, 4, 11, 14, 5, 7, 9, 6, 13, 2]
    values = [
        round(check(instance, Plan(cut(network, tour))).objective, 1) for cut in (split, fill)
    ]
    assert values == [Decimal("3072.4"), Decimal("3266.4")]


@needs_shared
def test_known_values_are_reached_and_the_judge_agrees():
    instance = read(path := CVRP / "E-n33-k4.vrp", ImportOptions(distance_rule="exact")).instance
    assert round(
        solve(instance, "vrplc", "scatter", options={"trials": 100}).objective
    ) == pytest.approx(467_302, abs=50)
    ours = solve(instance, "vrplc", iterations=30_000)
    assert round(ours.objective, 1) == Decimal("465933.2")
    assert judge(path, solution_file.dumps(ours)).returncode == 0
    for name, best in (("bayg-n29-k4.vrp", 2050), ("vrph_test_instance.vrp", 524.61)):
        plain = replace(read(SHARED / "data" / "odd" / name).instance, costs=SHORTEST)
        assert float(solve(plain, "vrplc", iterations=100_000).objective) == pytest.approx(
            best, abs=0.005
        )
