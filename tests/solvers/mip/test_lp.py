import random
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import highspy
import pytest

from tests.support import EXAMPLE_1, ROOT
from travis.core.errors import InputError, Unsupported
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.mip.formulation import Formulation, steps
from travis.solvers.mip.highs import BranchAndCut
from travis.solvers.mip.lp import Model, solve, total
from travis.solvers.mip.model import MOST_SIZE
from travis.solvers.mip.model_file import write_model
from travis.solvers.protocol import Control, Outcome, Task

TASK = Task(EXAMPLE_1, "fixed")
OPTIMUM = Plan((Tour(1, (1, 2, 3, 5)),))


def knapsack(model, items, rows, seed=1):
    rng = random.Random(seed)
    worth = [rng.randint(50, 99) for _ in range(items)]
    weights = [[rng.randint(50, 99) for _ in range(items)] for _ in range(rows)]
    take = [model.binary(f"take_{i}") for i in range(items)]
    for row in weights:
        model.add(total(w * x for w, x in zip(row, take, strict=True)) <= sum(row) // 2, "room")
    model.maximise(total(w * x for w, x in zip(worth, take, strict=True)) + 7)
    return worth, weights, take


def hard(model):
    knapsack(model, 80, 12)
    return lambda values: None


def worth_up_to(limit, plan):
    def build(model):
        x = model.number("x", whole=True)
        model.add(x <= limit)
        model.maximise(x)
        return lambda values: plan

    return build


def workers():
    return [thread for thread in threading.enumerate() if thread.name == "travis-highs"]


@pytest.mark.parametrize("seed", range(3))
def test_solve_equals_enumeration(seed):
    model = Model("knapsack")
    worth, weights, take = knapsack(model, 9, 2, seed)

    def dot(row, picks):
        return sum(w * x for w, x in zip(row, picks, strict=True))

    fitting = [
        p for p in product((0, 1), repeat=9) if all(dot(row, p) <= sum(row) // 2 for row in weights)
    ]
    result = solve(model)
    assert result.complete
    assert result.objective == pytest.approx(7 + max(dot(worth, picks) for picks in fitting))
    assert result.bound == pytest.approx(result.objective)
    assert 7 + dot(worth, map(result.values.on, take)) == pytest.approx(result.objective)


def test_linear_empty_and_infeasible_models():
    model = Model("linear")
    assert solve(model).objective == 0
    x, y = model.number("x", 1), model.number("y", -5, 5)
    model.add(x + y == 2.5)
    model.minimise(3 * x + y)
    result = solve(model)
    assert (result.objective, result.bound, result.values[2 * y + 1]) == pytest.approx(
        (4.5, 4.5, 4)
    )
    model.add(total([]) >= 1)
    assert solve(model).complete and solve(model).values is None


def test_a_node_limit_and_a_suggestion_leave_a_valid_bound():
    model = Model("knapsack")
    take = knapsack(model, 24, 3)[2]
    optimum = solve(model).objective
    for x in take[:12]:
        model.suggest(x, 0)
    bounds = []
    search = BranchAndCut(model, Control(), nodes=1)
    with ThreadPoolExecutor(1) as thread:  # other tests run HiGHS on this one, with more threads
        result = thread.submit(search.finish, lambda seen: bounds.append(seen.bound)).result()
    assert result.objective <= optimum + 1e-6 <= min(*bounds, result.bound) + 2e-6


@pytest.mark.parametrize("ending", [".lp", ".MPS"])
def test_an_exported_model_has_the_same_optimum(tmp_path, ending):
    model = Model("fixed-shift")
    knapsack(model, 9, 2)
    write_model(model, tmp_path / f"model{ending}")
    (tmp_path / f"model{ending}").rename(path := tmp_path / f"read{ending.lower()}")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    sign = 1 if ending == ".lp" else -1
    assert sign * highs.getInfo().objective_function_value == pytest.approx(solve(model).objective)
    with pytest.raises(InputError, match=r"\.lp or \.mps"):
        write_model(model, tmp_path / "model.txt")


def test_too_large_a_model_is_refused_before_it_is_built():
    with pytest.raises(Unsupported, match=f"{MOST_SIZE + 1:,} variables"):
        next(steps(TASK, Formulation(MOST_SIZE + 1, pytest.fail), Control()))


def test_only_a_checked_plan_that_meets_the_bound_is_proved():
    def last(limit, plan):
        step = list(steps(TASK, Formulation(2, worth_up_to(limit, plan)), Control()))[-1]
        return step.best_value, step.bound

    assert last(17, OPTIMUM) == (17, 17)
    assert last(18, OPTIMUM) == (17, pytest.approx(18))
    assert last(16, OPTIMUM) == (17, None)
    assert last(20, Plan((Tour(1, (1, 2, 3, 4, 5)),))) == (0, pytest.approx(20))


def test_a_run_repeats_however_it_is_sliced():
    def run(budget):
        control, seen = Control(seed=3), {}
        stream = steps(TASK, Formulation(92, hard), control)
        before = 0
        for step in stream:
            assert step.iteration - before <= control.budget
            seen[before := step.iteration] = (step.sentence, step.bound, step.state)
            control.budget = min(budget, 12 - step.iteration)
            if step.iteration == 12:
                stream.close()
        return seen

    single, sliced = run(1), run(5)
    assert set(single) == set(range(13))
    assert all(single[iteration] == sliced[iteration] for iteration in sliced if iteration)
    assert single[12][1] is not None


@pytest.mark.parametrize("phase", ["building", "solving"])
def test_closing_ends_the_worker(phase):
    def endless(model):
        while True:
            model.add(True)

    stream = steps(TASK, Formulation(92, endless if phase == "building" else hard), Control())
    seen = [next(stream) for _ in range(4)]
    assert all(step.outcome in (Outcome.ACCEPTED, Outcome.REJECTED) for step in seen) and workers()
    stream.close()
    for worker in workers():
        worker.join(30)
    assert not workers()


def test_a_pause_does_not_use_up_the_time_limit():
    control = Control(time_limit=0.5)  # its clock never runs, as in a pause
    stream = steps(TASK, Formulation(92, hard), control)
    next(step for step in stream if step.iteration == 1)
    time.sleep(0.7)
    assert next((step for step in stream if step.iteration == 5), None)
    stream.close()


def test_a_stopped_blocking_solve_returns():
    model, control = Model("hard"), Control()
    hard(model)
    threading.Timer(0.1, control.stop.set).start()
    assert not solve(model, control).complete


def test_a_fault_in_the_formulation_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(steps(TASK, Formulation(1, lambda model: 1 / 0), Control()))


BESIDE_OURS = """
import sys
import highspy
import travis
from travis.solvers.mip import lp

def theirs():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 3)
    x = highs.addIntegral(0, 9)
    highs.addConstr(2 * x <= 7)
    highs.maximize(x)
    return highs.getObjectiveValue()

def ours():
    model = lp.Model("part")
    x = model.number("x", whole=True)
    model.add(2 * x <= 7)
    model.maximise(x)
    assert travis.solve(travis.generate(n=4), "fixed", "mip").status == "optimal"
    return lp.solve(model).objective

print([round(globals()[name]()) for name in sys.argv[1:]])
"""


@pytest.mark.parametrize("turns", [("theirs", "ours", "theirs"), ("ours", "theirs", "ours")])
def test_a_users_own_highs_with_more_threads_works_before_and_after_ours(turns):
    done = subprocess.run(
        [sys.executable, "-c", BESIDE_OURS, *turns], cwd=ROOT, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout.strip()) == (0, "[3, 3, 3]"), done.stderr
