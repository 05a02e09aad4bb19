"""Saving replaces nothing unasked, names files rightly, and keeps what a solution knows."""

import os
import re
from dataclasses import replace

import pytest
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest

import travis
from tests.gui.document.test_lost_work import LONG, rest
from tests.gui.hands import LEFT, enter, press, settle
from tests.gui.questions import CANCEL, REPLACE, SAVE, answering, offered_name
from tests.support import EXAMPLE_1, ROOT
from travis.cli.inputs import require_writable
from travis.gui.debugger.animation.dialog import AnimationDialog
from travis.gui.document import opening, recovery
from travis.gui.document.document import opening_state
from travis.gui.document.state import Shown
from travis.gui.experiments import ExperimentWindow
from travis.gui.panels.verdict import verdict
from travis.gui.shell import commands
from travis.gui.shell.file_dialogs import stem_of
from travis.problems.loading.instance import Costs
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.solvers.protocol import Pins

DATED = "orders 24.12.2026"


def open_file(window, qtbot, path):
    window.files.open(path)
    rest(qtbot, window)


def refocus(window, qtbot):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    window.workspace.map.plot.setFocus()


@pytest.fixture
def edited(window, qtbot, tmp_path):
    """The file of a document whose lifespan is now 77."""
    travis.write(EXAMPLE_1, path := tmp_path / "work.txt")
    open_file(window, qtbot, path)
    enter(window.parameters.editors["Lifespan"], "77")
    return path


def test_a_read_only_file_is_saved_under_another_name(window, edited, tmp_path):
    edited.chmod(0o444)
    with answering(SAVE, tmp_path / "copy") as asked:
        press(window, "Ctrl+S")
    assert asked[0] == "work.txt is read-only. Save under another name?"
    assert travis.read(edited) == EXAMPLE_1
    assert travis.read(tmp_path / "copy.txt").lifespan == 77


def test_nothing_else_replaces_a_read_only_file(tmp_path):
    (path := tmp_path / "mine.txt").write_text("mine")
    path.chmod(0o444)
    for write in (lambda: travis.write(EXAMPLE_1, path), lambda: require_writable(str(path))):
        with pytest.raises(
            travis.InputError, match=r"mine\.txt: cannot be written: it is read-only"
        ):
            write()
    assert path.read_text() == "mine"


def test_a_change_on_disk_is_asked_about_even_with_the_same_size_and_date(window, edited):
    old = edited.stat()
    edited.write_text(theirs := edited.read_text().replace("n 5", "N 5"))
    os.utime(edited, ns=(old.st_atime_ns, old.st_mtime_ns))
    with answering(CANCEL) as asked:
        assert not window.files.save()
    assert "work.txt has changed on disk" in asked[0]
    assert edited.read_text() == theirs and window.document.modified
    with answering(REPLACE):
        assert window.files.save()
    assert travis.read(edited).lifespan == 77


def test_our_own_saves_and_a_touch_raise_no_question(window, edited):
    edited.touch()
    with answering():
        assert window.files.save() and window.files.save()
        edited.unlink()
        assert window.files.save()


@pytest.mark.parametrize("changed", [False, True])
def test_a_recovered_document_knows_whether_its_file_changed(window, qtbot, edited, changed):
    qtbot.waitUntil(window.recovery.path.exists, timeout=LONG)
    copy = recovery.read(window.recovery.path)
    if changed:
        edited.write_text("theirs")
    window.document.load(copy.state, copy.path, copy.title, True, copy.fingerprint)
    with answering(*[CANCEL] * changed):
        assert window.files.save() != changed


def test_an_experiment_plan_is_guarded_too(qtbot, tmp_path):
    qtbot.addWidget(window := ExperimentWindow())
    with answering(tmp_path / DATED):
        assert window.save_plan()
    (path := tmp_path / f"{DATED}.toml").write_text("# theirs")
    window.editor.text.appendPlainText("# mine")
    window.shutdown()
    qtbot.addWidget(later := ExperimentWindow())
    for editor in (window, later):
        with answering(CANCEL) as asked:
            assert not editor.save_plan()
        assert "changed on disk" in asked[0]
    later.shutdown()
    assert path.read_text() == "# theirs"


