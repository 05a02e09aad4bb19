"""Panning, zooming and dragging over streets, in the real window. Needs a display.

A frame is a mouse event and all the painting that follows. Each pan goes over ground that has not
been drawn at that scale. The city is a made-up grid with as many points as a large city's streets;
it has no roads to search, so only Andorra is dragged. The same plan without streets is the rival.
"""

import math
import os
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import travis
from benchmarks import common
from benchmarks.editor import Clock, wait
from travis.gui import app
from travis.gui.background import Worker
from travis.gui.document.document import opening_state
from travis.gui.document.opening import Opened
from travis.gui.document.state import State
from travis.gui.roads import source
from travis.gui.roads.keeper import unmeasured
from travis.gui.scene import Paths, Scene
from travis.gui.shell.window import Window
from travis.problems.travel import with_roads
from travis.roads.network import Network
from travis.roads.router import Leg
from travis.roads.streets import Streets

FRAMES = 100
STOPS = 20
ZOOMS = (1, 4, 16)
CITY_DEGREES = 0.4
CITY_BLOCKS = 330
BENDS = 10
"""Some 44 km across, in 217,000 streets of 135 m with 2.2 million points."""


class City:
    """Streets and paths round a centre, to be drawn in place of Andorra's."""

    name = "a made-up city"

    def __init__(self, centre: Sequence[Any]) -> None:
        random = np.random.default_rng(1)
        step = CITY_DEGREES / CITY_BLOCKS
        row, column = np.divmod(np.arange(CITY_BLOCKS**2), CITY_BLOCKS)
        along = column[:, None] + np.linspace(0, 1, BENDS)
        aside = row[:, None] + np.pad(random.normal(0, 0.03, (len(row), BENDS - 2)), ((0,), (1,)))
        eastward = np.stack((aside, along), axis=2).reshape(-1, 2)
        corner = np.array(centre, dtype=float) - CITY_DEGREES / 2
        degrees = corner + step * np.vstack((eastward, eastward[:, ::-1]))
        ranks = np.select([row % 60 == 0, row % 15 == 0, row % 5 == 0, row % 2 == 0], range(4), 4)
        starts = np.arange(0, len(degrees) + 1, BENDS)
        self.streets = Streets(degrees, starts, np.tile(ranks, 2).astype(np.uint8))

    def paths(self, legs: Sequence[Leg], watch: object = None) -> list[np.ndarray]:
        ends = np.array(legs, dtype=float)
        turns = np.column_stack((ends[:, 0, 0], ends[:, 1, 1]))
        return [
            np.vstack((np.linspace(start, turn, 100), np.linspace(turn, end, 100)))
            for (start, end), turn in zip(ends, turns, strict=True)
        ]


def planned(extract: Path, n: int) -> State:
    """Tours round the plant by bearing. The plan need not be feasible."""
    instance = travis.generate(n=n, seed=1, vehicles=5, roads=str(extract))
    bearings = [math.atan2(site.y, site.x) for site in instance.sites]
    order = sorted(instance.customers, key=bearings.__getitem__)
    tours = (
        travis.Tour(1 + first // STOPS % 5, tuple(order[first : first + STOPS]))
        for first in range(0, n, STOPS)
    )
    return replace(opening_state(instance), plan=travis.Plan(tuple(tours)))


def opened(state: State, router: Any, size: Sequence[int]) -> Window:
    if router is not None:
        source.leave(source.mapped(state.instance, router))
    window = Window(Opened(state, "benchmark"))
    window.files.may_replace = lambda: True  # type: ignore[method-assign]
    window.resize(*size)
    window.show()
    wait(0.5)
    while router and not follows_roads(window.workspace.map.plot.picture):
        wait(0.2)
    while any(worker.busy for worker in window.findChildren(Worker)):
        wait(0.2)
    return window


def follows_roads(scene: Scene) -> bool:
    paths = (layer for layer in scene.layers if isinstance(layer, Paths))
    return any(len(layer.lines.points) > 2 * layer.count for layer in paths)


def milliseconds(act: Callable[[], object], clock: Clock) -> float:
    started = clock()
    act()
    for _ in range(3):
        QApplication.processEvents()
    return 1000 * (clock() - started)


def moves(
    window: Window, start: QPoint, button: Qt.MouseButton, frames: int, clock: Clock
) -> Iterator[float]:
    """The pointer goes round a circle, some 15 pixels a frame."""
    viewport = window.workspace.map.plot.viewport()
    radius = 200 if button == Qt.MouseButton.MiddleButton else 40
    QTest.mousePress(viewport, button, pos=start)
    for frame in range(1, frames + 1):
        angle = 15 * frame / radius
        offset = QPoint(round(radius * math.sin(angle)), round(radius * (1 - math.cos(angle))))
        yield milliseconds(partial(QTest.mouseMove, viewport, start + offset), clock)
    QTest.mouseRelease(viewport, button, pos=start)


def summary(times: Sequence[float]) -> str:
    return f"{statistics.median(times):.1f} / {np.percentile(times, 95):.1f}"


def measure(window: Window, frames: int, drags: bool, clock: Clock) -> list[str]:
    """The map fills the window, but for the drag, which the charts follow."""
    plot = window.workspace.map.plot
    window.workspace.maximise("map")
    wait(0.3)
    cells = []
    for zoom in ZOOMS:
        plot.fit()
        plot.zoom(zoom * 1.01)
        wait(0.1)
        middle = plot.viewport().rect().center()
        cells.append(
            summary(list(moves(window, middle, Qt.MouseButton.MiddleButton, frames, clock)))
        )
    plot.fit()
    cells.append(summary([milliseconds(partial(plot.zoom, 1.2), clock) for _ in range(15)]))
    if not drags:
        return [*cells, ""]
    window.workspace.maximise(None)
    plot.fit()
    wait(0.3)
    before = window.document.state.instance
    site = before.sites[1]
    start = plot.pixel(float(site.x), float(site.y)).toPoint()
    times = list(moves(window, start, Qt.MouseButton.LeftButton, frames, clock))
    after = window.document.state.instance
    if after == before:
        raise RuntimeError("the drag moved nothing")
    if unmeasured(after.geometry):
        return [*cells, f"{summary(times)}, with estimates"]
    return [*cells, summary(times)]


def main() -> None:
    flags = common.parser(__doc__)
    flags.add_argument("--size", type=int, nargs=2, default=(1920, 1080))
    flags.add_argument("--cpu", action="store_true", help="count the window's processor time")
    arguments = flags.parse_args()
    extract = arguments.data / "roads" / "andorra.osm.pbf"
    if not extract.is_file():
        raise SystemExit(
            f"skipped: {extract} is absent; name the folder of public data with --data"
        )
    clock = time.thread_time if arguments.cpu else time.perf_counter
    app.application()
    rows = []
    for n in (50, 200):
        state = planned(extract, n)
        straight = replace(state, instance=with_roads(state.instance, None))
        for name, shown, router in (
            ("no streets", straight, None),
            ("Andorra", state, Network.read(extract)),
            ("large city", state, City(state.instance.geometry.degrees(0))),
        ):
            window = opened(shown, router, arguments.size)
            cells = measure(window, FRAMES // arguments.every, not isinstance(router, City), clock)
            rows.append((n, name, *cells))
            window.close()
    print("Milliseconds a frame: the median / the 95th percentile.\n")
    pans = (f"pan at {zoom}×" for zoom in ZOOMS)
    common.table(("n", "map", *pans, "a notch of zoom", "dragging a customer"), rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["TRAVIS_HOME"] = home
        main()
