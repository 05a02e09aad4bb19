"""Starting, pausing and ending runs: the user's commands, and the news of the search."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from travis.gui.debugger.control import ranking
from travis.gui.debugger.control.frames import Frame, News, Pace, latest_frame
from travis.gui.debugger.control.pauses import Pauses
from travis.gui.debugger.control.playhead import Playhead
from travis.gui.debugger.control.ports import Document, EventLoop
from travis.gui.debugger.control.presenter import Presenter
from travis.gui.debugger.control.run import Handover, Origin, Run
from travis.gui.debugger.control.runs import Runs
from travis.gui.debugger.control.states import DriverState, Event, after
from travis.gui.shell import memory
from travis.solvers.driving.breakpoints import Breakpoints, Hit
from travis.solvers.driving.phases import Phase
from travis.solvers.driving.search_thread import Policy, SearchThread
from travis.solvers.protocol import Step
from travis.solvers.search import Request
from travis.solvers.trace.log import Log
from travis.solvers.trace.record import Trace
from travis.solvers.trace.recorder import OPENING_SECONDS

POLICY = Policy(head_start=0.05, after_step=memory.settle, at_end=memory.give_back)
_POLL_MILLISECONDS = 15
_STEP_POLL_MILLISECONDS = 2
_PLAY_MILLISECONDS = 200
# A run's opening single steps, and writing out a large plan, are Python work that would slow the
# drawing. So the search gives way for this long.
_OPENING_FRAME_SECONDS = 0.04
_LARGE_FRAME_SECONDS = 0.08


class Driver:
    """Runs one search at a time, and shows one run. Only `_follow` changes its `state`.

    `source` gives the request for a new run, or None after it has told the user what is wrong.
    """

    def __init__(
        self, document: Document, source: Callable[[], Request | None], loop: EventLoop
    ) -> None:
        self.document = document
        self.state = DriverState.IDLE
        self.changed = loop.changed
        self.started = loop.started
        self.ticked = loop.ticked  # between frames, for the figures that cost nothing to show
        self.runs = Runs(loop)
        self.playhead = Playhead(loop.worker(), self._present, self._step_search)
        self.presenter = Presenter(document, self.playhead)
        self._source = source
        self._pauses = Pauses(self.playhead)
        self._to_improvement = False  # the search runs on to its next new best
        self._asked = False  # for another step, since the last poll began
        self._log: Log | None = None
        self._pace = Pace()
        self._poller = loop.timer(_POLL_MILLISECONDS, self._poll)
        self._player = loop.timer(_PLAY_MILLISECONDS, self._play_on)
        self._framing = loop.worker()
        self._framing.produced.connect(self._framed)
        self._framing.failed.connect(lambda _: self._framed(None))
        document.task_changed.connect(self._task_changed)
        document.replaced.connect(self.runs.next_document)

    @property
    def thread(self) -> SearchThread | None:
        """The search under way. Its run is always the playhead's."""
        return self.playhead.run.thread if self.playhead.run else None

    @property
    def active(self) -> Run | None:
        """The run under way."""
        return self.playhead.run if self.thread else None

    @property
    def resumable(self) -> bool:
        """Whether a run is under way that the user has not stopped."""
        return self.active is not None and not self.active.stopped

    @property
    def step(self) -> Step | None:
        """The playhead's step, or the part of it that is shown."""
        return self.presenter.step

    @property
    def breakpoints(self) -> Breakpoints:
        return self._pauses.breakpoints

    @property
    def log(self) -> Log | None:
        """The lines of the playhead's run."""
        if (run := self.playhead.run) is None:
            self._log = None
        elif self._log is None or self._log.trace is not run.trace:
            self._log = Log(run.trace)
        return self._log

    def start(
        self, request: Request | None = None, paused: bool = False, recorded: float | None = None
    ) -> None:
        """Begin a run. `recorded` is the objective that it reached in an experiment."""
        if (request := request or self._source()) is None:
            return
        self.leave()
        trace = Trace(request)
        thread = SearchThread(request, POLICY, trace)
        thread.breakpoints = self.breakpoints
        auto = recorded is None and ranking.is_auto(request)
        run = self.runs.add(trace, Origin.AUTO if auto else Origin.METHOD, thread, recorded)
        self.playhead.run = run
        self._follow(Event.START)
        if paused:
            self._step_search()
        else:
            self._follow(Event.RESUME)
        self.started.emit()
        self.playhead.attach(run)

    def run_or_pause(self) -> None:
        was_running = self.state is DriverState.RUNNING
        self.hold()
        if not self.resumable:
            self.start()
            return
        if not was_running and (hit := self._pauses.later_in_newest()):
            self._pause_at(hit)
            return
        if not was_running:
            self._follow(Event.RESUME)
        self.playhead.go(None)

    def hold(self) -> None:
        """Pause whatever moves, for the user is about to move the playhead."""
        self._follow(Event.HOLD)

    def stop(self) -> None:
        """End the run and keep its best plan."""
        self.playhead.cancel()
        if self.active:
            self.active.stopped = True
        self._follow(Event.STOP)
        self.changed.emit()

    def leave(self) -> None:
        """Show no run. One that is under way ends, and leaves the document as it is."""
        if run := self.active:
            run.stopped = True
            self._follow(Event.STOP)
            self._retire(run)
        self._follow(Event.LEAVE)
        self.playhead.attach(None)

    def watch(self, run: Run) -> None:
        """Put the playhead at the start of a run that fits the document."""
        if run is not self.active:
            self.leave()
        self.hold()
        self._turn_to(run)
        self.playhead.go(run.trace.records[0] if run.trace.records else None)

    def show_result(self, run: Run) -> None:
        """Put the playhead at the end of a run that is over, unless another is under way."""
        if self.active is None:
            self.hold()
            if run.fits(self.document.state):
                self._turn_to(run)
                self.playhead.go(None)

    def forward(self, into: bool = False) -> None:
        """One step: through the record, at its end by the solver, or else of a new run."""
        self.hold()
        playhead = self.playhead
        if playhead.at_end and self.thread is None and not playhead.replaying:
            self.start(paused=True)
            if into and self.thread:
                playhead.enter_first_step()
        elif playhead.at_end and not playhead.busy and not (into and playhead.record):
            self._step_search()
        else:
            playhead.step(1, into)

    def improve(self) -> bool:
        """Go to the next new best: in the record, or by running on. False if there is none."""
        self.hold()
        if self.playhead.run is None:
            self.start(paused=True)
        elif self.playhead.jump(1):
            return True
        if not self.resumable:
            return False
        self._to_improvement = True
        self._arm()
        self._follow(Event.RESUME)
        self.playhead.go(None)
        return True

    def play_or_pause(self) -> None:
        was_playing = self.state.playing
        self.hold()
        if not was_playing:
            if self.thread is None and self.playhead.record is None:
                self.start(paused=True)
            elif self.playhead.at_result and (run := self.playhead.run):
                self.playhead.go(run.trace.records[0])
            self._pauses.begin_play()
            self._follow(Event.PLAY)
        self.changed.emit()

    def set_speed(self, steps_per_second: float) -> None:
        self._player.setInterval(round(1000 / steps_per_second))

    def set_breakpoints(self, breakpoints: Breakpoints) -> None:
        self._pauses.breakpoints = breakpoints
        self._arm()
        self.changed.emit()

    def set_show_best(self, best: bool) -> None:
        self.presenter.show_best = best
        self._present()

    def shutdown(self) -> None:
        self.leave()
        self._poller.stop()
        self._framing.shutdown()
        self.playhead.shutdown()
        self.runs.shutdown()

    def _follow(self, event: Event) -> None:
        """Go to the event's next state, and bring the search and the player in line with it."""
        old = self.state
        self.state = new = after(old, event)
        if new is old:
            return
        if old is DriverState.RUNNING and self._to_improvement:
            self._to_improvement = False
            self._arm()
        if new.playing:
            self._player.start()
        else:
            self._player.stop()
        if thread := self.thread:
            if new is DriverState.RUNNING:
                thread.resume()
            elif new is DriverState.STOPPING:
                thread.stop()
            elif old is DriverState.RUNNING:
                thread.pause()
            self._poller.setInterval(_POLL_MILLISECONDS)
            self._poller.start()

    def _arm(self) -> None:
        if self.thread:
            wanted = self.breakpoints
            self.thread.breakpoints = (
                replace(wanted, new_best=True) if self._to_improvement else wanted
            )

    def _step_search(self) -> None:
        if thread := self.thread:
            thread.step()
            self._asked = True
            self._poller.setInterval(_STEP_POLL_MILLISECONDS if thread.last else _POLL_MILLISECONDS)
            self._poller.start()

    def _pause_at(self, hit: Hit) -> None:
        self._follow(Event.BREAKPOINT)
        self.playhead.place(self.playhead.run, self.playhead.record, hit.part)
        self.playhead.remark = f"Paused: {hit.cause}."
        self._present()

    def _turn_to(self, run: Run) -> None:
        if run.handover is Handover.OUTDONE:  # the user now asks to see it
            run.handover = Handover.COVERED
        self.playhead.run = run
        self._follow(Event.WATCH)

    def _play_on(self) -> None:
        playhead = self.playhead
        if playhead.busy:
            return
        if hit := self._pauses.of_played():
            self._pause_at(hit)
        elif playhead.at_result:
            self.hold()
            self.changed.emit()
        elif playhead.at_end and self.thread and self.thread.phase is not Phase.PAUSED:
            return
        elif self._pauses.by_parts:
            playhead.step(1, into=True)
        elif playhead.at_end:
            self._step_search()
        else:
            playhead.skip()

    def _poll(self) -> None:
        self.runs.reap()
        self._asked = False
        run = self.active
        thread = self.thread
        at_rest = thread is None or thread.phase is Phase.PAUSED
        if run and thread and self.state is not DriverState.CHECKING:
            began = bool(run.trace.records)  # read first: its first step may come at any moment
            if thread.phase is Phase.OVER and self.document.large:
                self._follow(Event.CHECK)
                self._frame_in_background(run)
            elif thread.phase is Phase.OVER or thread.overdue:
                self._finish(run, answered=thread.phase is Phase.OVER or not began)
            else:
                self._take_news(run, thread)
        if at_rest and not self.runs.winding_down and not self._asked:
            self._poller.stop()

    def _take_news(self, run: Run, thread: SearchThread) -> None:
        news = self._pace.news(thread, run.trace)
        if thread.cause and self.state is DriverState.RUNNING:
            self._pause_at(Hit(thread.cause, thread.part))
        elif news is News.FRAME:
            self.playhead.catch_up()
            self._draw(run, thread)
        elif news is News.FIGURES:
            self.ticked.emit()

    def _draw(self, run: Run, thread: SearchThread) -> None:
        records = run.trace.records
        if self.state.follows_best and records:
            if self.document.large:
                if self.state is DriverState.RUNNING and not self._framing.busy:
                    self._frame_in_background(run)
                return
            if records[-1].seconds < OPENING_SECONDS:
                thread.give_way(_OPENING_FRAME_SECONDS)
        self._present()

    def _frame_in_background(self, run: Run) -> None:
        self._framing.call(partial(latest_frame, run.trace, self.document.shown.state))

    def _framed(self, frame: Frame | None) -> None:
        """With no frame the work failed. The presenter meets the same fault, and reports it."""
        frame = frame or Frame(None, None, 0)
        if frame.checked:
            self.document.expect(frame.checked)
        if self.active and self.state is DriverState.CHECKING:
            self._finish(self.active, answered=True, latest=frame.step)
        elif self.thread and self.state.follows_best and self.playhead.at_end:
            if frame.checked:
                self.thread.give_way(_LARGE_FRAME_SECONDS)
            self._pace.charge(frame.seconds)
            self._present(frame.step)

    def _retire(self, run: Run) -> None:
        self._framing.cancel()
        self.runs.retire(run)

    def _finish(self, run: Run, answered: bool, latest: Step | None = None) -> None:
        trace = run.trace
        self._follow(Event.FINISH)
        self._retire(run)
        if not answered:
            solver = trace.request.solver
            trace.failure = f"{solver} does not answer Stop; its steps so far are kept."
        ranking.hand_over(self.document, run)
        self.playhead.place(run, None)
        self._present(latest)
        if run.gave_no_plan or run.strayed:
            self.document.refused.emit(run.verdict)
        elif run.warning:
            self.document.refused.emit(run.warning)
        elif run.handover is Handover.OUTDONE:
            self.document.said.emit(run.remark)

    def _present(self, latest: Step | None = None) -> None:
        self.presenter.present(self.state.follows_best, latest)
        self.changed.emit()

    def _task_changed(self) -> None:
        run = self.playhead.run
        state = self.document.state
        if run and not run.solves(state):
            if run is self.active:
                if state.costly and not self.document.recalling:  # the edit took its plan over
                    run.handover = Handover.COVERED
                self.document.said.emit(f"Stopped {run.name}: what it was solving has changed.")
            self.leave()
        self.runs.compare()
