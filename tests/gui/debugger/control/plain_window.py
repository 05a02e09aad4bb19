"""What the driver needs of a window, without Qt. Time passes only when a test turns the loop."""

from dataclasses import replace

from travis.gui.document.state import Shown, State


class Signal:
    def __init__(self):
        self.slots = []

    def connect(self, slot):
        self.slots.append(slot)

    def emit(self, *values):
        for slot in self.slots:
            slot(*values)


class Timer:
    def __init__(self, slot):
        self.slot = slot
        self.active = False

    def start(self):
        self.active = True

    def stop(self):
        self.active = False

    def setInterval(self, milliseconds):
        self.interval = milliseconds

    def turn(self):
        if self.active:
            self.slot()


class Worker:
    """It does its work in the loop's next turn."""

    def __init__(self):
        self.produced = Signal()
        self.failed = Signal()
        self.finished = Signal()
        self.work = None

    @property
    def busy(self):
        return self.work is not None

    def call(self, function):
        self.stream(lambda stopped: [function()])

    def stream(self, work):
        self.work = work

    def cancel(self):
        self.work = None

    shutdown = cancel

    def turn(self):
        if work := self.work:
            self.work = None
            for item in work(lambda: False):
                self.produced.emit(item)
            self.finished.emit()


class EventLoop:
    def __init__(self):
        self.changed = Signal()
        self.started = Signal()
        self.ticked = Signal()
        self.runs_changed = Signal()
        self.timers = []
        self.workers = []

    def timer(self, milliseconds, slot):
        self.timers.append(Timer(slot))
        return self.timers[-1]

    def worker(self):
        self.workers.append(Worker())
        return self.workers[-1]

    def turn(self):
        for part in (*self.workers, *self.timers):
            part.turn()


class Document:
    dragging = False
    recalling = False

    def __init__(self, state, large=False):
        self.task_changed = Signal()
        self.replaced = Signal()
        self.said = Signal()
        self.refused = Signal()
        self.large = large
        self.state = state
        self.shown = self.own = Shown(state)

    def apply(self, label, state):
        old = self.state
        self.state = state
        self.shown = self.own = Shown(state)
        if state.instance is not old.instance:
            self.task_changed.emit()

    def expect(self, checked):
        assert checked.report is not None

    def show_step(self, step, instance=None, best=False, costly=False, before=None):
        if step is None:
            self.shown = self.own
        else:
            plan = step.best if best else step.current
            self.shown = Shown(State(instance, self.state.model, plan), step=step, best=best)

    def show_solution(self, solution, instance, costly, replaced):
        assert instance is self.state.instance
        self.apply("Solve", replace(self.state, plan=solution.plan, solution=solution))
        return True