def test_the_file_that_an_added_ending_names_is_asked_about(window, tmp_path):
    (path := tmp_path / f"{DATED}.csv").write_text("mine")
    with answering(tmp_path / DATED, CANCEL) as asked:
        window.files.export_plan()
    assert asked[1] == f"{DATED}.csv already exists. Replace it?"
    assert path.read_text() == "mine"


@pytest.mark.parametrize(
    ("command", "kind", "name", "start"),
    [
        ("Save", 0, ".txt", rb"(.*\n)?n 5\n"),
        ("Export the instance", 5, ".xlsx", b"PK"),
        ("Save the solution", 0, "-solution.json", b"{"),
        ("Export the plan as a table", 0, "-plan.csv", b"tour"),
        ("Export the plan as a table", 1, "-plan.xlsx", b"PK"),
        ("Export the MIP", 1, "-fixed.mps", rb".*\nROWS"),
        ("Save the run", 0, "-deletion.travisrun", b"\x1f\x8b"),
        ("Export the run as an animation", 0, "-deletion.gif", b"GIF"),
    ],
)
def test_a_date_in_the_name_is_no_ending(window, qtbot, tmp_path, command, kind, name, start):
    window.document.load(opening_state(EXAMPLE_1, "fixed"), title=f"{DATED}.xlsx")
    window.debugger.choose("deletion")
    press(window, "F5")
    rest(qtbot, window)
    entries = {
        entry.text().replace("&", "").rstrip("…"): entry for entry in window.findChildren(QAction)
    }
    entries |= {"Save": window.menus.named["Save"]}
    with answering(offered_name(tmp_path, kind)):
        entries[command].trigger()
        for dialog in window.findChildren(AnimationDialog):
            dialog.accept()
    qtbot.waitUntil(lambda: not window.debugger.busy, timeout=LONG)
    (written,) = tmp_path.iterdir()
    assert written.name == DATED + name
    content = written.read_bytes().removeprefix(b"\xef\xbb\xbf")
    assert re.match(start, content, re.DOTALL | re.IGNORECASE)


@pytest.mark.parametrize(
    ("title", "stem"),
    [
        (f"{DATED}.XLSX", DATED),
        (f"{DATED}-auto", f"{DATED}-auto"),
        ("St.Gallen 1/2", "St.Gallen 1-2"),
    ],
)
def test_only_a_known_ending_leaves_the_title(title, stem):
    assert stem_of(title) == stem


def test_options_stays_in_its_menu_on_macos(window):
    assert window.debugger.panel.options.menuRole() == QAction.MenuRole.NoRole
    assert window.menus.named["Quit"].menuRole() == QAction.MenuRole.QuitRole
    assert window.menus.named["About Travis"].menuRole() == QAction.MenuRole.AboutRole


def test_a_solution_keeps_its_pins(window, qtbot, tmp_path):
    document = window.document
    pins = Pins(frozenset({3}), document.state.plan.tours[:1])
    document.apply("Pin", document.state.edited(pins=pins))
    with answering(tmp_path / "plan"):
        window.files.save_solution()
    with answering():
        window.files.show(opening.example(opening.START))
    open_file(window, qtbot, tmp_path / "plan.json")
    assert document.state.pins == pins
    assert not document.plan_unsaved and window.banner.isHidden()


def test_a_solution_follows_its_customers_after_one_is_deleted(window, qtbot, tmp_path):
    document = window.document
    with answering(tmp_path / "plan"):
        window.files.save_solution()
    document.select({min(document.state.plan.served)})
    commands.delete(document)
    tours = document.state.plan.tours
    document.apply("Clear", document.state.edited(plan=travis.Plan()))
    open_file(window, qtbot, tmp_path / "plan.json")
    assert document.state.plan.tours == tours
    assert "Warning: The solution was made for other customers" in window.banner.label.text()


