"""Starting, pausing and ending runs, and keeping the document on the playhead's step."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from travis.core.errors import TravisError
from travis.gui.background import Worker, explain
from travis.gui.debugger import ranking
from travis.gui.debugger.frames import FRAME_SECONDS, Frame, Pace, latest_frame
from travis.gui.debugger.playhead import Playhead
from travis.gui.debugger.runner import Breakpoints, Phase, Runner
from travis.gui.debugger.runs import Run, Runs
from travis.gui.debugger.unsaved_runs import UnsavedRuns
from travis.gui.document.document import Document
from travis.gui.document.state import is_costly
from travis.solvers.protocol import Step
from travis.solvers.search import Request
from travis.solvers.trace.record import Trace
from travis.solvers.trace.recorder import OPENING_SECONDS

PATIENCE_SECONDS = 2.0
"""A solver that has not answered Stop by then is left to itself."""


class Driver(QObject):
    """At most one run is `active`. `step` is the playhead's step, unpacked, and `fault` why it
    cannot be shown.

    `source` gives the request for a new run, or None after it has told the user what is wrong.
    """

    changed = Signal()
    started = Signal()
    ticked = Signal()
    """The run has moved on between two frames: time for the figures that cost nothing to show."""

    def __init__(
        self, document: Document, source: Callable[[], Request | None], parent: QObject
    ) -> None:
        super().__init__(parent)
        self.document, self.runs, self.playhead = document, Runs(self), Playhead(self)
        self.active: Run | None = None
        self.step: Step | None = None
        self.fault = ""
        self.show_best = False
        self._source = source
        self._unsaved = UnsavedRuns(document, self.runs)
        self._outdone: Run | None = (
            None  # the run that just ended, if the document's plan was better
        )
        self._breakpoints = Breakpoints()
        self._seen: tuple[object, ...] = ()
        self._pace, self._framing, self._ending = Pace(), Worker(self), False
        self._frame: Frame | None = None
        self._framing.produced.connect(self._framed)
        self._framing.failed.connect(lambda _: self._framed(None))
        self._give_up = self._ticked = 0.0
        self._retired: list[Runner] = []
        self._timer, self._player = QTimer(self, interval=15), QTimer(self, interval=200)
        self._timer.timeout.connect(self._tick)
        self._player.timeout.connect(self._play_on)
        self.playhead.moved.connect(self._present)
        document.task_changed.connect(self._task_changed)
        document.replaced.connect(self._replaced)

    @property
    def runner(self) -> Runner | None:
        return self.active.runner if self.active else None

    @property
    def running(self) -> bool:
        """Whether a solver is going at full speed."""
        return self.runner is not None and self.runner.free

    @property
    def playing(self) -> bool:
        return self._player.isActive()

    def start(
        self, request: Request | None = None, paused: bool = False, recorded: float | None = None
    ) -> None:
        if (request := request or self._source()) is None:
            return
        self.leave()
        runner = Runner(Trace(request))
        runner.breakpoints = self._breakpoints
        (runner.step if paused else runner.resume)()
        self.active = self.runs.add(runner.trace, runner)
        self.active.recorded = recorded
        self.active.searched_here = True
        self.active.keeps_better = recorded is None and ranking.is_auto(request)
        self.started.emit()
        self.playhead.attach(self.active)
        self._timer.start()

    def run_or_pause(self) -> None:
        self._player.stop()
        if self.runner is None or self.runner.stopping:
            self.start()
        else:
            (self.runner.pause if self.runner.free else self.runner.resume)()
            self.playhead.attach(self.active)
            self._timer.start()

    def stop(self) -> None:
        """End the run and keep its best plan."""
        self._player.stop()
        self.playhead.cancel()
        if self.active and self.runner and not self.runner.stopping:
            self.active.stopped = True
            self._give_up = time.monotonic() + (
                PATIENCE_SECONDS if self.active.trace.records else 0
            )
            self.runner.stop()
            self._timer.start()
        self.changed.emit()

    def leave(self) -> None:
        """Show no run. One that is under way ends, and stays in the list without touching the
        document.
        """
        self._player.stop()
        if self.active and self.runner:
            self.runner.stop()
            self.active.stopped = True
            self._retire(self.active)
        self.playhead.attach(None)

    def watch(self, run: Run) -> None:
        """Put the playhead at the start of a run that fits the document."""
        if run is not self.active:
            self.leave()
        self.hold()
        self._outdone = None
        self.playhead.run = run
        self.playhead.go(run.trace.records[0] if run.trace.records else None)

    def show_result(self, run: Run) -> None:
        """Put the playhead at the end of a run that is over, unless another is under way."""
        if self.active is None:
            self._player.stop()
            if run.fits(self.document.state):
                self._outdone = None
                self.playhead.attach(run)

    def hold(self) -> None:
        """Pause whatever moves, for the user is about to move the playhead."""
        self._player.stop()
        if self.runner and self.runner.free:
            self.runner.pause()

    def forward(self) -> None:
        """One step: through the record, or by the solver at its end.

        After a finished run, of a new one.
        """
        self.hold()
        if self.playhead.key is not None or self.playhead.replaying:
            self.playhead.step(1)
        elif self.runner is None:
            self.start(paused=True)
        else:
            self.runner.step()
            self._timer.start()

    def play_or_pause(self) -> None:
        if self.playing:
            self._player.stop()
        else:
            self.hold()
            if self.playhead.record is None and self.runner is None:
                self.start(paused=True)
            elif self.playhead.key is None and self.runner is None:
                self.playhead.seek(0)
            if self.playhead.run:
                self._player.start()
        self.changed.emit()

    def set_speed(self, steps_per_second: float) -> None:
        self._player.setInterval(round(1000 / steps_per_second))

    def set_breakpoints(self, breakpoints: Breakpoints) -> None:
        self._breakpoints = breakpoints
        if self.runner:
            self.runner.breakpoints = breakpoints

    def set_show_best(self, best: bool) -> None:
        self.show_best = best
        self._present()

    def shutdown(self) -> None:
        self.leave()
        self._timer.stop()
        self._framing.shutdown()
        self.playhead.shutdown()
        self.runs.shutdown()
        deadline = time.monotonic() + PATIENCE_SECONDS
        for runner in self._retired:
            runner.wait(max(0.0, deadline - time.monotonic()))

    def _play_on(self) -> None:
        if self.playhead.key is not None:
            before = self.step
            self.playhead.skip(1)
            if self.step and (
                cause := self._breakpoints.hit(self.step, before.best_value if before else None)
            ):
                self._player.stop()
                self.document.said.emit(f"Paused: {cause}.")
        elif self.runner is None:
            self._player.stop()
        elif self.runner.phase is Phase.PAUSED:
            self.runner.step()
            self._timer.start()
        self.changed.emit()

    def _tick(self) -> None:
        if over := [runner for runner in self._retired if runner.phase is Phase.OVER]:
            self._retired = [runner for runner in self._retired if runner not in over]
            self.runs.changed.emit()
        run = self.active
        runner = self.runner
        phase = runner.phase if runner else None
        if run and phase is Phase.OVER and self.document.large:
            if not self._ending:
                self._ending = True
                self._frame_in_background(run)
        elif (
            run
            and runner
            and (phase is Phase.OVER or (runner.stopping and time.monotonic() > self._give_up))
        ):
            self._finish(run, answered=phase is Phase.OVER)
        elif run and runner:
            seen = (phase, runner.free, runner.compiled, run.trace.records[-1:])
            if seen[:3] != self._seen[:3] or (
                seen != self._seen and (not runner.free or self._pace.due)
            ):
                self._seen = seen
                self._pace.begin_frame()
                if runner.cause and phase is Phase.PAUSED and self.playhead.key is None:
                    self._player.stop()
                self._draw(run, runner)
            elif (
                runner.free
                and min(time.monotonic() - self._ticked, self._pace.waited) > FRAME_SECONDS
            ):
                self._ticked = time.monotonic()
                self.ticked.emit()
        if phase in (None, Phase.PAUSED) and not self._retired:
            self._timer.stop()

    def _draw(self, run: Run, runner: Runner) -> None:
        if runner.free and self.document.large and run.trace.records:
            if not (self._framing.busy or runner.stopping):
                self._frame_in_background(run)
            return
        # A run's opening single steps are Python work that would slow the drawing.
        if runner.free and run.trace.records and run.trace.records[-1].seconds < OPENING_SECONDS:
            runner.give_way(0.04)
        self._present()

    def _frame_in_background(self, run: Run) -> None:
        self._framing.call(partial(latest_frame, run.trace, self.document.shown.state))

    def _framed(self, frame: Frame | None) -> None:
        """With no frame, the background work failed: `_present` then meets the same fault, and
        reports it.
        """
        self._frame = frame
        if frame and frame.checked:
            self.document.expect(frame.checked)
        if self.active and self._ending:
            self._finish(self.active, answered=True)
        elif self.runner and self.runner.free and self.playhead.key is None:
            if frame and frame.checked:
                self.runner.give_way(
                    0.08
                )  # writing out a large plan is Python work, which would slow the drawing
            self._pace.charge(frame.seconds if frame else 0)
            self._present()
        self._frame = None

    def _retire(self, run: Run) -> None:
        if run.runner and run.runner.phase is not Phase.OVER:
            self._retired.append(run.runner)
            self._timer.start()
        self.active = run.runner = None
        self._ending = False
        self._framing.cancel()
        self.runs.changed.emit()

    def _finish(self, run: Run, answered: bool) -> None:
        trace = run.trace
        self._player.stop()
        self._retire(run)
        if not answered and trace.records:
            trace.failure = (
                f"{trace.request.solver} does not answer Stop; its steps so far are kept."
            )
        try:
            if trace.solution is not None and trace.solution.plan is not None and not trace.failure:
                outcome = ranking.offer(
                    self.document, trace.request, trace.solution, run.keeps_better
                )
                run.passed_on = True
                run.remark = outcome.remark
                self._outdone = None if outcome.adopted else run
        except TravisError as error:
            trace.solution = None
            trace.failure = str(error)
        self.playhead.attach(run)
        if trace.failure or run.strayed or (trace.solution and trace.solution.plan is None):
            self.document.refused.emit(run.verdict)
        elif run is self._outdone:
            self.document.said.emit(run.remark)

    def _present(self) -> None:
        run = self.playhead.run
        record = self.playhead.record
        self.step = None
        self.fault = ""
        try:
            if run and record:
                unpacked = self._frame.step if self._frame and self.playhead.key is None else None
                self.step = unpacked or run.trace.step(record)
            if not self.document.dragging:
                self._show(run, self.step)
        except Exception as error:  # a user's solver, or a run file, may hold a plan of anything
            self.fault = f"This step cannot be shown: {explain(error)}"
            self.document.show_step(None)
        self.changed.emit()

    def _show(self, run: Run | None, step: Step | None) -> None:
        document = self.document
        at_end = self.playhead.key is None
        if run is None or step is None:
            document.show_step(None)
            return
        if run.task.pins != document.state.pins:
            step = replace(step, bound=None)  # it may hold under the run's pins only
        show = partial(
            document.show_step, instance=run.task.instance, costly=at_end and is_costly(run.seconds)
        )
        if at_end and run.runner is None:
            solution = run.trace.solution
            adopted = run.trace.failure or (
                solution and (solution.plan is None or solution is document.state.solution)
            )
            show(None if adopted or run is self._outdone else _unmarked(step), best=True)
        elif at_end and self.running:  # moves pass too fast to be seen, so only a new best is drawn
            run.passed_on = self._is_behind(run, step)
            if run.passed_on:
                step = replace(step, best=document.state.plan)
            if (
                document.shown.step is None
                or document.shown.step.customers
                or document.shown.plan != step.best
            ):
                show(_unmarked(step), best=True)
        else:
            show(step, best=self.show_best or self.playhead.improved_unseen)
        if document.shown.step is not None:
            _ = document.shown.report  # the checker sees the plan before any view does

    def _is_behind(self, run: Run, step: Step) -> bool:
        """Whether the document's plan stays on screen, since the run has yet to beat it."""
        own = self.document.own
        if not run.keeps_better or (value := ranking.value_to_beat(own)) is None:
            return False
        return step.best_value is None or not own.problem.better(step.best_value, value)

    def _task_changed(self) -> None:
        run = self.playhead.run
        state = self.document.state
        if run and not run.solves(state):
            if run is self.active:
                run.passed_on |= (
                    state.costly and not self.document.recalling
                )  # the edit took its plan over
                self.document.said.emit(f"Stopped {run.name}: what it was solving has changed.")
            self.leave()
        self.runs.compare()

    def _replaced(self) -> None:
        self.runs.document += 1


def _unmarked(step: Step) -> Step:
    return replace(step, inserted=(), removed=(), moved=())
