import re
from itertools import combinations

import numpy as np
import pytest

from tests.solvers.perishable.enumeration import optimum, single_steps, varied_instance
from tests.support import EXAMPLE_1, FIXED_ORDER, random_instance, search, solve
from travis.problems.perishable.checker import check
from travis.solvers.perishable.model import gains
from travis.solvers.perishable.model.selection import plan_of, selection_data, worth
from travis.solvers.protocol import Outcome

SOLVER = "branch-and-bound"
BARE = {"heuristic": "none"}
FLAWED = {**BARE, "bound": "flawed"}


@pytest.mark.parametrize("model", FIXED_ORDER)
@pytest.mark.parametrize("options", [{}, BARE])
def test_example_1(model, options):
    solution = solve(EXAMPLE_1, model, SOLVER, options=options)
    assert (solution.objective, solution.status, solution.plan.served) == (
        17,
        "optimal",
        (1, 2, 3, 5),
    )


def test_a_student_finds_the_step_at_which_the_flawed_bound_cuts_off_the_optimum():
    run = search(EXAMPLE_1, "fixed", SOLVER, options=FLAWED)
    cut = next(step for step in single_steps(run) if "wrong cut" in step.sentence)
    assert cut.sentence == (
        "Append customer 3 to the selection (1, 2): pruned, order 3 takes 6 to make, but"
        " Armstrong's slack is 3; a wrong cut, for the departure can really wait 12, and"
        " this branch may be worth up to 17."
    )
    assert [node.path for node in cut.nodes] == [(1,), (1, 2), (1, 2, 3)]
    assert (cut.nodes[1].bound, cut.nodes[2].outcome) == (10, Outcome.PRUNED)
    assert (run.solution().objective, run.solution().status, run.solution().bound) == (
        10,
        "feasible",
        None,
    )

    fast = search(EXAMPLE_1, "fixed", SOLVER, options=FLAWED)
    fast.run()
    assert fast.last.state[1].rows[0] == (cut.iteration, "1, 2, 3")


def test_the_corrected_delay_of_example_1_is_12():
    step = single_steps(search(EXAMPLE_1, "fixed", SOLVER, options=BARE))[2]
    assert step.state[0].rows[-1] == (2, "7", "12", "17")


def test_the_flawed_bound_claims_no_proof_even_when_it_finds_the_optimum():
    solution = solve(EXAMPLE_1, "fixed", SOLVER, options={"bound": "flawed"})
    assert (solution.objective, solution.status) == (17, "feasible")


@pytest.mark.parametrize("model", FIXED_ORDER)
@pytest.mark.parametrize("matrix", [False, True])
def test_equals_enumeration(model, matrix):
    for seed in range(12):
        instance = random_instance(seed, 9 - seed % 4, matrix=matrix)
        solution = solve(instance, model, SOLVER, options=BARE if seed % 2 else {})
        assert (solution.objective, solution.status) == (optimum(instance, model), "optimal"), seed


@pytest.mark.parametrize("model", FIXED_ORDER)
def test_every_step_brackets_the_optimum_under_all_features(model):
    for seed in range(60):
        instance = varied_instance(seed, seed % 8)
        best, run = (
            optimum(instance, model),
            search(instance, model, SOLVER, options=BARE if seed % 2 else {}),
        )
        for step in single_steps(run):
            assert step.best_value - 1e-6 <= best <= step.bound + 1e-6, seed
        assert (float(run.solution().objective), run.solution().status) == (
            pytest.approx(best),
            "optimal",
        ), seed


@pytest.mark.parametrize("model", FIXED_ORDER)
def test_stretches_agree_with_the_checker(model):
    feasible = 0
    for seed in range(60):
        instance = varied_instance(seed, 6)
        data = selection_data(instance, model)
        for selection in combinations(instance.customers, 1 + seed % 4):
            report = check(instance, model, plan_of(selection))
            feasible += report.feasible
            expected = float(report.objective) if report.feasible else -np.inf
            assert worth(data, np.array(selection), len(selection)) == pytest.approx(expected), (
                seed,
                selection,
            )
    assert feasible > 100


def test_maximum_gains_equal_the_knapsack_optima():
    instance = random_instance(4, 7)
    table, cell = gains.gains_of(selection_data(instance, "fixed"))
    assert cell == 1
    for first in instance.customers:
        subsets = [subset for size in range(8) for subset in combinations(range(first, 8), size)]
        for room in range(table.shape[1]):
            fitting = (
                subset
                for subset in subsets
                if sum(instance.production_times[i] for i in subset) <= room
            )
            assert table[first, room] == max(
                sum(instance.sites[i].demand for i in subset) for subset in fitting
            )


def test_a_coarse_table_of_gains_still_proves_the_optimum(monkeypatch):
    monkeypatch.setattr(gains, "_MOST_CELLS", 30)
    for seed in range(10):
        instance = random_instance(seed, 7)
        assert solve(instance, "fixed-shift", SOLVER, options=BARE).objective == optimum(
            instance, "fixed-shift"
        )


def test_stopped_early_it_has_a_plan_and_a_valid_bound():
    instance = random_instance(1, 30)
    best, early = (
        solve(instance, "fixed-shift").objective,
        solve(instance, "fixed-shift", SOLVER, iterations=20),
    )
    assert early.status == "feasible"
    assert 0 < early.objective <= best <= early.bound


@pytest.mark.parametrize("options", [BARE, FLAWED])
def test_a_cut_is_brief_in_the_tree_and_no_sentence_cites_an_equation(options):
    steps = list(single_steps(search(EXAMPLE_1, "fixed", SOLVER, options=options)))
    cuts = {node.reason for step in steps for node in step.nodes if node.outcome is Outcome.PRUNED}
    assert ("wrong cut: takes 6, slack is 3" in cuts) == (options is FLAWED)
    assert "would expire" in cuts and max(map(len, cuts)) <= 32
    assert not [step.sentence for step in steps if re.search(r"\(\d\.\d", step.sentence)]
