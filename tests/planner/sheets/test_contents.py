"""What the sheets say, on paper and in a workbook."""

import io
from dataclasses import replace
from datetime import time

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import travis
from tests.planner.weekdays import FORMULA, planned, workbook
from travis.core.errors import InputError
from travis.planner import terms
from travis.planner.sheets import workbook as spreadsheet
from travis.planner.sheets.catalogue import maker_for
from travis.planner.sheets.columns import is_alert
from travis.planner.sheets.contents import Sheets
from travis.problems.catalogue import problem_named
from travis.problems.loading.instance import Site
from travis.problems.perishable import editing
from travis.problems.perishable.past.freezing import frozen
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.problem import PROBLEM
from travis.problems.speech import clock_time


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    return planned(workbook(tmp_path_factory.mktemp("days") / "monday.xlsx"))


def sheets_of(instance, plan, model="mvmtp", left_out=()):
    made = maker_for(instance)(instance, model, plan, (), left_out)
    return {sheet.title: sheet for sheet in made}


def column(table, title):
    index = [each.title for each in table.columns].index(title)
    return [row.cells[index].text for row in table.rows]


def test_a_driver_has_the_plans_times_and_all_own_columns(day):
    sheets = sheets_of(day.instance, day.plan)
    assert list(sheets) == [
        *("To sort out", "Production: Big oven", "Production: Small oven", "Van 1", "Van 2")
    ]
    (tour,) = sheets["Van 2"].sections
    loading, stops = tour.tables
    trip = day.plan.schedule.trips[1]
    assert f"load at {clock_time(trip.departure - 10)}" in tour.remark
    assert column(stops, "Deliver") == [clock_time(stop.time) for stop in trip.stops]
    assert column(stops, "Window") == ["11:00–12:30"] * 2
    assert column(stops, "Order no") == ["0041", "0042"] == column(loading, "Order no")[::-1]
    assert column(stops, "Address") == ["41 High Street", "42 High Street"]
    assert column(stops, "Notes") == ["NUT FREE", ""]
    assert "Driver: Driver B" in sheets["Van 2"].facts


def test_a_cook_has_the_notes_but_no_addresses(day):
    (table,) = sheets_of(day.instance, day.plan)["Production: Big oven"].sections[0].tables
    jobs = [job for job in day.plan.schedule.production if job.line == 1]
    assert column(table, "Start") == [clock_time(job.start) for job in jobs]
    assert column(table, "Goes on") == ["Van 2, tour 2"] * 2
    assert column(table, "Notes") == ["NUT FREE", ""]
    assert not {"Address", "Phone", "Price £"} & {each.title for each in table.columns}


def test_an_allergy_stands_out_among_the_notes():
    notes = ("NUT FREE", "one child with an egg allergy", "Ring twice", "Gate B2")
    assert list(map(is_alert, notes)) == [True, True, False, False]


def test_a_plain_table_with_clock_times_is_printed_by_the_clock(tmp_path):
    path = workbook(tmp_path / "orders.xlsx", vans=(), ovens=())
    day = planned(path, Plan((Tour(1, (3,)),)))
    stops = sheets_of(day.instance, day.plan)["Vehicle 1"].sections[0].tables[1]
    assert (day.instance.units.clock, column(stops, "Window")) == (False, ["07:00–09:00"])


def test_a_column_can_be_left_out(day):
    sheets = sheets_of(day.instance, day.plan, left_out=["Phone"])
    assert not any("0113" in text for sheet in sheets.values() for text in sheet.texts())


