"""Products, lines and vehicles in the window, by real events."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import travis
from tests.formats.perishable.test_time_windows import FILE, PRIZES
from tests.gui.hands import LEFT, PLAIN, click_cell, pixels, press, settle
from travis import Line, Plan, Product, Site, Tour, Vehicle
from travis.gui.document.state import State
from travis.problems.pins import Pins

ORDERS = [Site(4, 0, 200, 10 * k, 0, product=k) for k in (1, 2, 3)]
KITCHEN = travis.Instance(
    (Site(0, 0, 0, 0, 0), *ORDERS),
    capacities=(10, 20, 30),
    lifespan=90,
    rate=1,
    products=(Product(60, "Soup"), Product(name="<b>Salad"), Product(70, "Stew")),
    lines=(Line(rates={2: 0}), Line(name="Cold"), Line(rate=2, rates={3: 4})),
    vehicles=(Vehicle(), Vehicle(loading=5), Vehicle(name="Bike")),
)
PLAN = Plan((Tour(1, (1,)), Tour(2, (2,)), Tour(3, (3,))), lines=(1, 2, 3))


@pytest.fixture
def kitchen(window):
    window.document.load(State(KITCHEN, "mvmtp", PLAN, Pins(tours=PLAN.tours[1:])))
    window.workspace.reveal("records")
    settle()
    return window


def cell(window, title, number, heading):
    """Click it."""
    records = window.records.lists[title]
    column = 1 + [each.title for each in records.model.table.columns].index(heading)
    index = records.model.index(number - 1, column)
    records.view.scrollTo(index)
    QTest.mouseClick(records.view.viewport(), LEFT, PLAIN, records.view.visualRect(index).center())
    settle()
    return records


def write(text):
    for key in text:
        QTest.keyClicks(QApplication.focusWidget(), key)
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    settle()


def titles(window):
    return [column.title for column in window.table.model.columns]


def test_a_plain_instance_shows_none_of_it_until_it_is_switched_on(window, qtbot):
    switch = window.parameters.extras
    assert "records" not in window.workspace.panes
    assert "Product" not in titles(window) and "Objective" not in window.parameters.editors
    QTest.keyClick(switch, Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: "Objective" in window.parameters.editors)
    assert window.records.isVisible() and "Product" in titles(window)
    assert not window.document.modified

    QTest.mouseClick(window.records.lists["Products"].add, LEFT)
    write("Soup")
    assert window.document.state.instance.products == (Product(name="Soup"),)
    assert not switch.isVisible()
    press(window, "Ctrl+Z", "Ctrl+Z")
    assert window.records.isVisible() and not window.document.modified
    QTest.keyClick(switch, Qt.Key.Key_Space)
    settle()
    assert not window.records.isVisible() and "Product" not in titles(window)


def test_cells_take_clock_times_and_rates_and_an_empty_one_inherits(kitchen):
    cell(kitchen, "Vehicles", 2, "Shift ends")
    write("14:30")
    cell(kitchen, "Lines", 2, "Rate: Soup")
    write("0")
    products = cell(kitchen, "Products", 1, "Lifespan")
    before = pixels(products.view.grab().toImage())
    press(kitchen, "F2", "Backspace", "Return")
    instance = kitchen.document.state.instance
    assert (instance.vehicle(2).closes, instance.line(2).rates) == (870, {1: 0})
    assert instance.products[0].lifespan is None
    assert products.model.data(products.model.index(0, 2)) == "90"
    assert (pixels(products.view.grab().toImage()) != before).any()
    press(kitchen, "Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert kitchen.document.state.instance == KITCHEN


def test_a_contradiction_is_refused_beside_its_cell(kitchen):
    cell(kitchen, "Vehicles", 1, "Shift starts")
    write("50")
    vehicles = cell(kitchen, "Vehicles", 1, "Shift ends")
    write("20")
    assert "the shift ends at 20, before it starts at 50" in vehicles.error.text()
    assert not kitchen.take_typing()


def test_deleting_a_product_renumbers_orders_and_rates_and_spares_the_customers(kitchen):
    kitchen.document.select([1])
    cell(kitchen, "Products", 2, "Name")
    press(kitchen, "Delete")
    instance = kitchen.document.state.instance
    assert [site.product for site in instance.sites] == [0, 1, 0, 2]
    assert [line.rates for line in instance.lines] == [{}, {}, {2: 4}]
    assert kitchen.document.state.plan == PLAN and kitchen.document.shown.report.feasible


def test_deleting_a_line_moves_its_orders_to_one_that_can_make_them(kitchen):
    lines = cell(kitchen, "Lines", 2, "Name")
    QTest.mouseClick(lines.remove, LEFT)
    assert kitchen.document.state.plan.lines == (1, 2, 2)
    assert kitchen.document.shown.report.feasible
    QTest.mouseClick(cell(kitchen, "Lines", 2, "Name").remove, LEFT)
    assert "no line can make" in lines.error.text()
    press(kitchen, "Ctrl+Z")
    assert (kitchen.document.state.instance, kitchen.document.state.plan) == (KITCHEN, PLAN)


def test_deleting_a_vehicle_drops_its_tours_and_renumbers_the_others(kitchen):
    QTest.mouseClick(cell(kitchen, "Vehicles", 2, "Name").remove, LEFT)
    state = kitchen.document.state
    assert (state.instance.capacities, state.instance.vehicle(2).name) == ((10, 30), "Bike")
    assert state.plan == Plan((Tour(1, (1,)), Tour(2, (3,))), lines=(1, 3))
    assert state.pins.tours == (Tour(2, (3,)),)


def test_an_order_s_product_is_typed_by_name_and_its_prize_may_be_empty(kitchen):
    click_cell(kitchen, 1, "product")
    write("st")
    click_cell(kitchen, 2, "prize")
    write("9")
    click_cell(kitchen, 2, "required")
    write("yes")
    sites = kitchen.document.state.instance.sites
    assert (sites[1].product, sites[2]) == (3, ORDERS[1]._replace(prize=9, required=True))
    kitchen.table.view.sortByColumn(titles(kitchen).index("Prize"), Qt.SortOrder.AscendingOrder)
    assert kitchen.table.order() == [2, 1, 3]
    click_cell(kitchen, 1, "product")
    write("s")
    assert "several products" in kitchen.table.error.text()


def test_a_list_of_capacities_resizes_a_fleet_with_shifts(kitchen):
    document = kitchen.document
    field = next(each for each in document.adapter.parameters(KITCHEN) if each.label == "Capacity")
    expected = replace(KITCHEN, capacities=(7, 8), vehicles=KITCHEN.vehicles[:2])
    assert field.change(document.state, "7 8").instance == expected


@pytest.mark.parametrize("text", [FILE, FILE.replace("VRPTW", "PCVRPTW") + PRIZES])
def test_a_vrplib_file_with_windows_is_offered_as_a_perishable_instance(
    window, qtbot, tmp_path, text
):
    path = tmp_path / "small.vrp"
    path.write_text(text)
    path.with_suffix(".sol").write_text("Route #1: 1\nRoute #2: 2\nCost 882\n")
    window.files.open(path)
    qtbot.waitUntil(lambda: "Open as a perishable instance" in window.banner.buttons)
    QTest.mouseClick(window.banner.buttons["Open as a perishable instance"], LEFT)
    qtbot.waitUntil(lambda: getattr(window.document.state.instance, "objective", "") == "cost")
    assert window.document.path is None  # Save must not put a Travis file in its place
    window.files.open(path.with_suffix(".sol"))
    qtbot.waitUntil(lambda: window.document.state.solution is not None)
    assert float(window.document.shown.report.objective) == 88.2
