"""Changes, and scenarios side by side."""

import json
import random
from dataclasses import replace
from decimal import Decimal

import pytest

from tests.kitchens import random_kitchen
from tests.planner.what_if.days import Unlucky, lunch, some_feasible_plan, van
from tests.support import ROOT
from travis.core.errors import InputError
from travis.formats import catalogue
from travis.formats.text.source import Source
from travis.planner.scenarios import Change, Scenario
from travis.planner.what_if import answers
from travis.planner.what_if.changes import changed
from travis.planner.what_if.comparison import CURRENT, OUTDATED, REFUSED, UNSOLVED, Comparison
from travis.planner.what_if.kinds import KINDS, in_words, read_change
from travis.planner.what_if.transfer import transferred
from travis.problems.fields import Node
from travis.problems.perishable.aim import serving_most
from travis.problems.perishable.checker import check
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.problem import PROBLEM
from travis.problems.pins import Pins
from travis.solvers.protocol import Task

DAY = Task(lunch(capacities=(20, 30)), "mvmtp")
TWO_SCHOOLS = Plan((Tour(1, (1,)), Tour(2, (2,))))


def under(*texts, day=DAY):
    return changed(day, [read_change(text) for text in texts])


def test_each_kind_changes_what_it_says():
    day = under(
        *("shift-end=60", "vehicles=+1", "shelf-life=30", "speed=25:Oven", "lines=1"),
        *("shift-start=30:Ann", "windows=15:Hot meals", "capacity=-5:2"),
    ).instance
    assert [(own.name, own.opens, own.closes) for own in day.vehicles] == [
        ("Ann", 330, 900),
        ("Bob", 360, 900),
        ("Extra vehicle 1", 360, 900),
    ]
    assert (day.capacities, day.closing_time) == ((20, 25, 30), 960)
    assert [day.lifespan_of(1), day.lifespan_of(4)] == [120, Decimal("inf")]
    assert [day.rate_of(1, line) for line in (1, 2)] == [Decimal("1.25"), 1]
    assert [site[1:3] for site in day.sites[3:]] == [(645, 685), (420, 600)]


def test_the_smallest_vehicle_leaves_unless_it_has_a_pinned_tour():
    assert [own.name for own in under("vehicles=-1").instance.vehicles] == ["Bob"]
    pinned = replace(DAY, pins=Pins(tours=(Tour(1, (1,)),)))
    assert [own.name for own in under("vehicles=-1", day=pinned).instance.vehicles] == ["Ann"]
    pinned = replace(DAY, pins=Pins(tours=(Tour(2, (1,)),)))
    assert under("vehicles=-1", day=pinned).pins.tours == (Tour(1, (1,)),)
    with pytest.raises(InputError, match="Bob has a pinned tour"):
        under("vehicles=-1:Bob", day=pinned)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("vans=1", "'vans' is no kind of change; choose from vehicles"),
        ("vehicles", "KIND=AMOUNT"),
        ("vehicles=1.5", "Vehicles: the amount must be a whole number"),
        ("windows=soon", "windows: 'soon' is not a number"),
        ("windows=0", "other than 0"),
        ("windows=inf", "other than inf"),
        ("vehicles=1:Cy", "there is no vehicle 'Cy'; choose from Ann, Bob"),
        ("vehicles=-2", "at least one vehicle"),
        ("vehicles=-3", "3 cannot be taken away from 2"),
        ("vehicles=99999999", "at most 10,000"),
        ("lines=-1", "at least one line"),
        ("speed=-100", "slower by 100%"),
        ("shift-end=-500", "before it starts"),
    ],
)
def test_a_bad_change_is_refused_with_its_cause(text, words):
    with pytest.raises(InputError, match=words):
        under(text)


def test_changes_read_as_a_planner_says_them():
    changes = map(read_change, ("vehicles=-1:Ann", "shelf-life=30", "speed=25:Oven"))
    words = "Without Ann; 30 min more shelf life; production 25% faster (Oven)"
    assert in_words(DAY.instance, list(changes)) == words


def test_a_plan_passes_in_every_looser_day_at_no_greater_cost():
    """Also where the vehicles and lines have other numbers there."""
    tried = 0
    for seed in range(60):
        rng = random.Random(seed)
        kitchen = random_kitchen(seed, 5)
        kitchen = replace(kitchen, weights=replace(kitchen.weights, fleet=0))
        day = Task(kitchen, "mvmtp")
        fewer = [Change("vehicles", -1, "1")] * (len(kitchen.capacities) - 1)
        tight = changed(day, fewer + [Change("lines", -1, "2")] * (kitchen.line_count - 1))
        plan = some_feasible_plan(rng, tight.instance)
        if not plan.tours:
            continue
        tried += 1
        before = check(tight.instance, "mvmtp", plan).objective
        for kind in KINDS:
            loose = changed(day, [Change(kind, 1 if kind in ("vehicles", "lines") else 37)])
            after = check(loose.instance, "mvmtp", transferred(plan, tight, loose))
            assert after.feasible, (seed, kind)
            assert not PROBLEM.better_on(kitchen, before, after.objective), (seed, kind)
    assert tried > 25


