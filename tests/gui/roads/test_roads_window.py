"""Choosing roads, editing on them and attaching them again, in the window."""

import json
import socket
import threading
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from tests.gui.hands import LEFT, drag, enter, painted, pixels, press, settle, spot, view
from tests.gui.roads.blocks import TABLE, Blocks, corner, planned, unmeasured
from tests.roads import towns
from travis.core.errors import InputError
from travis.formats import catalogue
from travis.gui.background import Worker
from travis.gui.dialogs.generate import GenerateDialog
from travis.gui.dialogs.import_table import ImportDialog
from travis.gui.document import opening
from travis.gui.document.document import opening_state
from travis.gui.document.opening import Opened
from travis.gui.roads import export, extracts, source
from travis.gui.scene import Paths, Streets
from travis.roads.network import Network


@pytest.fixture
def extract(tmp_path, monkeypatch):
    """The file of `Blocks`. Reading any other fails, and reading "slow" lasts until Cancel."""

    def read(name, watch):
        path = Path(name)
        assert threading.current_thread() is not threading.main_thread()
        while path.name == "slow":
            watch.reached(0.4, "Reading the ways")
            threading.Event().wait(0.005)
        if path.name != Blocks.name:
            raise InputError(f"{path.name}: it is damaged")
        return Blocks()

    monkeypatch.setattr(Network, "read", read)
    (tmp_path / Blocks.name).touch()
    return tmp_path / Blocks.name


def rest(qtbot, window):
    def is_idle():
        settle()
        return not any(worker.busy for worker in window.findChildren(Worker))

    qtbot.waitUntil(is_idle)


def load(window, state, router=None):
    if router:
        source.leave(source.mapped(state.instance, router))
    window.document.load(state)
    settle()
    return view(window)


def has(plot, kind):
    return any(isinstance(layer, kind) for layer in plot.picture.layers)


def test_roads_are_chosen_after_a_failure_and_a_cancel_and_undone_in_one_step(
    qtbot, window, extract, tmp_path, monkeypatch
):
    document = window.document
    state = planned().edited(instance=unmeasured())
    plot = load(window, state)

    def chosen(name):
        window.menus.named["Roads and traffic"].trigger()
        dialog = QApplication.activeModalWidget()
        dialog.form.traffic.setText("1.5")
        enter(dialog.form.extract, str(name))
        return dialog

    dialog = chosen("broken.osm.pbf")
    qtbot.waitUntil(dialog.error.isVisible)
    assert "damaged" in dialog.error.text()
    enter(dialog.form.extract, "slow")
    qtbot.waitUntil(lambda: dialog.progress.bar.value() == 400)
    qtbot.mouseClick(dialog.buttons.button(QDialogButtonBox.StandardButton.Cancel), LEFT)
    rest(qtbot, window)
    assert document.state is state

    chosen(extract)
    rest(qtbot, window)
    assert float(document.state.instance.travel(0, 1)) == pytest.approx(1.5 * 11.12)
    assert document.state.plan.tours == state.plan.tours
    assert has(plot, Streets)
    assert painted(plot, "series0", corner(document.state, 0, 1), tolerance=90)

    output = tmp_path / "plan.geojson"
    monkeypatch.setattr(export, "ask_save", lambda *_: (output, "GeoJSON"))
    window.menus.named["Export the plan as GeoJSON"].trigger()
    rest(qtbot, window)
    assert json.loads(output.read_text())["features"][0]["properties"]["follows_roads"]

    document.history.undo()
    settle()
    assert (document.state, document.history.count()) == (state, 1)
    assert not has(plot, Streets)


def test_dragged_and_added_customers_are_measured_at_once_and_strays_are_named(qtbot, window):
    document = window.document
    plot = load(window, planned("loading"), Blocks())
    drag(plot, spot(window, 1), (3, 1), (2, 3), release=False)
    x, y = spot(window, 1)
    assert not document.state.instance.geometry.estimated
    assert float(document.state.instance.distance(0, 1)) == pytest.approx(x + y, abs=0.01)
    qtbot.mouseRelease(plot.viewport(), LEFT)
    press(window, "Ins")
    assert (document.state.instance.n, document.state.instance.geometry.estimated) == (4, ())

    document.apply("Move", document.adapter.set_cells(document.state, {(2, "x"): "30"}))
    rest(qtbot, window)
    assert "(<b>Bo</b>) lies outside" in window.roads().banner.label.text()
    assert "off the roads" in [layer.legend for layer in plot.picture.legend]


