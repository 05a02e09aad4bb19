"""A drag paints only what changes. What is on screen must still be the whole picture."""

import random

import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.hands import LEFT, PLAIN, drag, pixels, settle, spot, view
from tests.gui.monkey import Monkey
from travis.gui.document import opening
from travis.gui.scene import Bars, Box, Marks, Scene
from travis.gui.views.damage import damage
from travis.gui.views.frame import Frame
from travis.gui.views.paint.projection import Projection
from travis.gui.views.picture import Picture

FRAME = Frame(1000, 1000, Box(0, 0, 1000, 1000), inverted=True)


def stale_pixels(window, plot):
    """How many pixels on screen are far from every shade that a fresh painting has within one
    pixel.
    """
    for _ in range(3):  # what a late timer has asked to be painted
        QApplication.sendPostedEvents()
    corner = plot.mapTo(window, plot.rect().topLeft())
    screen = window.screen().grabWindow(
        window.winId(), corner.x(), corner.y(), plot.width(), plot.height()
    )
    shown, fresh = pixels(screen.toImage()), pixels(plot.grab().toImage())
    rows, columns = fresh.shape[:2]
    around = np.array(
        [fresh[y : rows - 2 + y, x : columns - 2 + x] for y in range(3) for x in range(3)]
    )
    inner = shown[1:-1, 1:-1]
    return int(
        ((inner < around.min(axis=0) - 90) | (inner > around.max(axis=0) + 90)).any(axis=2).sum()
    )


@pytest.mark.parametrize("example", opening.EXAMPLES)
def test_in_mid_drag_every_view_is_up_to_date(window, example):
    window.files.may_replace = lambda: True
    window.files.show(opening.example(example))
    hand = Monkey(window, random.Random(1))
    for name in list(window.workspace.views)[1:]:
        chart, plot = view(window, name), view(window)
        for dragged, start in ((plot, spot(window, 2)), (chart, hand.point(chart))):
            QTest.mousePress(dragged.viewport(), LEFT, PLAIN, dragged.pixel(*start).toPoint())
            for _ in range(4):
                QTest.mouseMove(
                    dragged.viewport(), dragged.pixel(*hand.anywhere(dragged)).toPoint()
                )
                settle()
            assert window.document.dragging or dragged is chart
            assert stale_pixels(window, plot) < 8
            assert stale_pixels(window, chart) < 8
            dragged.abandon()
            QTest.mouseRelease(dragged.viewport(), LEFT)


def test_a_drag_over_a_kept_backdrop_looks_like_a_fresh_painting(window):
    plot = view(window)
    x, y = spot(window, 12)
    drag(plot, *((x + 3 * step, y + step) for step in range(7)), release=False)
    settle()
    dragged = pixels(plot.grab().toImage())
    kept = plot._painted
    assert kept._backdrop.pixels is not None
    kept._backdrop = None
    assert np.count_nonzero(abs(pixels(plot.grab().toImage()) - dragged).max(axis=2) > 90) < 8
    plot.abandon()
    QTest.mouseRelease(plot.viewport(), LEFT)


def test_one_moved_mark_damages_only_its_surroundings():
    old, new = (Projection([Marks([100, x, 900], [100, 500, 900])], FRAME) for x in (500, 530))
    assert damage(old, new, []).patch == (480, 480, 550, 520)
    assert damage(old, old, []).patch is None


def test_a_bar_is_painted_again_for_a_new_label(qapp):
    old, new = (
        Picture(
            Scene([Bars([100, 500], 100, [200, 600], 200, label=texts.__getitem__)]),
            FRAME,
            ([], []),
            frozenset(),
            qapp.font(),
        )
        for texts in ("ab", "ac")
    )
    x0, y0, x1, y1 = new.follow(old)
    assert 500 < x0 < 540 < 560 < x1 < 600
    assert 100 < y0 < 140 < 160 < y1 < 200
