"""One drag frame in the real window, beside a bare pyqtgraph scatter of the same size. Needs a
display.

A frame is a mouse event, the edit, retiming, checking, and repainting the map, one chart, the table
and the panels.
"""

import math
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import travis
from benchmarks import common
from travis.gui import app
from travis.gui.document.document import opening_state
from travis.gui.document.opening import Opened
from travis.gui.shell.window import Window

FRAMES = 100


def timed(move: Callable[[QPoint], None]) -> list[float]:
    """Milliseconds per frame, while the pointer goes round a circle."""
    times = []
    for frame in range(FRAMES):
        started = time.perf_counter()
        move(QPoint(round(60 * math.cos(frame / 4)), round(60 * math.sin(frame / 4))))
        for _ in range(3):
            QApplication.processEvents()
        times.append(1000 * (time.perf_counter() - started))
    return times


def dragging(window: Window, chart: str) -> list[float]:
    plot = window.workspace.map.plot
    state = window.document.state
    window.workspace.reveal(chart)
    QTest.qWait(300)
    site = state.instance.sites[state.plan.served[0]]
    start = plot.pixel(site.x, site.y).toPoint()
    QTest.mousePress(plot.viewport(), Qt.MouseButton.LeftButton, pos=start)
    times = timed(lambda offset: QTest.mouseMove(plot.viewport(), start + offset))
    if window.document.state.instance == state.instance:
        raise RuntimeError("the drag moved nothing")
    plot.abandon()
    QTest.mouseRelease(plot.viewport(), Qt.MouseButton.LeftButton, pos=start)
    return times


def bare(window: Window) -> list[float]:
    points = window.document.adapter.positions(window.document.state.instance)
    widget = pg.PlotWidget()
    scatter = pg.ScatterPlotItem(pos=points, size=8)
    widget.addItem(scatter)
    widget.resize(window.workspace.map.size())
    widget.show()
    QTest.qWait(300)
    times = timed(
        lambda offset: scatter.setData(pos=np.vstack((points[1:], [50 + offset.x() / 4, 50])))
    )
    widget.close()
    return times


def main() -> None:
    common.parser(__doc__).parse_args()
    instances = [travis.generate(n=n, seed=1, vehicles=5, capacity="500") for n in (200, 2000)]
    states = [
        replace(opening_state(one), plan=travis.solve(one, iterations=2000).plan)
        for one in instances
    ]
    app.application()
    rows = []
    for state in states:
        window = Window(Opened(state, "benchmark"))
        window.resize(1366, 736)
        window.show()
        runs = dragging(window, "windows"), dragging(window, "gantt"), bare(window)
        cells = (f"{statistics.median(run):.1f} ({np.percentile(run, 95):.1f})" for run in runs)
        rows.append((state.instance.n, len(state.plan.served), *cells))
        window.close()
    common.table(
        ("n", "served", "with time windows, ms: median (95%)", "with Gantt", "bare scatter"), rows
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["TRAVIS_HOME"]:
        main()
