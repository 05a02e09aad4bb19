import json
import random
from dataclasses import replace
from decimal import Decimal

import pytest

import travis
from tests.problems.plans import MODELS, feasible_plan
from tests.support import EXAMPLE_1, judge, needs_shared, random_instance
from travis.formats import solution_file
from travis.problems.base import Solution
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Weights
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.problem import PROBLEM


def damage(rng, data):
    """Change one thing; it may or may not break a rule."""
    tour, job, step = (
        rng.choice(data["tours"]),
        rng.choice(data["production"]),
        rng.choice([-9, -2, -1, 1, 2, 9]),
    )
    match rng.randrange(7):
        case 0:
            tour["departure"] += step
        case 1:
            rng.choice(tour["stops"])["time"] += step
        case 2:
            job.update(start=job["start"] + step, end=job["end"] + step)
        case 3:
            job["end"] += step
        case 4:
            tour["vehicle"] = rng.randint(1, 4)
        case 5:
            data["production"].remove(job)
        case 6:
            data["model"] = rng.choice(MODELS)


@needs_shared
@pytest.mark.parametrize("model", MODELS)
def test_the_judge_agrees_on_valid_and_damaged_plans(model, tmp_path):
    verdicts = []
    for seed in range(14):
        rng, weights = (
            random.Random(seed),
            Weights(Decimal("0.1"), Decimal("0.2"), 1) if seed % 3 == 0 else None,
        )
        instance = random_instance(seed, 7, extras=seed % 2, weights=weights)
        travis.write(instance, path := tmp_path / "instance.txt")
        plan = PROBLEM.complete(instance, model, feasible_plan(rng, instance, model))
        solution = Solution(
            model, plan, check(instance, model, plan).objective, settings=PROBLEM.settings(instance)
        )
        data = json.loads(solution_file.dumps(solution))
        if plan.tours and seed % 4:
            damage(rng, data)
        verdict = judge(path, data)
        verdicts.append(travis.check(instance, solution_file.loads(json.dumps(data))).feasible)
        assert verdicts[-1] == (verdict.returncode == 0), (seed, verdict.stdout)
    assert set(verdicts) == {True, False}


def test_every_violation_is_listed_with_its_size():
    report = check(replace(EXAMPLE_1, capacities=(15,)), "mvmtp", Plan((Tour(1, (1, 2, 3, 4, 5)),)))
    found = {(v.rule, v.customer): v.size for v in report.violations}
    assert (found["capacity", None], found["window", 4], found["window", 5]) == (5, 2, 3)


def test_a_plan_for_another_instance_is_refused():
    with pytest.raises(travis.InputError, match="customer 9"):
        check(EXAMPLE_1, "fixed", Plan((Tour(1, (9,)),)))


def test_lateness_is_weighted_by_customer():
    sites = list(EXAMPLE_1.sites)
    sites[5] = sites[5]._replace(priority=10)
    instance = replace(
        EXAMPLE_1, sites=tuple(sites), lifespan=99, weights=Weights(tardiness=Decimal("0.5"))
    )
    report = check(instance, "svesp", Plan((Tour(1, (1, 2, 3, 4, 5)),)))
    assert (report.feasible, report.objective) == (True, 20 - (2 + 10 * 3) / 2)
