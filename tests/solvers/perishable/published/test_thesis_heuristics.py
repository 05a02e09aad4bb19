"""What holds for all the heuristics of the thesis on free routes."""

from dataclasses import replace
from decimal import Decimal
from itertools import permutations

import pytest

from tests.support import EXAMPLE_2, EXAMPLE_3, random_instance, search, solve
from travis.core.errors import Unsupported
from travis.core.numbers import INF
from travis.generator.catalogue import generate
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.plan import Plan
from travis.solvers.perishable.published.setup import NO_ROAD, prepare
from travis.solvers.protocol import Task

SVESP = ["api", "swap", "ts-sl1", "ts-sl2", "ts-sl3"]
MVMTP = ["ils-df", "ils-tw", "ils-rnd", "rfps"]
MODEL = (
    dict.fromkeys(SVESP, "svesp")
    | dict.fromkeys(["insertion", "ils"], "svdsp")
    | dict.fromkeys(MVMTP, "mvmtp")
)
VARIANTS = [
    *((solver, {}) for solver in MODEL),
    ("swap", {"selection": "exact", "tenure": 1}),
    ("ts-sl1", {"restart_after": 3, "position": "first"}),
    ("ils", {"positions": "windows", "frequencies_after": 2, "alpha": 1, "mu": 2}),
    (
        "ils-df",
        {"own_tours": True, "skip_losses": True, "completions": "latest", "carlier_nodes": 1},
    ),
    ("ils-tw", {"completions": "earliest"}),
    ("ils-rnd", {"skip_losses": True, "split_slack": 0.9}),
    ("rfps", {"new_tours": "anywhere", "tenure": 1}),
]
every_variant = pytest.mark.parametrize(("solver", "options"), VARIANTS)


def steps(run, most):
    return list(iter(lambda: run.advance(most), None))


@every_variant
def test_every_step_tells_the_truth(solver, options):
    """On awkward instances, each plan is worth what the step says, and is feasible unless the step
    says otherwise.
    """
    model, plans = MODEL[solver], 0
    for seed in range(36):
        weights = Weights(Decimal("0.1"), Decimal("0.05")) if seed % 4 == 1 else None
        instance = random_instance(
            seed, seed % 12, matrix=seed % 3 == 0, extras=seed % 5 > 1, weights=weights
        )
        for step in steps(
            search(instance, model, solver, options=options, iterations=14, seed=seed), 1
        ):
            best, current = check(instance, model, step.best), check(instance, model, step.current)
            assert best.feasible and step.best_value == pytest.approx(float(best.objective))
            assert (
                current.feasible
                or "infeasible" in step.sentence
                or "every move is tabu" in step.sentence
            )
            if current.feasible:
                assert step.current_value == pytest.approx(float(current.objective))
            assert step.bound is None or step.bound >= step.best_value - 1e-6
            assert step.move and step.reason and set(step.customers) <= set(instance.customers)
            plans += bool(step.best.tours)
    assert plans > 100


@every_variant
def test_slicing_changes_nothing(solver, options):
    instance = generate(
        "perishable", {"n": 16, "rpl": 0.2, "rwtw": 0.05, "capacity": "150 200", "seed": 3}
    )
    instance = replace(instance, weights=Weights(travel=Decimal("0.1")))
    ends = [
        steps(
            search(instance, MODEL[solver], solver, options=options, iterations=40, seed=5), most
        )[-1]
        for most in (1, 7, None)
    ]
    assert ends[0].iteration == (16 if solver == "insertion" else 40)
    assert (
        len(
            {
                (end.iteration, end.move, end.reason, end.current, end.best, end.state)
                for end in ends
            }
        )
        == 1
    )


def test_a_large_instance_is_tabulated_in_steps_that_can_be_stopped():
    given = {(1, 2): Decimal("0.5"), (3, 4): 7, (4, 3): 9, (5, 6): INF}
    instance = replace(generate("perishable", {"n": 1100}), travel_times=given)
    run = search(instance, "mvmtp", "rfps")
    assert run.advance().move == "Work out the travel times"
    run.stop()
    assert run.run().objective == 0

    def prepared():
        yield (yield from prepare(Task(instance, "mvmtp")))

    *steps, data = prepared()
    assert steps
    arcs = [(1, 2), (2, 1), (3, 4), (4, 3), (7, 1100)]
    assert [data.travel[arc] / data.time_scale for arc in arcs] == [
        instance.travel(*arc) for arc in arcs
    ]
    assert data.travel[5, 6] == NO_ROAD


@pytest.mark.parametrize("solver", MODEL)
def test_without_a_limit_a_run_ends_by_itself(solver):
    solution = solve(random_instance(4, 6), MODEL[solver], solver)
    assert solution.objective > 0 and solution.seconds < 10


@pytest.mark.parametrize("solver", MODEL)
def test_soft_windows_are_refused_by_name(solver):
    with pytest.raises(Unsupported, match=f"^{solver} cannot honour a tardiness weight"):
        solve(replace(EXAMPLE_2, weights=Weights(tardiness=0)), MODEL[solver], solver)


@pytest.mark.parametrize("solver", MODEL)
def test_a_vehicle_that_costs_more_than_it_brings_stays_at_home(solver):
    instance = Instance(
        (Site(0, 0, 0, 0, 0), Site(3, 0, 50, 1, 0), Site(3, 0, 50, 2, 0)), capacities=(10,)
    )
    for fleet, value in ((1, 0), (Decimal("0.5"), 1)):
        weighted = replace(instance, weights=Weights(fleet=fleet))
        assert solve(weighted, MODEL[solver], solver, iterations=30).objective == value


@pytest.mark.parametrize("solver", SVESP)
def test_example_2_gives_4_with_equal_sequences(solver):
    assert solve(EXAMPLE_2, "svesp", solver, iterations=30).objective == 4


@pytest.mark.parametrize("solver", ["insertion", "ils"])
def test_example_2_gives_5_with_differing_sequences(solver):
    solution = solve(EXAMPLE_2, "svdsp", solver, iterations=30)
    assert solution.objective == 5
    assert solution.plan.production != solution.plan.served


@pytest.mark.parametrize("solver", MVMTP)
def test_example_3_is_served_in_full_by_two_vehicles(solver):
    assert solve(EXAMPLE_3, "mvmtp", solver, iterations=100).objective == 3
    assert solve(EXAMPLE_3.with_vehicles(1), "mvmtp", solver, iterations=100).objective == 2


@pytest.mark.parametrize("solver", MVMTP)
def test_example_3_is_interleaved_when_order_3_must_start_at_1(solver):
    """So the text argues. The printed window, [5, 7], would also let order 3 be made last."""
    forced = replace(EXAMPLE_3, sites=(*EXAMPLE_3.sites[:3], EXAMPLE_3.sites[3]._replace(closes=5)))
    plan = solve(forced, "mvmtp", solver, iterations=100).plan
    assert {tour.customers for tour in plan.tours} == {(1, 2), (3,)} and plan.production == (
        1,
        3,
        2,
    )
    orders = permutations((1, 2, 3))
    assert [
        order for order in orders if check(forced, "mvmtp", Plan(plan.tours, order)).feasible
    ] == [(1, 3, 2)]
