import random
from dataclasses import replace
from decimal import Decimal
from itertools import combinations

import pytest

from tests.loading_cases import random_instance
from travis.core.errors import InputError
from travis.core.numbers import INF
from travis.generator.catalogue import generate
from travis.generator.record import recorded
from travis.problems.geometry.layout import lay_out
from travis.problems.loading import editing
from travis.problems.loading.checker import check
from travis.problems.loading.instance import Costs, Instance, Site
from travis.problems.loading.plan import Plan
from travis.problems.loading.problem import PROBLEM

TRIANGLE = Instance((Site(0, 0, 0), Site(16, 3, 0), Site(8, 3, 4)), capacity=35)


def test_the_cost_is_split_and_direction_matters():
    there, back = check(TRIANGLE, Plan(((1, 2),))), check(TRIANGLE, Plan(((2, 1),)))
    assert there.parts == {
        "distance": 18,
        "load": Decimal("0.2") * (3 * 24 + 4 * 8),
        "vehicles": 100,
    }
    assert (there.objective, back.objective) == (Decimal("138.8"), Decimal("154.8"))
    assert there.feasible


def test_every_violation_is_listed_with_its_size():
    instance = replace(TRIANGLE, matrix=[[0, 1, 1], [INF, 0, 1], [1, 1, 0]], capacity=20)
    found = [
        (v.rule, v.size, v.customer, v.tour) for v in check(instance, Plan(((1, 1),))).violations
    ]
    assert found == [
        ("visits", 1, 1, None),
        ("visits", 1, 2, None),
        ("capacity", 12, None, 1),
        ("road", 1, 0, 1),
    ]


@pytest.mark.parametrize("customer", [0, 3, -1])
def test_a_plan_for_another_instance_is_refused(customer):
    with pytest.raises(InputError, match="another instance"):
        check(TRIANGLE, Plan(((1, customer),)))


def test_decimal_demands_add_exactly():
    instance = Instance((Site(0, 0, 0), Site(0.1, 1, 0), Site(0.2, 2, 0)), capacity=0.3)
    assert check(instance, Plan(((1, 2),))).feasible


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"capacity": 10}, "customer 1: the demand of 16 is above the capacity of 10"),
        ({"capacity": 0}, "capacity must be above 0"),
        ({"matrix": [[0, 1], [1, 0]]}, "2 rows, but there are 3 sites"),
        ({"matrix": [[0, -1, 1]] * 3}, "from 0 to 1 cannot be -1"),
        ({"sites": (Site(1, 0, 0),)}, "depot cannot have a demand"),
    ],
)
def test_an_impossible_instance_is_named_at_once(changes, message):
    with pytest.raises(InputError, match=message):
        replace(TRIANGLE, **changes)


def test_a_solution_keeps_its_costs_and_rule():
    instance = replace(TRIANGLE, costs=Costs(1, Decimal("0.3"), 0), distance_rule="exact")
    plan, settings = PROBLEM.decode(PROBLEM.encode(Plan(((2,), (1,))), PROBLEM.settings(instance)))
    assert (plan, PROBLEM.adjust(TRIANGLE, settings)) == (Plan(((2,), (1,))), instance)


@pytest.mark.parametrize("n", [1, 2, 12, 230])
def test_a_laid_out_map_keeps_plane_distances(n):
    source = generate("loading", {"n": n})
    matrix = [[source.distance(i, j) for j in range(n + 1)] for i in range(n + 1)]
    laid = replace(source, sites=tuple(Site(0, x, y) for x, y in lay_out(matrix)))
    assert (
        max(
            abs(laid.distance(i, j) - matrix[i][j])
            for i, j in combinations(range(min(n + 1, 40)), 2)
        )
        < 0.2
    )


@pytest.mark.parametrize("seed", range(16))
def test_the_cheapest_place_equals_trying_every_place(seed):
    instance = random_instance(seed, 8)
    plan = editing.reinserted(instance, Plan(), range(1, 8))
    before = check(instance, plan)
    spots = [None, *((r, k) for r, route in enumerate(plan.routes) for k in range(len(route) + 1))]
    reports = {spot: check(instance, editing.placed(plan, 8, spot)) for spot in spots}
    spot, price = editing.cheapest_place(instance, plan, 8)
    if len(before.violations) == 1:
        least = min(
            (r.objective - before.objective for r in reports.values() if r.feasible), default=INF
        )
        assert float(price) == pytest.approx(float(least))
    assert price == INF or float(reports[spot].objective - before.objective) == pytest.approx(
        float(price)
    )


def test_a_customer_lands_on_the_leg_that_it_is_dropped_on():
    plan = Plan(((1, 2, 3), (4,)))
    assert editing.placed(plan, 1, (0, 2)).routes == ((2, 1, 3), (4,))
    assert editing.placed(plan, 4, (0, 0)).routes == ((4, 1, 2, 3),)
    assert editing.placed(plan, 2, None).routes == ((1, 3), (4,), (2,))
    assert editing.placed(plan, 2, (0, 1)) == editing.placed(plan, 4, None) == plan
    assert editing.cut_before(plan, 2).routes == ((1,), (4,), (2, 3))
    assert editing.joined(TRIANGLE, Plan(((2,), (1,))), {1, 2}).routes == ((1, 2),)


@pytest.mark.parametrize("seed", range(4))
def test_renumbering_changes_no_cost(seed):
    instance, plan = random_instance(seed, 6), Plan(((1, 2, 3), (4, 5, 6)))
    order = random.Random(seed).sample(range(1, 7), 6)
    assert (
        check(*editing.rearranged(instance, plan, order)).objective
        == check(instance, plan).objective
    )


def test_the_generator_repeats_itself_from_its_record():
    instance = generate(
        "loading", {"n": 30, "seed": 3, "capacity": 40, "depot": "corner", "load_cost": 0.05}
    )
    assert generate("loading", recorded(instance.generated)) == instance
    assert (instance.n, instance.capacity, instance.sites[0][:3]) == (30, 40, (0, 0, 0))
    assert [site[:3] for site in generate("loading", {"n": 2, "seed": 1}).sites] == [
        (0, 50, 50),
        (14, 38, 27),
        (25, 27, 98),
    ]
    with pytest.raises(InputError, match="at least 28"):
        generate("loading", {"capacity": 27})