@pytest.mark.parametrize("seed", range(8))
def test_a_looser_scenario_never_shows_a_worse_result_however_unlucky_its_search(seed):
    rng = random.Random(seed)
    kitchen = random_kitchen(seed, 6, "cost")
    sites = tuple(site._replace(required=False) for site in kitchen.sites)
    weights = replace(kitchen.weights, fleet=0)
    day = Task(serving_most(replace(kitchen, sites=sites, weights=weights)), "mvmtp")
    steps = [Change(kind, KINDS[kind].usual) for kind in rng.sample(list(KINDS), 4)]
    chain = [Scenario(str(k), tuple(steps[:k])) for k in range(5)]
    comparison = Comparison(day, rng.sample(chain, 5))
    for _ in comparison.solve(Unlucky(seed)):
        rows = sorted(comparison.rows(), key=lambda row: row.scenario.name)
        shown = [(row.figures.served_load, -row.figures.money) for row in rows if row.figures]
        assert shown == sorted(shown)
    assert len(shown) == 5 and shown[-1][0] > 0
    assert all(check(row.task.instance, "mvmtp", row.plan).feasible for row in rows)


def test_a_search_starts_from_the_best_plan_that_passes():
    without_ann = Scenario("Fewer", (Change("vehicles", -1, "Ann"),))
    searcher = Unlucky(0)
    list(
        Comparison(replace(DAY, start=TWO_SCHOOLS), [Scenario("Now"), without_ann]).solve(searcher)
    )
    assert searcher.tasks[0].start == TWO_SCHOOLS
    assert 2 in searcher.tasks[1].start.served


def solved(day=DAY):
    comparison = Comparison(
        replace(day, start=TWO_SCHOOLS), [Scenario("+", (Change("vehicles", 1, "Bob"),))]
    )
    list(comparison.solve(Unlucky(1)))
    return comparison.scenarios


def test_results_survive_saving_and_are_outdated_by_an_edit():
    scenarios = solved()
    saved = json.loads(json.dumps([scenario.to_data() for scenario in scenarios]))
    assert tuple(map(Scenario.from_data, Node(saved))) == scenarios

    def statuses(day):
        return [row.status for row in Comparison(day, scenarios).rows()[1:]]

    reopened = catalogue.read_source(Source(catalogue.dumps(DAY.instance), "other.txt")).instance
    assert statuses(replace(DAY, instance=reopened)) == [CURRENT]
    assert statuses(replace(DAY, instance=replace(DAY.instance, rate=2))) == [OUTDATED]
    assert statuses(replace(DAY, pins=Pins(frozenset({1})))) == [OUTDATED]
    assert statuses(Task(lunch(("Ann",)), "mvmtp")) == [REFUSED]


@pytest.mark.parametrize(
    "tour", [Tour(1, (1, 2, 3)), Tour(1, (9,)), Tour(7, (1,)), Tour(1, (1, 1))]
)
def test_a_stored_plan_that_breaks_a_rule_is_never_shown(tour):
    forged = [replace(scenario, plan=Plan((tour,))) for scenario in solved()]
    assert not any(row.plan and row.plan.tours for row in Comparison(DAY, forged).rows())


def test_the_table_shows_money_without_prizes_and_the_difference_from_the_day():
    day = Task(lunch((van("Ann"), van("Bob", cost=50))), "mvmtp", TWO_SCHOOLS)
    three = Plan((*TWO_SCHOOLS.tours, Tour(3, (3,))))
    more = Scenario("More", (Change("vehicles", 1),), three, Comparison(day, []).fingerprint)
    first, second = Comparison(day, [more]).rows()
    cells = answers.comparison_cells(day.instance, second, first)
    assert dict(zip(answers.comparison_headers(day.instance), cells, strict=True)) == {
        "Scenario": "More",
        "Served": "30 trays (+8)",
        "Orders": "3 of 4",
        "Cost": "£370.00 (+£140.00)",
        "Kilometres": "–",
        "Hours": "2.2 h",
        "Freshness": "74%",  # ages of 30, 20 and 20, of 90
        "Vehicles": "3 of 3",
        "Notes": "1 vehicle more",
    }


def test_a_difference_is_that_of_the_figures_shown():
    day = Task(
        lunch((van("Ann", cost=Decimal("0.006")), van("Bob", cost=Decimal("0.007")))), "mvmtp"
    )
    one, two = (
        Comparison(replace(day, start=Plan(TWO_SCHOOLS.tours[:k])), []).rows()[0] for k in (1, 2)
    )
    assert "£80.01 (+£40.00)" in answers.comparison_cells(day.instance, two, one)


def test_the_day_as_it_is_has_figures_before_a_search_only_if_its_plan_passes():
    late = Plan((Tour(1, (1, 2)), Tour(2, (3,))))
    fewer = [Scenario("Fewer", (Change("vehicles", -1),), Plan((Tour(1, (4,)),)), "another day")]
    rows = [Comparison(replace(DAY, start=plan), fewer).rows()[0] for plan in (TWO_SCHOOLS, late)]
    assert [(row.status, row.plan) for row in rows] == [(CURRENT, TWO_SCHOOLS), (UNSOLVED, None)]


def test_stored_scenarios_open():
    stored = json.loads((ROOT / "tests/stored/1.2/scenarios.json").read_text(encoding="utf-8"))
    _, scenario = map(Scenario.from_data, Node(stored))
    day = changed(DAY, scenario.changes).instance
    assert (day.capacities, day.rate_of(1), day.lifespan_of(1)) == ((30, 40, 30), 1.125, 120)
    assert scenario.plan.lines == (2, 1) and check(day, "mvmtp", scenario.plan).feasible
