"""The Progress tab: best, current and bound over a run, or the best values of two runs."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np
from PySide6.QtWidgets import QComboBox

from travis.gui import theme
from travis.gui.background import Refresher
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.control.run import Run
from travis.gui.scene import Axis, Curve, Layer, Marks, Scene, series
from travis.gui.views.canvas import Canvas
from travis.problems.pins import under_pins
from travis.solvers.trace.record import Record

AXES = {"seconds": "search time (s)", "iteration": "iteration"}


def progress_scene(
    runs: Sequence[Run], along: str = "seconds", here: Record | None = None
) -> Scene:
    """`along` is a key of `AXES`, and `here` the step to mark."""
    layers: list[Layer] = []
    for index, run in enumerate(runs):
        records = run.trace.outline(150)
        bounded = under_pins("bound", run.task.pins)
        if len(runs) == 1:
            layers.append(_current(records, along))
            bound = {"colour": "ink", "legend": bounded}
            best = {"colour": "good", "legend": "best"}
        else:
            bound, best = (
                {"colour": series(index), "legend": f"{what}, {run.name}"}
                for what in (bounded, "best")
            )
        layers.append(_curve(records, along, "bound", 1.5, dash="dashed", **bound))
        layers.append(_curve(records, along, "best", 2 + (len(runs) - 1 - index), **best))
        if records and records[-1].best is not None:
            layers.append(
                Marks(getattr(records[-1], along), records[-1].best, 7, colour=best["colour"])
            )
    if (
        here is not None
        and (value := here.best if here.current is None else here.current) is not None
    ):
        layers.append(Marks(getattr(here, along), value, 9, "diamond", legend="shown step"))
    across = Axis(
        AXES[along], span=(0, 0) if along == "seconds" else None, whole=along == "iteration"
    )
    up = Axis(runs[0].trace.problem.objective_name(runs[0].task.instance) if runs else "value")
    empty = not any(layer.count for layer in layers)
    if empty:
        return Scene(
            (), Axis(ticks=()), Axis(ticks=()), note="Run a solver to see its values here."
        )
    return Scene(layers, across, up)


def _current(records: list[Record], along: str) -> Curve:
    """The curve of the current value.

    A restart's plunge would flatten the rest, so rare far values are cut off; the legend says so.
    """
    values = sorted(record.current for record in records if record.current is not None)
    usual = values[len(values) // 20 : len(values) - len(values) // 20]
    usual += [
        value for record in records for value in (record.best, record.bound) if value is not None
    ]
    curve = _curve(records, along, "current", 1, colour="faint", legend="current")
    if values and (margin := (max(usual) - min(usual)) / 4):
        low = min(usual) - margin
        high = max(usual) + margin
        if values[0] < low or values[-1] > high:
            return replace(
                curve, y=np.clip(curve.y, low, high), legend="current (extremes cut off)"
            )
    return curve


def _curve(records: list[Record], along: str, name: str, width: float, **style: Any) -> Curve:
    """A stepped curve needs only the points at which its value changes, and its end."""
    points = [point for point in map(attrgetter(along, name), records) if point[1] is not None]
    kept = [
        point
        for k, point in enumerate(points)
        if k in (0, len(points) - 1) or point[1] != points[k - 1][1]
    ]
    return Curve([x for x, _ in kept], [y for _, y in kept], width, stepped=True, **style)


class ProgressTab(Canvas):
    """A click goes to the step at that time."""

    def __init__(self, driver: Driver) -> None:
        super().__init__(key="run/progress")
        self.title = "Progress"
        self.driver = driver
        self.along = QComboBox()
        self.along.addItem("by time", "seconds")
        self.along.addItem("by iteration", "iteration")
        self.along.setToolTip(theme.tooltip("What the horizontal axis measures."))
        self.bar.addWidget(self.along)
        self._subject: object = None
        self._drawn: object = None
        self._axis_chosen = False  # by the user
        self._refresher = Refresher(self, self._refresh)
        driver.changed.connect(self._request)
        driver.runs.changed.connect(self._request)
        self.along.currentIndexChanged.connect(self._request)
        driver.started.connect(self._choose_axis)
        self.along.activated.connect(self._keep_axis)
        self.plot.clicked.connect(self._seek)

    def figure(self) -> Scene:
        head = self.driver.playhead
        here = head.record if not head.at_end and not self.driver.runs.compared else None
        return progress_scene(self._runs(), self.along.currentData(), here)

    def _choose_axis(self) -> None:
        """The clock says little about a run that is stepped through."""
        if not self._axis_chosen:
            along = "seconds" if self.driver.state.follows_best else "iteration"
            self.along.setCurrentIndex(self.along.findData(along))

    def _keep_axis(self) -> None:
        self._axis_chosen = True

    def _runs(self) -> tuple[Run, ...]:
        run = self.driver.playhead.run
        return self.driver.runs.compared or ((run,) if run else ())

    def _request(self, *_: object) -> None:
        self._refresher.request()

    def _refresh(self) -> None:
        head = self.driver.playhead
        runs = self._runs()
        subject = ([run.number for run in runs], self.along.currentData())
        extents = [(len(run.trace.records), run.trace.records[-1:]) for run in runs]
        if (drawn := (subject, extents, head.key)) != self._drawn:  # not from part to part
            self._drawn = drawn
            self.show_scene(self.figure())
        if subject != self._subject:
            self._subject = subject
            self.plot.fit()

    def _seek(self, x: float, _: float) -> None:
        if run := self.driver.playhead.run:
            self.driver.hold()
            self.driver.playhead.seek(
                bisect_left(run.trace.records, x, key=attrgetter(self.along.currentData()))
            )
