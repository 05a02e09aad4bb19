import random
from dataclasses import replace
from decimal import Decimal
from itertools import combinations

import pytest

from tests.kitchens import random_kitchen, random_plan
from tests.planner.small_day import small_day
from travis.core.numbers import LARGEST
from travis.planner.figures import DayFigures
from travis.planner.terms import with_margins
from travis.problems.perishable import aim
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.plan import Plan, Tour


def price(instance):
    (only,) = {Decimal(site.prize) / site.demand for site in instance.sites[1:]}
    return only


def test_of_two_plans_the_one_that_serves_more_wins_and_then_the_cheaper():
    compared = 0
    for seed in range(40):
        rng = random.Random(seed)
        kitchen = random_kitchen(seed, 5, "value")
        sites = tuple(site._replace(required=False) for site in kitchen.sites)
        day = aim.serving_most(replace(kitchen, sites=sites, weights=_dear(kitchen.weights)))
        reports = [check(day, "mvmtp", random_plan(rng, day, 3)) for _ in range(8)]
        sound = [check(day, "mvmtp", Plan()), *(each for each in reports if each.feasible)]
        for pair in combinations(sound, 2):
            better, worse = sorted(pair, key=lambda report: report.objective)
            ranks = [(-each.parts["delivered"], aim.money(day, each)) for each in (better, worse)]
            assert ranks[0] <= ranks[1]
            compared += 1
    assert compared > 100


def _dear(weights):
    return replace(weights, travel=1000 * weights.travel, fleet=1000 * weights.fleet)


def test_the_prizes_follow_an_edited_order_and_a_dearer_fleet():
    day = small_day()
    assert price(day) == 1000  # two vans cost at most 2 × (140 + 510 × 0.225) = 509.50
    assert price(day.with_vehicles(4)) == 10_000
    half = replace(day, sites=(*day.sites, day.sites[1]._replace(demand=Decimal("0.5"))))
    assert (price(half), half.sites[-1].prize) == (10_000, 5000)


def test_the_prizes_stay_within_the_limit_on_numbers():
    sites = (Site(0, 0, 0, 0, 0), Site(10**6, 0, 99, 1, 1), Site(Decimal("1e-6"), 0, 99, 2, 2))
    day = aim.serving_most(Instance(sites, weights=Weights(travel=1000)))
    assert LARGEST / 10 < day.total_prize <= LARGEST


def test_an_order_of_nothing_is_still_worth_serving():
    day = small_day()
    grown = replace(day, sites=(*day.sites, day.sites[1]._replace(demand=0)))
    assert grown.sites[-1].prize == 1000


def test_another_objective_ends_the_aim_and_its_prizes():
    plain = aim.without_aim(small_day())
    assert (plain.objective, plain.has_prizes, plain.terms.serve_most) == ("value", False, False)


@pytest.mark.parametrize("margins", [(0, 0), (25, 30)])
def test_the_figures_are_in_true_money_and_true_shelf_life(margins):
    day = with_margins(small_day(), *margins)
    figures = DayFigures.of(day, Plan((Tour(2, (1,)),)))
    way = float(day.travel(0, 1))
    assert (figures.served, figures.orders) == (1, 4)
    assert (figures.served_load, figures.ordered_load) == (9, 61)
    assert figures.kilometres == pytest.approx(2 * 5.163, abs=0.01)
    assert float(figures.money) == pytest.approx(140 + 0.45 * figures.kilometres, abs=0.01)
    assert figures.hours == pytest.approx((10 + way + 5 + way) / 60)
    assert figures.mean_age == pytest.approx(10 + way)
    assert figures.freshness == pytest.approx(1 - (10 + way) / 120)
