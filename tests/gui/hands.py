"""Driving the window with real mouse and key events."""

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from travis.gui import theme

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def settle():
    for _ in range(3):
        QApplication.processEvents()


def view(window, name="map"):
    chart = window.workspace.reveal(name)
    settle()
    return chart.plot


def view_pane(window, key):
    """Bring a pane into view, and give it the focus."""
    window.workspace.go_to(key)
    settle()


def spot(window, site):
    document = window.document
    return tuple(document.adapter.positions(document.state.instance)[site])


def click(plot, at, modifier=PLAIN):
    QTest.mouseClick(plot.viewport(), LEFT, modifier, plot.pixel(*at).toPoint())
    settle()


def drag(plot, *points, release=True):
    pixels = [plot.pixel(*at).toPoint() for at in points]
    QTest.mousePress(plot.viewport(), LEFT, PLAIN, pixels[0])
    for pixel in pixels[1:]:
        QTest.mouseMove(plot.viewport(), pixel)
        settle()
    if release:
        QTest.mouseRelease(plot.viewport(), LEFT, PLAIN, pixels[-1])
    settle()


def press(window, *keys):
    for key in keys:
        QTest.keySequence(QApplication.focusWidget() or window, QKeySequence(key))
        settle()


def enter(editor, text):
    editor.setFocus()
    editor.selectAll()
    QTest.keyClicks(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    settle()


def click_cell(window, site, column):
    table = window.table
    index = table.model.index(
        table.model.rows[site], [c.name for c in table.model.columns].index(column)
    )
    table.view.scrollTo(index)
    QTest.mouseClick(table.view.viewport(), LEFT, PLAIN, table.view.visualRect(index).center())
    settle()


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return (
        np.frombuffer(image.constBits(), np.uint8)
        .reshape(image.height(), image.width(), 4)[..., :3]
        .astype(int)
    )


def painted(plot, name, at=None, reach=6, tolerance=20):
    """How many pixels have this colour, in the whole plot or near a point."""
    picture = pixels(plot.grab().toImage())
    if at is not None:
        corner = plot.pixel(*at).toPoint() - QPoint(reach, reach)
        side = 2 * reach + 1
        picture = picture[corner.y() : corner.y() + side, corner.x() : corner.x() + side]
    return int((abs(picture - theme.colour(name).getRgb()[:3]).sum(axis=2) < tolerance).sum())
