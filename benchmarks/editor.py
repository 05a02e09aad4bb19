"""Dragging, playing the day and editing in the real window, with the map and two charts in view.

A frame of a drag is a mouse event, the edit, retiming, checking, and repainting the three views;
the panels follow at their own pace, and above 500 customers so do the charts. The rival is three
bare pyqtgraph plots of the same sizes. They are handed the same marks, lines and bars ready made,
and draw them without labels or smoothing. Needs a display.
"""

import math
import os
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import travis
from benchmarks import common, stalls
from travis.gui import app, theme
from travis.gui.document.document import opening_state
from travis.gui.document.opening import Opened
from travis.gui.document.state import State
from travis.gui.scene import Bars, Layer, Marks, Segments
from travis.gui.shell.window import Window
from travis.gui.views.plot import Plot

VIEWS = ("map", "orders", "gantt")
FRAMES = 100
PLAY_SECONDS = 4
LEFT = Qt.MouseButton.LeftButton
Clock = Callable[[], float]


def wall() -> float:
    return time.perf_counter()


def wait(seconds: float) -> None:
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def solved(n: int) -> State:
    instance = travis.generate(n=n, seed=1, vehicles=5, capacity="500")
    return replace(opening_state(instance), plan=travis.solve(instance, iterations=2000).plan)


def opened(state: State, size: Sequence[int]) -> Window:
    window = Window(Opened(state, "benchmark"))
    window.files.may_replace = lambda: True  # type: ignore[method-assign]
    window.resize(*size)
    window.show()
    wait(0.3)
    for name in VIEWS:
        window.workspace.reveal(name)
    wait(1)
    if not all(plot.isVisible() for plot in plots(window)):
        raise RuntimeError("the window is too small for three views")
    return window


def plots(window: Window) -> list[Plot]:
    return [window.workspace.views[name].plot for name in VIEWS]


def timed(move: Callable[[QPoint], None], clock: Clock, frames: int) -> list[float]:
    """Milliseconds per frame, while the pointer goes round a circle."""
    times = []
    for frame in range(frames):
        started = clock()
        move(QPoint(round(60 * math.cos(frame / 4)), round(60 * math.sin(frame / 4))))
        for _ in range(3):
            QApplication.processEvents()
        times.append(1000 * (clock() - started))
    return times


@contextmanager
def holding(window: Window, chart: str) -> Iterator[Callable[[QPoint], None]]:
    """The pointer holds the first customer that is served: every later delivery may move."""
    plot = window.workspace.map.plot
    state = window.document.state
    window.workspace.reveal(chart)
    window.document.select(state.plan.served[:1])
    wait(0.5)
    site = state.instance.sites[state.plan.served[0]]
    start = plot.pixel(site.x, site.y).toPoint()
    QTest.mousePress(plot.viewport(), LEFT, pos=start)
    yield lambda offset: QTest.mouseMove(plot.viewport(), start + offset)
    if window.document.state.instance == state.instance:
        raise RuntimeError("the drag moved nothing")
    plot.abandon()
    QTest.mouseRelease(plot.viewport(), LEFT, pos=start)


def dragging(window: Window, chart: str, clock: Clock = wall) -> list[float]:
    with holding(window, chart) as move:
        return timed(move, clock, FRAMES)


def drag_stalls(window: Window) -> list[tuple[float, float]]:
    """The longest stall after each of a few moves of the pointer."""
    with holding(window, "orders") as move:
        stalls.longest_stall(window, lambda: None)
        offsets = (QPoint(15 * step, 10 * step) for step in range(1, 5))
        return [stalls.longest_stall(window, partial(move, offset)) for offset in offsets]


def playing(window: Window, clock: Clock) -> tuple[float, list[float]]:
    """The player's frames a second, and the cost of frames that are spread over the day."""
    moments = []
    window.document.moment_changed.connect(lambda: moments.append(window.document.moment))
    window.player.speed.setCurrentText("4×")
    window.player.toggle()
    wait(PLAY_SECONDS)
    window.player.toggle()
    rate = len(moments) / PLAY_SECONDS
    slider = window.player.slider
    notches = iter(np.linspace(slider.maximum(), slider.maximum() / 2, FRAMES).astype(int).tolist())
    return rate, timed(lambda _: slider.setValue(next(notches)), clock, FRAMES)


