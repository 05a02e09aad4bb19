"""VRPLIB files with time windows, prizes, reloads and release times, and their `.sol`."""

import csv
from decimal import Decimal

import pytest

import travis
from tests.support import SHARED, needs_shared
from travis.core.numbers import INF
from travis.formats import solution_file
from travis.formats.catalogue import ImportOptions, dumps, loads, read, read_source
from travis.formats.text.source import Source

FILE = """NAME : small
TYPE : VRPTW
DIMENSION : 3
VEHICLES : 2
CAPACITY : 10
SERVICE_TIME : 5
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 10 10
3 0 30
DEMAND_SECTION
1 0
2 6
3 7
TIME_WINDOW_SECTION
1 0 500
2 0 20
3 100 200
DEPOT_SECTION
1
-1
"""
RELOADS = "VEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2 1\nRELEASE_TIME_SECTION\n1 0\n2 0\n3 90\n"
PRIZES = "PRIZE_SECTION\n1 0\n2 40\n3 0\n"
PERISHABLE = ImportOptions(problem="perishable")


def opened(text):
    return read_source(Source(text, options=PERISHABLE)).instance


def solution(tmp_path, text, instance):
    (tmp_path / "plan.sol").write_text(text)
    return solution_file.read(tmp_path / "plan.sol", instance)


def test_time_windows_make_required_orders_and_one_tour_a_vehicle():
    instance = opened(FILE)
    assert instance.sites[2] == travis.Site(7, 100, 200, 0, 30, 5, prize=0, required=True)
    assert (instance.rate, instance.lifespan, instance.objective) == (INF, INF, "cost")
    assert (instance.capacities, instance.vehicle(2).tours) == ((10, 10), 1)
    assert (instance.weights.travel, instance.travel(0, 1)) == (1, Decimal("14.1"))
    assert loads(dumps(instance)) == instance


def test_prizes_make_orders_optional_and_reloads_lift_the_limit_on_tours():
    instance = opened(FILE + PRIZES + RELOADS)
    assert (instance.required, instance.prize_of(1), instance.prize_of(2)) == ((), 40, 0)
    assert (instance.vehicle(1).tours, instance.sites[2].release) == (None, 90)


def test_sections_follow_a_depot_that_is_not_the_first_node():
    moved = (
        FILE.replace("DEPOT_SECTION\n1", "DEPOT_SECTION\n3") + "SERVICE_TIME_SECTION\n1 8\n2 9\n3 0"
    )
    sites = opened(moved).sites
    assert [(site.closes, site.service) for site in sites] == [(200, 0), (500, 8), (20, 9)]


def test_a_matrix_or_another_metric_gives_the_travel_times():
    matrix = "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1 2\n3 0 4\n5 6 0\n"
    instance = opened(FILE.replace("EUC_2D", "EXPLICIT") + matrix)
    assert (instance.travel(1, 2), instance.travel(2, 1)) == (4, 6)
    assert opened(FILE.replace("EUC_2D", "MAN_2D")).travel(1, 2) == 30


def test_without_the_flag_the_note_or_the_refusal_names_it():
    assert any("--problem perishable" in notice for notice in read_source(Source(FILE)).notices)
    with pytest.raises(travis.InputError, match=r"prizes.*; open it with --problem perishable"):
        loads(FILE.replace("VRPTW", "PCVRPTW") + PRIZES)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 100 200", "3 100 20", "line 19: the window closes at 20, before it opens at 100"),
        ("3 100 200\n", "", "TIME_WINDOW_SECTION node 3 is missing"),
        ("2 0 20", "2 -5 20", "line 18: the window's start is negative"),
        ("VEHICLES : 2", "VEHICLES : 0", "line 4: VEHICLES must be at least 1"),
        ("VRPTW", "PDPTW", "line 2: .* also pick up"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, message):
    with pytest.raises(travis.InputError, match=message):
        opened(FILE.replace(old, new))


@pytest.mark.parametrize("cost", ["Cost 88.2", "Cost: 882", "Cost: Cost: 882\nOptimal: True"])
def test_a_zero_in_a_route_is_a_reload_and_the_cost_may_be_in_tenths(tmp_path, cost):
    instance = opened(FILE + RELOADS)
    found = solution(tmp_path, f"Route #1: 1 0 2\n{cost}\n", instance)
    assert found.plan.tours == ((1, (1,)), (1, (2,)))
    assert found.objective == Decimal("88.2")
    assert travis.check(instance, found).feasible


def test_an_order_does_not_wait_for_one_that_is_listed_first_and_released_later(tmp_path):
    instance = opened(FILE + RELOADS)
    assert travis.check(instance, solution(tmp_path, "Route #1: 2\nRoute #2: 1", instance)).feasible


def test_a_wrong_cost_and_a_reload_that_the_file_forbids_are_violations(tmp_path):
    instance = opened(FILE)
    report = travis.check(instance, solution(tmp_path, "Route #1: 1 0 2\nCost 80", instance))
    assert len(report.violations) == 2


@needs_shared
def test_published_solutions_cost_their_best_known_values():
    folder = SHARED / "data" / "time-windows"
    with (folder / "references.csv").open() as file:
        rows = {row["instance"].partition("/")[0]: row for row in csv.DictReader(file)}
    for row in rows.values():
        path = folder / row["instance"]
        instance = read(path, PERISHABLE).instance
        report = travis.check(instance, solution_file.read(path.with_suffix(".sol"), instance))
        assert (report.objective, report.violations) == (Decimal(row["best_known"]), ())