@pytest.mark.parametrize("knows_its_customers", [True, False])
def test_a_solution_for_strangers_is_loaded_with_a_warning(
    window, qtbot, tmp_path, knows_its_customers
):
    solution = opening.solution_of(window.document.shown)
    travis.write(
        solution if knows_its_customers else replace(solution, customers=()), tmp_path / "plan.json"
    )
    window.document.load(opening_state(EXAMPLE_1))
    with answering():
        open_file(window, qtbot, tmp_path / "plan.json")
    assert set(window.document.state.plan.served) == set(solution.plan.served) & set(
        EXAMPLE_1.customers
    )
    assert "were left out" in window.banner.label.text()


def test_a_released_run_with_an_unlimited_fleet_opens(window, qtbot):
    with answering():
        open_file(window, qtbot, ROOT / "tests/stored/1.0/unlimited-fleet.travisrun")
    run = window.debugger.driver.playhead.run
    assert run.task.instance is window.document.state.instance
    assert run.task.instance.vehicles is None
    press(window, "Ctrl+F10")
    rest(qtbot, window)
    assert window.document.shown.report.feasible
    assert window.document.shown.report.objective == pytest.approx(run.trace.solution.objective)


def test_a_proof_is_said_to_hold_under_the_pins_until_they_change(window, qtbot):
    sites = (Site(0, 0, 0, 0, 0), Site(1, 10, 10, 10, 0), Site(100, 10, 10, -10, 0))
    window.document.load(opening_state(Instance(sites), "fixed"))
    card = window.debugger.bar.card
    for headline, words in [
        ("Proven optimal under the pins: 1", "Optimal under the pins: proved by auto"),
        ("Proven optimal: 100", "Optimal: proved by auto"),
    ]:
        window.document.select({1})
        settle()
        press(window, "P")
        assert "Optimal" not in window.result.text()
        assert "optimal" not in card.headline.text()
        press(window, "F5")
        rest(qtbot, window)
        assert card.headline.text() == headline
        assert words in window.result.text()


def test_a_bound_is_said_to_hold_under_the_pins(window):
    state = window.document.state
    pins = Pins(frozenset(state.plan.served[:1]))
    shown = Shown(
        replace(state, pins=pins, solution=replace(state.solution, bound=1000, pins=pins))
    )
    assert "the bound 1,000 under the pins" in verdict(shown, 1348).text
    assert "under the pins" not in verdict(shown, 999).text


CVRP = """NAME : plain
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8
DEMAND_SECTION
1 0
2 4
3 5
DEPOT_SECTION
1
-1
"""


def test_a_plain_cvrp_is_offered_its_plain_costs(window, qtbot, tmp_path):
    (path := tmp_path / "plain.vrp").write_text(CVRP)
    open_file(window, qtbot, path)
    document = window.document
    assert window.advice.isVisible() and "loading costs" in window.advice.label.text()
    enter(window.parameters.editors["Capacity"], "12")
    QTest.mouseClick(window.advice.buttons["Use the plain costs"], LEFT)
    assert (document.state.instance.costs, document.state.instance.capacity) == (Costs(1, 0, 0), 12)
    assert window.advice.isHidden()
    document.history.undo()
    assert (document.state.instance.costs, document.state.instance.capacity) == (Costs(), 12)


def test_a_file_with_its_own_costs_gets_no_advice(window, qtbot, tmp_path):
    (path := tmp_path / "own.vrp").write_text(CVRP.replace("CAPACITY", "LOAD_COST : 3\nCAPACITY"))
    open_file(window, qtbot, path)
    assert window.document.state.instance.costs.load == 3 and window.advice.isHidden()


def test_the_travel_time_is_told_from_its_weighted_cost(window, qtbot):
    instance = Instance((Site(0, 0, 0, 0, 0), Site(50, 0, 99, 3, 4)), weights=Weights(travel=2))
    window.document.load(
        replace(opening_state(instance), plan=travis.Plan((travis.Tour(1, (1,)),)))
    )
    qtbot.waitUntil(lambda: window.parameters.facts["Travel charge"].text() == "20")
    assert "Travel time 10" in window.result.text()
