"""The dialogs that generate one instance or a batch, driven with real events."""

import threading

import pytest
import shapely
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from travis.formats.catalogue import read
from travis.generator.catalogue import GENERATORS, generate
from travis.generator.record import recorded
from travis.gui import theme
from travis.gui.dialogs import generate as generate_dialog
from travis.gui.dialogs.batch import BatchDialog
from travis.gui.dialogs.generate import GenerateDialog, ask_generate
from travis.gui.dialogs.regions import region_layers, with_outline
from travis.gui.forms import OptionsForm

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 30_000


def settled(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.busy, timeout=PATIENCE)
    return dialog


def opened(qtbot, dialog):
    qtbot.addWidget(dialog)
    dialog.show()
    return settled(qtbot, dialog)


def enter(qtbot, editor, text):
    editor.selectAll()
    qtbot.keyClick(editor, Qt.Key.Key_Backspace)
    qtbot.keyClicks(editor, text)


def confirmed(qtbot, dialog):
    qtbot.mouseClick(dialog.confirm, LEFT)
    return settled(qtbot, dialog).instance


def draw(qtbot, dialog, corners):
    plot = dialog.map.plot
    first, *rest = (plot.pixel(*corner).toPoint() for corner in corners)
    qtbot.mousePress(plot.viewport(), LEFT, pos=first)
    for point in rest:
        qtbot.mouseMove(plot.viewport(), point)
    qtbot.mouseRelease(plot.viewport(), LEFT, pos=rest[-1])
    settled(qtbot, dialog)


def previewed(dialog):
    """Where the preview draws each customer."""
    layers = [layer for layer in dialog.map.plot.picture.layers if layer.anchors]
    spots = {
        site: (x, y) for it in layers for site, x, y in zip(it.owners, *it.box[:2], strict=True)
    }
    return [spots[site] for site in sorted(spots) if site]


def test_the_preview_follows_the_fields_and_is_what_is_generated(qtbot):
    dialog = opened(qtbot, GenerateDialog())
    before = dialog.map.plot.grab().toImage()
    assert len(previewed(dialog)) == 50
    enter(qtbot, dialog.form.editors["n"], "12")
    enter(qtbot, dialog.form.editors["rwtw"], "0,3")
    qtbot.mouseClick(dialog.reseed, LEFT)
    shown = previewed(settled(qtbot, dialog))
    assert dialog.map.plot.grab().toImage() != before and "RWTW" in dialog.facts.text()
    instance = confirmed(qtbot, dialog)
    assert instance == generate("perishable", {"n": 12, "rwtw": 0.3, "seed": 1})
    assert shown == [(site.x, site.y) for site in instance.sites[1:]] and not dialog.isVisible()


def test_the_spacing_reaches_the_instance_and_the_batch(qtbot, tmp_path):
    dialog = opened(qtbot, GenerateDialog())
    enter(qtbot, dialog.form.editors["spacing"], "0.45")
    assert confirmed(qtbot, settled(qtbot, dialog)) == generate("perishable", {"spacing": 0.45})
    _parent, batch = batch_dialog(qtbot, tmp_path)
    enter(qtbot, batch.editors["spacing"], "0.45 1")
    qtbot.mouseClick(settled(qtbot, batch).write, LEFT)
    settled(qtbot, batch)
    assert sorted("spacing0.45" in path.name for path in tmp_path.iterdir()) == [False, True]


@pytest.mark.parametrize("problem", GENERATORS)
def test_every_problem_is_generated_and_keeps_its_own_fields(qtbot, problem):
    dialog = opened(qtbot, GenerateDialog())
    for index, count in ((0, "7"), (1, "8"), (2, "9")):
        dialog.problems.setCurrentIndex(index)
        enter(qtbot, dialog.form.editors["n"], count)
    dialog.problems.setCurrentIndex(index := list(GENERATORS).index(problem))
    assert len(previewed(settled(qtbot, dialog))) == 7 + index and dialog.form.isVisible()
    assert dialog.tabs.count() == (2 if problem == "perishable" else 1)
    instance = confirmed(qtbot, dialog)
    assert instance == generate(problem, {"n": 7 + index})
    assert confirmed(qtbot, opened(qtbot, GenerateDialog(like=instance))) == instance


def test_only_the_chosen_problem_has_its_fields_on_show(qtbot):
    dialog = GenerateDialog()
    dialog.problems.setCurrentIndex(2)
    assert [
        form for form in opened(qtbot, dialog).findChildren(OptionsForm) if form.isVisible()
    ] == [dialog.form]


def test_an_impossible_entry_is_refused_in_place(qtbot):
    dialog = opened(qtbot, GenerateDialog())
    enter(qtbot, dialog.form.editors["dv"], "0.7")
    assert confirmed(qtbot, dialog) is None and dialog.isVisible()
    assert dialog.form.error.isVisible() and "DV must be at most 1/√3" in dialog.form.error.text()
    enter(qtbot, dialog.form.editors["dv"], "0.5")
    enter(qtbot, dialog.form.editors["fill"], "<b>west")
    assert confirmed(qtbot, dialog) is None and not dialog.form.error.isVisible()
    assert (
        "must be WKT" in dialog.error.text()
        and dialog.error.textFormat() == Qt.TextFormat.PlainText
    )
    qtbot.mouseClick(dialog.clear, LEFT)
    assert confirmed(qtbot, dialog) == generate("perishable", {"dv": 0.5})


