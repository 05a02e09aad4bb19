"""The Moves pane: which kinds of move were tried, were accepted, and brought the gains."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtWidgets import QHBoxLayout

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.gui.background import Refresher, Worker
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.survey import Survey, SurveyButton
from travis.gui.forms import plain_label
from travis.gui.scene import Axis, Bars, Layer, Scene, Texts
from travis.gui.views.canvas import Canvas
from travis.solvers.trace.tally import Count, Tally, recorded_tally

MOST_KINDS = 12
_LEAST_ROWS = 4
_NOTHING = "Run a solver to see which of its moves paid."


def extent(tally: Tally) -> str:
    """What was counted."""
    iterations = counted(tally.iterations, "iteration")
    if tally.complete:
        return f"Counts every step of {iterations}."
    return f"Counts only the {tally.counted:,} recorded of {iterations}: no random sample."


def moves_scene(tally: Tally) -> Scene:
    """A row for each kind: its share of the tries, the accepted within that, and of the gain."""
    kinds = _largest(tally.kinds)
    counts = list(kinds.values())
    if not counts:
        return Scene(x=Axis(ticks=()), y=Axis(ticks=()), note=_NOTHING)
    tries = sum(count.tried for count in counts) / 100
    gains = (sum(count.gain for count in counts) + tally.unseen) / 100 or 1
    texts = [f"{kind}: {_figures(count)}" for kind, count in kinds.items()]
    gained = [count.gain for count in counts]
    if tally.unseen:
        texts.append(f"unrecorded steps: gain {pretty(tally.unseen)}")
        gained.append(tally.unseen)

    def bars(lengths: list[float], top: float, **style: Any) -> Bars:
        rows = np.flatnonzero(lengths)
        y = rows + top
        ends = np.array(lengths)[rows]
        return Bars(0, y, ends, y + 0.24, tip=lambda k: texts[rows[k]], **style)

    def layers() -> Iterator[Layer]:
        tried = [count.tried / tries for count in counts]
        yield bars(tried, 0.36, fill="light", colour="muted", legend="tried")
        accepted = [count.accepted / tries for count in counts]
        yield bars(accepted, 0.36, colour="accent", legend="accepted")
        shares = [gain / gains for gain in gained]
        yield bars(shares, 0.64, fill="hatched", colour="good", legend="gain of the best value")
        yield Texts(0, [row + 0.17 for row in range(len(texts))], "left", label=texts.__getitem__)

    across = Axis("share of all tries, and of all gain (%)", span=(0, 100))
    down = Axis(ticks=(), span=(0, max(_LEAST_ROWS, len(texts))), inverted=True)
    return Scene(list(layers()), across, down, note=extent(tally))


def _figures(count: Count) -> str:
    return f"{count.accepted:,} of {count.tried:,} accepted, gain {pretty(count.gain)}"


def _largest(kinds: dict[str, Count]) -> dict[str, Count]:
    ranked = sorted(kinds.items(), key=lambda item: (-item[1].tried, item[0]))
    if len(ranked) <= MOST_KINDS:
        return dict(ranked)
    rest = [count for _, count in ranked[MOST_KINDS - 1 :]]
    summed = Count(
        sum(count.tried for count in rest),
        sum(count.accepted for count in rest),
        sum(count.gain for count in rest),
    )
    return dict([*ranked[: MOST_KINDS - 1], (f"{len(rest):,} other kinds", summed)])


class MovesTab(Canvas):
    """It counts the whole run, wherever the playhead is."""

    def __init__(self, driver: Driver, survey: Survey) -> None:
        super().__init__(key="run/moves")
        self.title = "Moves"
        self.driver = driver
        self.survey = survey
        self.tally = Tally()
        self.note = plain_label()
        self.count_all = SurveyButton(survey, "Count every step")
        self._counted: object = None
        self._counter = Worker(self)
        self._refresher = Refresher(self, self._refresh)
        self.note.setMinimumWidth(1)
        self.plot.setAccessibleName("Kinds of move")
        row = QHBoxLayout()
        row.setContentsMargins(5, 0, 2, 2)
        row.addWidget(self.note, 1)
        row.addWidget(self.count_all)
        self.layout().addLayout(row)  # type: ignore[union-attr]
        self._counter.produced.connect(self._show)
        self._counter.failed.connect(self.note.setText)
        for signal in (driver.changed, survey.changed):
            signal.connect(self._refresher.request)

    def figure(self) -> Scene:
        log = self.driver.log
        return moves_scene(self.survey.tally or (recorded_tally(log) if log else Tally()))

    def shutdown(self) -> None:
        self._counter.shutdown()

    def _refresh(self) -> None:
        log = self.driver.log
        running = self.driver.state.follows_best
        self.count_all.setVisible(self.survey.would_add)
        subject = (log, None if running else log and len(log.trace.records), self.survey.tally)
        if subject == self._counted:
            return
        self._counted = subject
        if log is None or running or self.survey.tally:
            self._counter.cancel()
            self._show(self.survey.tally or Tally())
        else:
            self._counter.call(lambda: recorded_tally(log))

    def _show(self, tally: Tally) -> None:
        self.tally = tally
        scene = moves_scene(tally)
        if self.driver.state.follows_best:  # reading every step would slow the search
            scene = replace(scene, note="The moves are counted when the run pauses or ends.")
        self.show_scene(replace(scene, note="") if tally.kinds else scene)
        self.note.setText(extent(tally) if tally.kinds else "")
