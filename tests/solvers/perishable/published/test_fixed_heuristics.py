from dataclasses import replace
from itertools import combinations_with_replacement, pairwise

import pytest

from tests.solvers.perishable.enumeration import single_steps, varied_instance
from tests.support import EXAMPLE_1, FIXED_ORDER, random_instance, search, solve
from travis.core.errors import InputError, Unsupported
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Weights
from travis.solvers.perishable.model.selection import plan_of
from travis.solvers.protocol import Outcome


def feasible(instance, model, selection):
    return check(instance, model, plan_of(sorted(selection))).feasible


def supplied(instance, selection):
    spoilt = {
        violation.customer
        for violation in check(instance, "fixed", plan_of(sorted(selection))).violations
    }
    return sum(instance.sites[i].demand for i in selection - spoilt)


def test_deletion_removes_the_pair_that_leaves_most_demand_supplied():
    for seed in range(12):
        instance = random_instance(seed, 8, matrix=seed % 2)
        steps = single_steps(search(instance, "fixed", "deletion"))
        assert steps[0].current.served == tuple(instance.customers)
        for before, after in pairwise(steps):
            old, new = set(before.current.served), set(after.current.served)
            assert not feasible(instance, "fixed", old)
            assert old - new == set(after.removed)
            pairs = combinations_with_replacement(old, 2)
            assert supplied(instance, new) == max(
                supplied(instance, old - set(pair)) for pair in pairs
            )


@pytest.mark.parametrize("model", FIXED_ORDER)
def test_deletion_ends_with_its_first_feasible_selection(model):
    for seed in range(40):
        instance = varied_instance(seed, seed % 10, weighted=False)
        run = search(instance, model, "deletion")
        steps = single_steps(run)
        assert [feasible(instance, model, step.current.served) for step in steps] == [False] * (
            len(steps) - 1
        ) + [True]
        assert steps[-1].state[0].rows[0][1] == steps[-1].state[0].rows[0][2], seed
        assert run.solution().plan == steps[-1].current


@pytest.mark.parametrize("model", FIXED_ORDER)
@pytest.mark.parametrize("choice", ["random", "largest"])
def test_tabu_follows_algorithm_3_2(model, choice):
    seen = set()
    for seed in range(12):
        instance = varied_instance(seed, 9, weighted=False)
        options = {"choice": choice, "restart_after": 15, "tenure_min": 1, "tenure_max": 4}
        for before, step in pairwise(
            single_steps(search(instance, model, "tabu", options=options, iterations=40))
        ):
            old, new = set(before.current.served), set(step.current.served)
            assert feasible(instance, model, new)
            assert 1 <= step.state[1].rows[0][0] <= 4
            if step.move.startswith("Restart"):
                assert before.state[1].rows[0][1] == 15
                seen.add("restart")
                continue
            (i,), tabu = step.inserted, {row[0] for row in before.state[0].rows}
            assert (
                i not in tabu
                or step.outcome is Outcome.BEST
                or tabu | old == set(instance.customers)
            )
            if feasible(instance, model, old | {i}):
                assert new == old | {i}
            elif room := [k for k in old if feasible(instance, model, (old | {i}) - {k})]:
                (k,) = step.removed
                assert new == (old | {i}) - {k}
                assert instance.sites[k].demand == min(instance.sites[j].demand for j in room)
                assert k in {row[0] for row in step.state[0].rows}
                seen.add("exchange")
            else:
                assert (new, step.outcome) == (old, Outcome.REJECTED)
                assert i in {row[0] for row in step.state[0].rows}
                seen.add("refusal")
    assert seen == {"restart", "exchange", "refusal"}


@pytest.mark.parametrize("heuristic", ["greedy", "random", "deletion"])
def test_tabu_solves_example_1_and_ends_by_itself(heuristic):
    assert solve(EXAMPLE_1, "fixed", "tabu", options={"heuristic": heuristic}).objective == 17


def test_tabu_repeats_however_it_is_sliced():
    instance = random_instance(2, 30)
    runs = [search(instance, "fixed-shift", "tabu", iterations=700, seed=3) for _ in range(2)]
    assert single_steps(runs[0])[-1] == list(runs[1])[-1]


@pytest.mark.parametrize("solver", ["deletion", "tabu"])
def test_weights_are_honoured_or_named(solver):
    for name in ("travel", "tardiness"):
        with pytest.raises(Unsupported, match=name):
            solve(replace(EXAMPLE_1, weights=Weights(**{name: 1})), "fixed", solver)
    assert solve(replace(EXAMPLE_1, weights=Weights(fleet=0.5)), "fixed", solver).objective == 7
    assert solve(replace(EXAMPLE_1, weights=Weights(fleet=1)), "fixed", solver).objective == 0


def test_tenures_must_be_in_order():
    with pytest.raises(InputError, match="Tenure min"):
        search(EXAMPLE_1, "fixed", "tabu", options={"tenure_min": 5, "tenure_max": 2})
