"""Play the day."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.hands import painted, pixels, press, settle, view
from travis.gui.document import opening
from travis.gui.document.document import opening_state
from travis.gui.views import picture
from travis.gui.views.player import day_of


def test_a_key_plays_pauses_and_leaves_the_day(window, qtbot):
    document = window.document
    first, _ = day_of(document.shown)
    assert not window.player.isVisible()
    press(window, "D")
    qtbot.waitUntil(lambda: document.moment > first)
    press(window, "D")
    paused = document.moment
    qtbot.wait(50)
    assert (document.moment, window.player.isVisible()) == (paused, True)
    press(window, "Shift+D")
    assert (document.moment, window.player.isVisible()) == (None, False)
    assert not view(window).moving


def test_scrubbing_moves_cursor_and_vehicles_without_painting_the_scenes(window, monkeypatch):
    window.workspace.arrange("Plan the day")
    plots = [view(window, name) for name in ("map", "gantt")]
    slider = window.player.slider
    slider.setValue(slider.maximum() // 3)
    settle()
    settle()
    before = pixels(plots[0].grab().toImage())
    repainted = []
    monkeypatch.setattr(picture.Picture, "_paint_scene", lambda *_: repainted.append(True))
    QTest.keyClick(slider, Qt.Key.Key_PageUp)
    settle()
    assert np.count_nonzero(pixels(plots[0].grab().toImage()) != before) > 100
    middle = sum(plots[1].frame().view[1::2]) / 2
    assert painted(plots[1], "cursor", (window.document.moment, middle), tolerance=300) >= 12
    assert not repainted


def test_the_day_ends_at_its_last_time_and_starts_again(window, qtbot):
    first, last = day_of(window.document.shown)
    window.document.set_moment(last - 0.01)
    press(window, "D")
    qtbot.waitUntil(lambda: not window.player.playing)
    assert window.document.moment == last
    window.player.toggle()
    assert window.document.moment == first


def test_another_document_ends_the_day_and_one_without_times_says_so(window, qtbot):
    press(window, "D")
    window.files.show(opening.Opened(opening_state(window.document.adapter.blank()), "new"))
    assert (window.player.playing, window.document.moment) == (False, None)
    with qtbot.waitSignal(window.document.refused) as refusal:
        press(window, "D")
    assert "no day to play" in refusal.args[0]
