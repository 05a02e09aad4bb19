"""The export dialog: its preview, its memory, its files and the clipboard."""

import re

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.hands import LEFT, pixels, press, view
from tests.gui.questions import answering, offered_name
from travis.gui import theme
from travis.gui.dialogs.export_figure import ExportDialog, export_figure
from travis.gui.figure_style import FigureStyle
from travis.gui.scene import Marks, Scene
from travis.gui.shell import settings

LONG = 30_000


@pytest.fixture
def drawn(qtbot):
    def preview(dialog):
        qtbot.waitUntil(lambda: not dialog.busy, timeout=LONG)
        return None if dialog.preview.image.isNull() else pixels(dialog.preview.image)

    return preview


def opened(window):
    window.menus.figures.actions()[0].trigger()
    return next(dialog for dialog in window.findChildren(ExportDialog) if dialog.isVisible())


def type_in(dialog, name, text):
    editor = dialog.form.numbers.editors[name]
    editor.selectAll()
    QTest.keyClicks(editor, text)


def count(picture, colour):
    return (picture == theme.shade(colour, "light").getRgb()[:3]).all(axis=2).sum()


def test_the_preview_follows_the_choices_which_are_remembered(window, drawn):
    window.document.select({12})
    dialog = opened(window)
    assert count(drawn(dialog), "selected") == 0
    dialog.form.selection.click()
    assert count(drawn(dialog), "selected") > 10
    dialog.form.ticks["grey"].click()
    type_in(dialog, "width_mm", "140")
    type_in(dialog, "height_mm", "70")
    picture = drawn(dialog)
    assert picture.std() > 10
    assert (picture == picture[..., :1]).all()
    assert picture.shape[1] / picture.shape[0] == pytest.approx(2, abs=0.02)
    dialog.close()
    again = opened(window)
    assert again.form.chosen_style() == FigureStyle(140, 70, grey=True)
    assert again.form.chosen_subject().selection == {12}
    again.close()


def test_it_starts_from_the_view_and_saves_under_the_name_of_the_document(
    window, qtbot, drawn, tmp_path
):
    window.document.title = "orders 12.03.2026.xlsx"
    window.workspace.map.switch.change(vehicle=2)
    view(window).zoom(2)
    dialog = opened(window)
    subject = dialog.form.chosen_subject()
    assert (subject.switches.vehicle, subject.part) == (2, view(window).frame().view)
    drawn(dialog)
    with qtbot.waitSignal(dialog.accepted, timeout=LONG):  # noqa: SIM117
        with answering(offered_name(tmp_path, 1)):
            dialog.save_button.click()
    (written,) = tmp_path.iterdir()
    assert written.name == "orders 12.03.2026-map.svg"
    assert re.search('<svg width="90mm"', written.read_text(encoding="utf-8"))


def test_any_scene_can_be_exported_and_a_bad_size_says_why(window, drawn):
    settings.store().setValue("figure/style", '{"width_mm": "wide"}')
    dialog = export_figure(window, Scene([Marks([0, 1], [0, 1], 30, colour="ess")]), "Sweep")
    assert count(drawn(dialog), "ess") > 100
    type_in(dialog, "font_size", "90")
    assert drawn(dialog) is None
    assert "no room" in dialog.error.text()
    type_in(dialog, "width_mm", "x")
    QTest.mouseClick(dialog.save_button, LEFT)
    assert "Width (mm)" in dialog.form.numbers.error.text()
    dialog.close()


def test_a_key_copies_the_figure_as_pixels_and_as_vectors(window, qtbot):
    clipboard = QApplication.clipboard()
    with qtbot.waitSignal(clipboard.dataChanged, timeout=LONG):
        press(window, "Ctrl+Shift+C")
    assert clipboard.image().width() == round(90 / 25.4 * 600)
    assert b">plant<" in clipboard.mimeData().data("image/svg+xml").data()
    assert clipboard.mimeData().data("application/pdf").data().startswith(b"%PDF")
    clipboard.clear()
