from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.hands import click, drag, enter, painted, press, settle, spot, view
from tests.loading_cases import random_instance
from tests.solvers.loading.test_route_duration import PAIR
from travis.core.errors import InputError
from travis.formats import solution_file
from travis.gui import figures
from travis.gui.adapters.loading import ADAPTER
from travis.gui.document import opening
from travis.gui.document.document import opening_state
from travis.gui.document.opening import Opened
from travis.gui.document.state import Shown, State
from travis.gui.scene import Bars
from travis.problems.loading.checker import check
from travis.problems.loading.instance import Instance, Site
from travis.problems.loading.plan import Plan
from travis.solvers.protocol import Task
from travis.solvers.search import Request, Search

SQUARE = Instance(
    (Site(0, 0, 0), Site(18, 40, 0), Site(2, 40, 30), Site(10, 0, 30, "<b>x</b>")), capacity=25
)
TWO_ROUTES = Plan(((1, 2), (3,)))


@pytest.fixture
def square(window):
    window.files.show(Opened(State(SQUARE, "vrplc", TWO_ROUTES), "square"))
    settle()
    return window


def status(window):
    settle()
    return window.result.text()


def test_an_arc_is_thicker_with_more_on_board(square):
    square.workspace.maximise("map")
    plot = view(square)
    loaded, light = (painted(plot, "series0", at, tolerance=260) for at in ((12, 0), (40, 9)))
    assert loaded > 2 * light > 0


def test_the_load_profile_and_the_cost_split_show_the_checkers_figures(square):
    shown = square.document.shown
    loads, costs = (
        [bars.box for bars in chart.scene(shown).layers if isinstance(bars, Bars)]
        for chart in ADAPTER.charts[1:]
    )
    x0, y0, x1, y1 = loads[0]
    assert (x1 - x0).tolist() == [40, 30, 50]
    assert (y1 - y0) / (y1 - y0)[0] == pytest.approx([1, 0.1, 0])
    assert [(top - bottom).sum() for _, bottom, _, top in costs] == pytest.approx([200, 270, 232])
    assert painted(view(square, "costs"), "cost") > 500
    click(view(square, "loads"), (70, 1))
    assert square.document.selection == {2}


def test_dragging_a_customer_onto_a_leg_shows_the_cost_before_the_drop(square, qtbot):
    square.workspace.set_tool("plan")
    plot = view(square)
    assert status(square).startswith("Cost 702 · Served 3 of 3 · Routes 2 · Distance ")
    assert "270 for distance + 232 for load + 200 for vehicles" in square.result.figures[0].help
    drag(plot, spot(square, 2), (20, 25), (0, 15), release=False)
    plan = square.document.shown.plan
    assert plan.routes[0] == (1,) and set(plan.routes[1]) == {2, 3}
    qtbot.waitUntil(lambda: status(square).startswith(f"Cost {check(SQUARE, plan).objective} "))
    QTest.mouseRelease(plot.viewport(), Qt.MouseButton.LeftButton, pos=plot.pixel(0, 15).toPoint())
    press(square, "Ctrl+Z")
    assert square.document.shown.plan == TWO_ROUTES
    drag(plot, spot(square, 3), (20, 28), (40, 15))
    assert square.document.shown.plan.routes == ((1, 3, 2),) and "1 violation" in status(square)


def test_a_key_reverses_the_selected_customers_route(square):
    plot = view(square)
    plot.setFocus()
    click(plot, spot(square, 1))
    press(square, "T")
    assert square.document.shown.plan.routes == ((2, 1), (3,))


def test_a_coefficient_reprices_the_routes_and_a_small_capacity_is_refused(square, qtbot):
    panel = square.parameters
    qtbot.waitUntil(lambda: "Load cost" in panel.editors)
    enter(panel.editors["Load cost"], "0")
    assert status(square).startswith("Cost 470 ")
    enter(panel.editors["Capacity"], "17")
    assert "customer 1: the demand of 18 is above the capacity of 17" in panel.error.text()
    assert square.document.state.instance.capacity == 25


def test_one_action_compares_the_shortest_routes_with_load_aware_ones(window, qtbot):
    window.files.show(opening.example("Routing with a loading cost"))
    instance, dialog = window.document.state.instance, window.study(ADAPTER.studies[0])
    qtbot.waitUntil(lambda: not dialog.worker.busy, timeout=180_000)
    shortest, aware = (
        [float(cell.replace(",", "")) for cell in row.cells[1:7]] for row in dialog.findings
    )
    assert shortest[1] < aware[1] and aware[5] < shortest[5]
    dialog.table.selectRow(0)
    QTest.mouseClick(dialog.adopt, Qt.MouseButton.LeftButton)
    assert float(check(instance, window.document.state.plan).objective) == pytest.approx(
        shortest[5], abs=0.01
    )
    dialog.reject()


def test_a_laid_out_map_says_so_and_takes_no_new_customer():
    state = State(replace(random_instance(1, 4), laid_out=True), "vrplc")
    assert "laid out from the distance matrix" in ADAPTER.charts[0].scene(Shown(state)).note
    with pytest.raises(InputError, match="matrix"):
        ADAPTER.add_site(state, "1", "2")


def test_copied_customers_paste_as_they_were():
    pasted = ADAPTER.paste(State(SQUARE, "vrplc"), ADAPTER.copy(SQUARE, [3, 1]))
    assert pasted.instance.sites[4:] == (SQUARE.sites[3], SQUARE.sites[1])
    assert ADAPTER.paste(State(SQUARE, "vrplc"), "3\t4\t5").instance.sites[4] == Site(3, 4, 5)


@pytest.mark.parametrize("seed", range(8))
def test_every_offer_keeps_each_customer_at_most_once_and_every_view_draws(seed, qapp):
    instance = random_instance(seed, 5) if seed else ADAPTER.blank()
    plan = (None, Plan(((1, 2), (4, 3))), Plan(((5, 4, 3, 2, 1),)))[seed % 3]
    for selection in ({0}, {2}, {5}, {1, 3, 5}) if seed else ({0},):
        shown = Shown(State(instance, "vrplc", plan), frozenset(selection), {"routes": "Selected"})
        for offer in (*ADAPTER.offers(shown), *ADAPTER.inspect(shown, max(selection)).offers):
            served = (offer.result().plan or Plan()).served
            assert len(served) == len(set(served)) and set(served) <= set(instance.customers)
    for chart in ADAPTER.charts:
        assert figures.render_image(chart.scene(shown), (300, 200)).width() == 300


def test_the_limit_on_a_route_is_a_field_and_a_plan_that_ignores_it_is_shown_so(window, tmp_path):
    document = window.document
    document.load(opening_state(replace(PAIR, route_duration=500)))
    window.parameters._refresher.flush()
    enter(window.parameters.editors["Longest route"], "129")
    assert document.state.instance == PAIR

    found = Search(Request(Task(document.state.instance, "vrplc"), "savings")).run()
    assert document.show_solution(found, document.state.instance)
    assert [violation.rule for violation in document.shown.report.violations] == ["route-duration"]

    solution_file.write(found, tmp_path / "plan.json", PAIR)
    loaded, warnings = opening.with_solution(opening_state(PAIR), tmp_path / "plan.json")
    assert (loaded.instance, loaded.plan, warnings) == (PAIR, found.plan, [found.note])
