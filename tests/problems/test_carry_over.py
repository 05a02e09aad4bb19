"""A solution beside a later version of its instance."""

import random
import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import travis
from tests.cli.conftest import command, own_catalogue  # noqa: F401
from travis import api
from travis.formats import solution_file
from travis.problems.carry_over import carried_over, customer_warnings
from travis.problems.catalogue import problem_of
from travis.problems.loading import editing as loading_editing
from travis.problems.perishable import editing

PROBLEMS = ("perishable", "loading", "production-routing")
TAKE_A_START = ("perishable", "loading")
each_problem = pytest.mark.parametrize("problem", PROBLEMS)


@cache
def solved(problem, named=True):
    instance = travis.generate(problem, n=6, seed=2)
    if named:
        sites = (
            site._replace(name=f"Shop {'PABCDEF'[i]}") for i, site in enumerate(instance.sites)
        )
        instance = replace(instance, sites=tuple(sites))
    return instance, travis.solve(instance, iterations=20)


def keeping(instance, order):
    return replace(instance, sites=tuple(instance.sites[i] for i in (0, *order)))


def edited(instance, customer, **changes):
    sites = list(instance.sites)
    sites[customer] = sites[customer]._replace(**changes)
    return replace(instance, sites=tuple(sites))


def visited(instance, plan):
    return {instance.sites[i] for i in problem_of(instance).served(plan)}


def made_for(instance):
    problem = problem_of(instance)
    return travis.Solution(
        problem.default_model, None, None, customers=problem.identities(instance)
    )


@each_problem
@pytest.mark.parametrize("named", [True, False])
@given(order=st.lists(st.integers(1, 6), unique=True, min_size=1))
def test_a_plan_follows_its_customers_through_deleting_and_sorting(problem, named, order):
    instance, solution = solved(problem, named)
    later = keeping(instance, order)
    saved = solution_file.loads(solution_file.dumps(solution))
    assert bool(customer_warnings(later, saved)) == (later != instance)
    expected = visited(instance, solution.plan) & set(later.sites[1:])
    assert visited(later, carried_over(later, saved).plan) == expected


@each_problem
@pytest.mark.parametrize("named", [True, False])
def test_added_and_edited_customers_are_no_cause_for_a_warning(problem, named):
    instance, solution = solved(problem, named)
    newcomer = instance.sites[1]._replace(x=3, y=4, name="New" * named)
    wants = (
        {"demands": (1,) * instance.periods} if problem == "production-routing" else {"demand": 1}
    )
    versions = [
        replace(instance, sites=(*instance.sites, newcomer)),
        replace(instance, sites=(*instance.sites, instance.sites[2])),
        replace(instance, distance_rule="floor"),
        edited(instance, 2, name="Renamed"),
        edited(instance, 2, **wants),
    ]
    if named:
        versions.append(edited(instance, 2, x=1, y=1, **wants))
    for later in versions:
        assert customer_warnings(later, solution) == []
        assert carried_over(later, solution) is solution


@each_problem
def test_python_warns_and_goes_on(problem, tmp_path):
    instance, solution = solved(problem)
    later, path = keeping(instance, (1, 3, 4, 5, 6)), tmp_path / "plan.json"
    travis.write(solution, path)
    words = r"customer 2 \(Shop B\) is not in the instance; customer 3 \(Shop C\) is now 2"
    with pytest.warns(travis.Notice, match=words) as caught:
        assert travis.read_solution(path, later).plan == solution.plan
        assert not travis.check(later, solution).feasible
        travis.write(solution, tmp_path / "plan.csv", instance=later)
    assert [notice.filename for notice in caught] == [__file__] * 3


@pytest.mark.parametrize("problem", TAKE_A_START)
def test_a_start_warns_and_keeps_its_own_customers(problem):
    instance, solution = solved(problem)
    later = keeping(instance, (6, 1, 3, 4, 5))
    with pytest.warns(travis.Notice, match="Shop B"):
        again = travis.solve(later, start=solution, iterations=0)
    assert travis.check(later, again).feasible
    assert visited(later, again.plan) >= visited(instance, solution.plan) - {instance.sites[2]}


@pytest.mark.parametrize("problem", TAKE_A_START)
def test_a_start_with_fewer_customers_is_normal(problem):
    instance, _ = solved(problem)
    start = travis.solve(keeping(instance, (1, 2, 3, 4)), iterations=5)
    with warnings.catch_warnings(action="error", category=travis.Notice):
        assert travis.check(instance, travis.solve(instance, start=start, iterations=5)).feasible