class Rival:
    """The views' pictures as pyqtgraph's own items."""

    def __init__(self, window: Window) -> None:
        self.widgets = []
        self.still: list[Callable[[], object]] = []
        self.moving: list[Callable[[], object]] = []
        for plot in plots(window):
            widget = pg.PlotWidget(background="w")
            x0, y0, x1, y1 = plot.frame().view
            widget.setRange(xRange=(x0, x1), yRange=(y0, y1))
            for layers, setters in ((plot.picture.layers, self.still), (plot.moving, self.moving)):
                for item, setter in _items(layers):
                    widget.addItem(item)
                    setters.append(setter)
            widget.resize(plot.size())
            widget.move(plot.mapToGlobal(QPoint()))
            widget.show()
            self.widgets.append(widget)
        wait(0.5)

    def frames(self, moving: bool, clock: Clock, frames: int = FRAMES) -> list[float]:
        def redraw(_: QPoint) -> None:
            for setter in self.moving if moving else self.still:
                setter()

        times = timed(redraw, clock, frames)
        for widget in self.widgets:
            widget.close()
        return times


def _items(layers: Sequence[Layer]) -> Iterator[tuple[Any, Callable[[], object]]]:
    for layer in layers:
        if not layer.count:
            continue
        x0, y0, x1, y1 = np.nan_to_num(layer.box, posinf=1e6, neginf=-1e6)
        colour = theme.colour(layer.colour)
        if isinstance(layer, Marks):
            item = pg.ScatterPlotItem(size=7, brush=colour, pen=None)
            setter = partial(item.setData, x0, y0)
        elif isinstance(layer, Segments):
            item = pg.PlotCurveItem(pen=colour, connect="pairs", skipFiniteCheck=True)
            ends = np.column_stack((x0, x1)).ravel(), np.column_stack((y0, y1)).ravel()
            setter = partial(item.setData, *ends, connect="pairs")
        elif isinstance(layer, Bars):
            item = pg.BarGraphItem(x0=x0, x1=x1, y0=y0, y1=y1, brush=colour, pen=None)
            setter = partial(item.setOpts, x0=x0, x1=x1, y0=y0, y1=y1)
        else:
            continue
        setter()
        yield item, setter


def _spread(times: Sequence[float]) -> str:
    return f"{statistics.median(times):.1f} ({np.percentile(times, 95):.1f})"


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--size", type=int, nargs=2, default=(1366, 736), help="of the window")
    parser.add_argument(
        "--cpu", action="store_true", help="count the window's processor time, on a busy machine"
    )
    arguments = parser.parse_args()
    clock = time.thread_time if arguments.cpu else wall
    app.application()
    rows = []
    for n in (200, 2000):
        window = opened(solved(n), arguments.size)
        drags = dragging(window, "orders", clock), Rival(window).frames(False, clock)
        rate, cost = playing(window, clock)
        plays = cost, Rival(window).frames(True, clock)
        served = len(window.document.state.plan.served)
        rows.append((n, served, *map(_spread, (*drags, *plays)), f"{rate:.0f}"))
        window.close()
    frames = ("drag, ms: median (95%)", "bare pyqtgraph", "frame of the day", "bare pyqtgraph")
    common.table(("n", "served", *frames, "playing, frames a second"), rows)
    window = opened(stalls.planned("perishable", 10_000), arguments.size)
    stalls.longest_stall(window, lambda: None)
    longest = [("bare pyqtgraph draws it once", max(Rival(window).frames(False, clock, 3)))]
    longest.append(("drag a customer", max(stall[arguments.cpu] for stall in drag_stalls(window))))
    stalls.longest_stall(window, partial(window.document.select, ()))
    for name, edit in stalls.edits(window):
        longest.append((name, stalls.longest_stall(window, edit)[arguments.cpu]))
    header = "n = 10,000, all served", "longest stall, ms"
    common.table(header, [(name, f"{milliseconds:.0f}") for name, milliseconds in longest])
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["TRAVIS_HOME"]:
        main()