def test_regions_are_drawn_on_the_map(qtbot):
    dialog = opened(qtbot, GenerateDialog())
    qtbot.mouseClick(dialog.tools["fill"], LEFT)
    draw(qtbot, dialog, [(5, 5), (45, 5), (45, 45), (5, 45)])
    draw(qtbot, dialog, [(60, 60), (95, 60), (95, 95), (60, 95)])
    qtbot.mouseClick(dialog.tools["avoid"], LEFT)
    draw(qtbot, dialog, [(5, 5), (45, 5), (45, 25), (5, 25)])
    plot = dialog.map.plot
    picture, paper = plot.grab().toImage(), theme.colour("paper")
    shaded = picture.pixelColor(plot.pixel(13, 13).toPoint())
    assert shaded.isValid() and shaded != paper
    assert picture.pixelColor(plot.pixel(83, 13).toPoint()) == paper
    instance = confirmed(qtbot, dialog)
    west = [site for site in instance.sites[1:] if 4 < site.x < 46 and 24 < site.y < 46]
    east = [site for site in instance.sites[1:] if 59 < site.x < 96 and 59 < site.y < 96]
    assert west and east and len(west) + len(east) == 50
    assert generate("perishable", recorded(instance.generated)) == instance


def test_an_outline_may_cross_itself_or_enclose_nothing():
    assert with_outline("", [], "fill") == with_outline("", [(0, 0), (1, 1), (2, 2)], "fill") == ""
    assert with_outline("", [(1, 1)] * 3, "fill") == ""
    bow = with_outline("", [(0, 0), (10, 10), (10, 0), (0, 10)], "fill")
    assert shapely.from_wkt(bow).area == 50 and len(region_layers({"fill": bow, "avoid": ""})) == 2


def test_a_large_instance_is_previewed_in_part_and_generated_in_full(qtbot):
    dialog = opened(qtbot, GenerateDialog())
    enter(qtbot, dialog.form.editors["n"], "2500")
    assert (
        len(previewed(settled(qtbot, dialog))) == 2000 and "instead of 2,500" in dialog.facts.text()
    )
    assert confirmed(qtbot, dialog).n == 2500


def test_an_edit_while_generating_drops_the_old_result(qtbot, monkeypatch):
    dialog, release = opened(qtbot, GenerateDialog()), threading.Event()
    monkeypatch.setattr(
        generate_dialog, "generate", lambda *given: release.wait(20) and generate(*given)
    )
    qtbot.mouseClick(dialog.confirm, LEFT)
    assert not dialog.confirm.isEnabled()
    enter(qtbot, dialog.form.editors["n"], "3")
    release.set()
    assert settled(qtbot, dialog).instance is None and dialog.isVisible()
    assert confirmed(qtbot, dialog).n == 3


@pytest.mark.parametrize(("key", "made"), [(Qt.Key.Key_Return, True), (Qt.Key.Key_Escape, False)])
def test_asking_returns_the_instance_or_none(qtbot, key, made):
    QTimer.singleShot(0, lambda: qtbot.keyClick(QApplication.activeModalWidget(), key))
    assert ask_generate(None) == (generate("perishable", {}) if made else None)


def batch_dialog(qtbot, folder):
    dialog = opened(qtbot, GenerateDialog())
    enter(qtbot, dialog.form.editors["capacity"], "200 300")
    qtbot.mouseClick(dialog.batch, LEFT)
    batch = dialog.findChild(BatchDialog)
    batch.folder.setText(str(folder))
    return dialog, batch


def test_a_batch_writes_every_combination_and_keeps_what_is_there(qtbot, tmp_path):
    _parent, batch = batch_dialog(qtbot, folder := tmp_path / "new" / "set")
    enter(qtbot, batch.editors["n"], "3, 4")
    enter(qtbot, batch.editors["rwtw"], "0,05 0.15")
    qtbot.keyClick(batch.count, Qt.Key.Key_Up)
    assert settled(qtbot, batch).status.text().startswith("8 instances")
    qtbot.mouseClick(batch.write, LEFT)
    assert (
        settled(qtbot, batch).status.text() == "Wrote 8 of 8." and len(list(folder.iterdir())) == 8
    )
    path = folder / "n4-rwtw0.05-capacity200_300-seed1.txt"
    assert (
        read(path).instance.sites == generate("perishable", {"n": 4, "rwtw": 0.05, "seed": 1}).sites
    )
    assert read(path).instance.capacities == (200, 300)
    path.write_text("my edits")
    (folder / "n3-capacity200_300-seed0.txt").unlink()
    qtbot.mouseClick(batch.write, LEFT)
    assert settled(qtbot, batch).status.text() == "Wrote 1 of 8. Already there, and kept: 7."
    assert path.read_text() == "my edits"


def test_a_batch_names_a_bad_value_or_folder(qtbot, tmp_path):
    (tmp_path / "file").touch()
    _parent, batch = batch_dialog(qtbot, tmp_path / "file")
    qtbot.mouseClick(batch.write, LEFT)
    assert "cannot be used" in settled(qtbot, batch).error.text() and batch.write.text() == "Write"
    batch.folder.setText(str(tmp_path / "set"))
    enter(qtbot, batch.editors["dv"], "0.1 0.9")
    qtbot.mouseClick(batch.write, LEFT)
    assert "not 0.9" in settled(qtbot, batch).error.text() and not (tmp_path / "set").exists()


def test_a_batch_can_be_stopped(qtbot, tmp_path):
    _parent, batch = batch_dialog(qtbot, tmp_path)
    batch.count.setValue(2000)
    qtbot.mouseClick(batch.write, LEFT)
    qtbot.waitUntil(lambda: batch.status.text().startswith("Wrote"), timeout=PATIENCE)
    qtbot.mouseClick(batch.write, LEFT)
    assert settled(qtbot, batch).status.text().startswith("Stopped") and batch.folder.isEnabled()
    assert 0 < len(list(tmp_path.iterdir())) < 2000