@each_problem
@pytest.mark.parametrize("order", [(1, 3, 4, 5, 6), (1, 3, 4, 5, 6, 0)])
def test_each_command_warns_once_and_refuses_nothing(qapp, command, problem, order):  # noqa: F811
    instance, solution = solved(problem)
    later = keeping(instance, filter(None, order))
    if 0 in order:
        later = replace(
            later, sites=(*later.sites, instance.sites[1]._replace(x=7, y=7, name="New"))
        )
    travis.write(later, "later.txt")
    travis.write(solution, "plan.json")
    for line, status in {
        "check later.txt plan.json": 1,
        "plot later.txt plan.json -o map.svg": 0,
        "solve later.txt --start plan.json --iterations 5": 0 if problem in TAKE_A_START else 2,
    }.items():
        result = command(line)
        assert result.status == status, result.err
        assert (
            result.err.count(
                "warning: the solution was made for other customers: customer 2 (Shop B)"
            )
            == 1
        )
    assert Path("map.svg").stat().st_size > 1000


def test_a_pinned_tour_of_the_start_keeps_its_customers():
    sites = (travis.Site(0, 0, 0, 0, 0), *(travis.Site(1, 0, 99, x, 0) for x in (1, 2, 3, 4)))
    instance = travis.Instance(sites)
    start = replace(made_for(instance), plan=travis.Plan(((1, (1,)), (1, (4, 3)), (1, (2,)))))
    task = api.make_task(keeping(instance, (2, 3, 4)), "svmtp", {}, start, (), [2])
    assert (task.start.tours, task.pins.tours) == (((1, (3, 2)), (1, (1,))), ((1, (3, 2)),))


def test_customers_without_positions_or_names_are_known_by_their_travel_times():
    sites = (travis.Site(0, 0, 0, 0, 0), *[travis.Site(1, 0, 99, 0, 0)] * 4)
    instance = travis.Instance(sites, travel_times={(0, i): 10 * i for i in range(1, 5)})
    (warning,) = customer_warnings(editing.rearranged(instance, (1, 3, 4))[0], made_for(instance))
    assert "customer 2 (20 away) is not in the instance" in warning


def test_a_map_that_was_laid_out_anew_has_the_same_customers():
    instance, solution = solved("loading", False)
    matrix = [[instance.distance(i, j) for j in range(7)] for i in range(7)]
    sites = tuple(site._replace(demand=min(site.demand, 1)) for site in instance.sites)
    instance = replace(instance, sites=sites, matrix=matrix, laid_out=True)
    turned = replace(instance, sites=tuple(site._replace(x=site.y + 1, y=site.x) for site in sites))
    assert customer_warnings(turned, made_for(instance)) == []
    shorter = loading_editing.rearranged(turned, solution.plan, (2, 3, 4, 5, 6))[0]
    assert "customer 1 (" in customer_warnings(shorter, made_for(instance))[0]


def test_orders_at_one_address_are_told_apart():
    sites = (
        travis.Site(0, 0, 0, 0, 0),
        *(travis.Site(size, 0, 99, 5, 5, name="Inn") for size in (1, 2, 3)),
    )
    instance = travis.Instance(sites)
    (warning,) = customer_warnings(keeping(instance, (2, 3)), made_for(instance))
    assert "customer 1 (Inn) is not in the instance" in warning


def test_the_warning_stays_short_for_strangers():
    instance, other = (travis.generate(n=300, seed=seed) for seed in (1, 2))
    solution = replace(
        made_for(instance), plan=travis.Plan(((1, random.Random(0).sample(range(1, 301), 9)),))
    )
    (warning,) = customer_warnings(other, solution)
    assert len(warning) < 400 and "more are not in the instance" in warning
    assert carried_over(other, solution) is solution


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ('"made_for": {"customers": [["at 1, 2"]]}', r"made_for.customers\[1\] must list"),
        ('"made_for": {"customers": [[1, 2]]}', r"made_for.customers\[1\]\[1\] must be text"),
        ('"pins": {"customers": [1.5]}', r"pins.customers\[1\] must be a whole number"),
        ('"pins": [1]', "pins must be an object"),
    ],
)
def test_a_damaged_key_is_named(key, message):
    with pytest.raises(travis.InputError, match=message):
        solution_file.loads(f'{{"model": "vrplc", "routes": [], {key}}}')