def test_a_pan_that_moves_the_pixels_ends_in_the_picture_of_a_fresh_painting(qtbot, window):
    plot = load(window, planned(), Blocks())
    window.workspace.map.switch.change(labels=False)
    plot.zoom(1.5)
    plot.tool = "pan"
    drag(plot, (0, 0), (1, 1), (2, -1), (-3, -2), release=False)
    moved = pixels(plot.grab().toImage())
    plot.show_scene(plot.picture)
    fresh = pixels(plot.grab().toImage())
    assert plot.frame().view.x0 > 2 + plot.picture.bounds.x0
    assert (abs(moved - fresh).max(axis=2) > 40).sum() < 20


def test_a_server_is_asked_off_the_windows_thread_and_may_fail(qtbot, window):
    document = window.document
    server = Blocks(streets=False)
    plot = load(window, planned(), server)
    drag(plot, spot(window, 1), (3, 1), (2, 3))
    rest(qtbot, window)
    assert not document.state.instance.geometry.estimated
    assert document.history.count() == 1
    assert painted(plot, "series0", corner(document.state, 0, 1), tolerance=90)

    server.down = True
    drag(plot, spot(window, 1), (3, 1), (4, 4))
    rest(qtbot, window)
    assert document.state.instance.geometry.estimated == (1,)
    assert "stay estimates: the server is down" in window.roads().banner.label.text()
    assert threading.main_thread() not in server.threads


def test_a_reopened_file_contacts_nobody_and_one_click_attaches_its_extract(
    qtbot, window, extract, tmp_path, monkeypatch
):
    contacted = []
    monkeypatch.setattr(socket.socket, "connect", contacted.append)
    document = window.document
    load(window, planned(), Blocks(streets=False))
    window.files.save_to(tmp_path / "day.txt")
    window.files.may_replace = lambda: True
    window.files.show(opening.instance(tmp_path / "day.txt"))
    plot = view(window)
    stored = document.state.instance.travel(0, 2)
    drag(plot, spot(window, 1), (3, 1), (2, 3))
    banner = window.roads().banner
    assert "1 marked site" in banner.label.text()
    assert painted(plot, "warning", spot(window, 1), reach=14, tolerance=90)
    assert not has(plot, Streets) and not has(plot, Paths)

    qtbot.mouseClick(banner.buttons["Attach the extract"], LEFT)
    rest(qtbot, window)
    assert has(plot, Streets)
    assert not document.state.instance.geometry.estimated
    assert document.state.instance.travel(0, 2) == stored
    assert not contacted

    window.files.show(Opened(opening_state(unmeasured()), "Tuesday"))
    assert "This one has none" in banner.label.text()


def test_an_import_measures_its_roads_when_it_is_opened(qtbot, extract, tmp_path, monkeypatch):
    windowless = "\n".join(line.rsplit(",", 2)[0] for line in TABLE.splitlines())
    (path := tmp_path / "orders.csv").write_text(windowless, encoding="utf-8")
    qtbot.addWidget(dialog := ImportDialog(None, path))
    dialog.show()
    qtbot.waitUntil(dialog.open_button.isEnabled)
    monkeypatch.setattr(extracts, "ask_extract", lambda _: extract)
    qtbot.mouseClick(dialog.roads.form.browse, LEFT)
    qtbot.mouseClick(dialog.open_button, LEFT)
    qtbot.waitUntil(dialog.isHidden)
    assert float(dialog.reading.instance.geometry.kilometres(0, 1)) == pytest.approx(6.672)
    monkeypatch.setattr(Network, "read", lambda *_: Blocks())
    flags = replace(dialog.reading.options, roads=str(extract))
    assert dialog.reading.instance == catalogue.read(path, flags).instance
    assert dialog.reading.options.roads is None
    assert source.left_for(dialog.reading.instance).road_map.streets
    assert extracts.chosen_before() == [extract]


def test_the_generate_dialog_offers_a_town(qtbot, tmp_path, monkeypatch):
    network = towns.grid(4).network(tmp_path)
    monkeypatch.setattr(Network, "read", lambda *_: network)
    monkeypatch.setattr(extracts, "ask_extract", lambda _: tmp_path / network.name)
    qtbot.addWidget(dialog := GenerateDialog())
    dialog.form.set_values({"n": 5})
    dialog.show()
    qtbot.keyClick(dialog.town.towns, Qt.Key.Key_Down)
    qtbot.waitUntil(lambda: has(dialog.map.plot, Streets))
    assert dialog.town.towns.currentText() == "On the streets of town.osm.pbf"
    qtbot.mouseClick(dialog.confirm, LEFT)
    qtbot.waitUntil(dialog.isHidden)
    assert dialog.instance.geometry.roads.source == network.name
    assert source.left_for(dialog.instance).road_map.router is network