def test_a_broken_rule_stands_at_its_stop_and_is_announced_on_every_sheet(day):
    late = PROBLEM.timed(day.instance, "mvmtp", Plan((Tour(2, (1, 2, 3)),)), "earliest")
    messages = [each.message for each in PROBLEM.check(day.instance, "mvmtp", late).violations]
    sheets = sheets_of(day.instance, late)
    listed = sheets.pop("To sort out").sections[0].warnings
    assert [text[1:-1] for text in listed] == [text[1:] for text in messages]
    (tour,) = sheets["Van 2"].sections
    assert "overloads Van 2" in tour.warnings[0]
    assert "after its window closes" in tour.tables[1].rows[2].warnings[0]
    assert all(f"breaks {len(messages)} rules" in sheet.warnings[0] for sheet in sheets.values())


def test_unserved_held_and_wasted_orders_are_listed(day):
    instance = terms.held_back(day.instance, [5])
    job = next(job for job in day.plan.schedule.production if job.customer == 1)
    begun = frozen(instance, day.plan, day.plan.schedule, job.start + 1)
    plan = PROBLEM.timed(instance, "mvmtp", editing.without(begun, {1}), "earliest")
    sheets = sheets_of(instance, plan)
    listed = {
        section.heading: column(section.tables[0], "Customer")
        for section in sheets["To sort out"].sections
    }
    assert listed == {
        "Not served": ["Oak School"],
        "Held back": ["Yew Deli"],
        "Wasted": ["Oak School"],
    }
    rows = sheets["Production: Big oven"].sections[0].tables[0].rows
    assert [row.warnings for row in rows] == [("Wasted: do not load this one.",), ()]


@settings(max_examples=15)
@given(st.integers(0, 99), st.lists(st.integers(1, 8), unique=True, min_size=1), st.integers(0, 8))
def test_any_plan_of_a_plain_instance_has_each_order_once_for_cook_and_driver(seed, served, cut):
    instance = travis.generate(n=8, seed=seed).with_vehicles(2)
    plan = Plan((Tour(1, tuple(served[:cut])), Tour(2, tuple(served[cut:]))))
    plan = PROBLEM.timed(instance, "mvmtp", plan, "earliest")
    sheets = sheets_of(instance, plan)
    names = [f"Customer {i}" for i in served]
    assert column(sheets["Production: the line"].sections[0].tables[0], "Customer") == names
    stops = [
        section.tables[1]
        for sheet in sheets.values()
        for section in sheet.sections
        if section.route
    ]
    assert [name for table in stops for name in column(table, "Customer")] == names
    times = [row.cells[[each.title for each in table.columns].index("Deliver")].number
             for table in stops for row in table.rows]  # fmt: skip
    assert times == [stop.time for trip in plan.schedule.trips for stop in trip.stops]


def test_a_loading_cost_plan_has_route_sheets_and_production_routing_none():
    instance = travis.loading.Instance(
        tuple(Site(*site) for site in ((0, 0, 0), (5, 3, 4), (2, 3, 10)))
    )
    (route,) = sheets_of(instance, travis.loading.Plan(((1, 2),)), "vrplc").values()
    stops = route.sections[0].tables[1]
    assert (column(stops, "Still aboard"), column(stops, "Driven")) == (["2", "0"], ["5", "11"])
    with pytest.raises(InputError, match=r"production routing .* has no sheets"):
        maker_for(problem_named("production_routing").sample())


def test_in_a_workbook_text_stays_text_and_times_are_times(day):
    vans = tuple(van._replace(name="=Van/[1]" + "!" * 40) for van in day.instance.vehicles)
    sheets = sheets_of(replace(day.instance, vehicles=vans), day.plan)
    (van,) = (sheet for title, sheet in sheets.items() if title.startswith("="))
    Image.new("L", (3, 2)).save(picture := io.BytesIO(), "PNG")
    everything = Sheets("=1+1", (*sheets.values(), van))
    book = openpyxl.load_workbook(
        io.BytesIO(spreadsheet.render(everything, lambda route: picture.getvalue()))
    )
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s", "n", "d"}
    assert {"0041", FORMULA, "=1+1", 12, time(11)} <= {cell.value for cell in cells}
    assert [len(title) for title in book.sheetnames[-2:]] == [31, 31]
