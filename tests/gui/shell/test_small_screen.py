"""A laptop at 200% has room for 960 by 540."""

import pytest
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QLabel

from tests.gui.hands import press, view, view_pane
from tests.gui.shell.test_first_minutes import example
from tests.gui.shell.test_keyboard import step_to_the_wrong_cut
from travis.gui.adapters.production_routing import route_maps
from travis.gui.document import opening
from travis.gui.document.state import Shown, State

SMALL = QSize(960, 508)


@pytest.fixture
def small(window, qtbot):
    window.resize(SMALL)
    window.workspace.reset()
    window.resize(SMALL)
    qtbot.wait(50)
    return window


def cut_labels(window):
    def cut(label):
        if label.wordWrap():
            return label.heightForWidth(label.width()) > label.height()
        return label.sizeHint().width() > label.width()

    return [
        label.text()
        for label in window.centralWidget().findChildren(QLabel)
        if label.isVisible() and label.text() and cut(label)
    ]


@pytest.mark.parametrize("title", [opening.START, "loading cost", "Production routing"])
def test_every_chart_and_panel_fits(small, qtbot, title):
    example(small, title)
    press(small, "Alt+1")
    qtbot.wait(200)
    for key in small.workspace.panes:
        view_pane(small, key)
        assert (small.size(), cut_labels(small)) == (SMALL, [])


def test_the_wrong_cut_can_be_read_without_scrolling(small, qtbot):
    step_to_the_wrong_cut(small, qtbot)
    sentence = small.debugger.bar.card.sentence
    assert "wrong cut" in sentence.text()
    assert sentence.visibleRegion().boundingRect() == sentence.rect()
    for key in ("tree", "state"):
        view_pane(small, key)
        assert (small.size(), cut_labels(small)) == (SMALL, [])


def test_the_small_maps_fill_their_chart_and_are_numbered(small):
    example(small, "Production routing")
    plot = view(small, "periods")
    left, _, right, _ = plot.frame().pixels(plot.picture.layers[0])
    assert right.max() - left.min() > 0.7 * plot.frame().width
    assert [text for _, text in plot.picture.y.ticks] == ["1–3", "4–6"]


def test_rows_of_small_maps_name_their_periods():
    instance = opening.example(
        "Production routing over several periods"
    ).state.instance.with_periods(20)
    scene = route_maps.all_periods(Shown(State(instance, "pidrp")))
    assert [text for _, text in scene.y.ticks] == ["1–7", "8–14", "15–20"]
