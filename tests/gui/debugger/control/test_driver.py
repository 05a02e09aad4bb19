"""The driver's states, with real searches and no Qt."""

import random
import time
from dataclasses import replace

import pytest

from tests.gui.debugger.control.plain_window import Document, EventLoop
from tests.solvers import toy, toy_method
from travis.gui.debugger.control import driver as driver_module
from travis.gui.debugger.control import ranking
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.control.run import Handover
from travis.gui.debugger.control.states import TRANSITIONS, DriverState, Event, after
from travis.gui.document.state import State
from travis.solvers.driving.breakpoints import Breakpoints
from travis.solvers.driving.phases import Phase
from travis.solvers.driving.search_thread import Policy
from travis.solvers.protocol import Task
from travis.solvers.search import Search

OVER = (DriverState.IDLE, DriverState.ENDED, DriverState.PLAYING_BACK)


class Rig:
    """A driver on a plain document and a plain event loop."""

    def __init__(self, large=False, plan=None):
        self.document = Document(State(toy.INSTANCE, "svmtp", plan), large)
        self.loop = EventLoop()
        self.solver = "toy"
        self.iterations = 200
        self.driver = Driver(self.document, self.request, self.loop)
        self.poller, self.player = self.loop.timers
        self.refusals = []
        self.document.refused.connect(self.refusals.append)

    def request(self):
        task = Task(self.document.state.instance, "svmtp")
        return toy.request(self.solver, task=task, iterations=self.iterations)

    def until(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, self.driver.state
            self.loop.turn()
            time.sleep(0.0005)

    def reach(self, state):
        self.until(lambda: self.driver.state is state)

    def edit(self, capacity):
        instance = replace(toy.INSTANCE, capacities=(capacity,))
        self.document.apply("Edit", State(instance, "svmtp"))


@pytest.fixture(autouse=True)
def toy_solver(monkeypatch):
    toy.install(monkeypatch)
    toy_method.install(monkeypatch)
    monkeypatch.setattr(driver_module, "POLICY", Policy())


def test_every_state_can_be_reached_and_left():
    reached = {DriverState.IDLE}
    for _ in DriverState:
        reached |= {after(state, event) for state in reached for event in Event}
    assert reached == set(DriverState) == set(TRANSITIONS)
    assert {after(state, Event.LEAVE) for state in DriverState} == {DriverState.IDLE}


@pytest.mark.parametrize("large", [False, True])
def test_a_run_goes_through_its_states_and_hands_its_plan_over(large):
    rig = Rig(large)
    rig.iterations = 10**9
    states = []
    for command in ("run_or_pause", "run_or_pause", "play_or_pause", "run_or_pause", "stop"):
        getattr(rig.driver, command)()
        states.append(rig.driver.state.name)
        rig.until(lambda: rig.driver.playhead.record)
    assert states == ["RUNNING", "PAUSED", "PLAYING", "RUNNING", "STOPPING"]
    if large:
        rig.reach(DriverState.CHECKING)
    rig.reach(DriverState.ENDED)
    run = rig.driver.playhead.run
    assert rig.document.state.solution is run.trace.solution is not None
    assert run.handover is Handover.COVERED


def test_a_breakpoint_pauses_a_run_each_time():
    rig = Rig()
    rig.driver.set_breakpoints(Breakpoints(customers=frozenset({7})))
    search = Search(rig.request())
    steps = iter(lambda: search.advance(1), None)
    for wanted in [step for step in steps if 7 in step.customers][:3]:
        rig.driver.run_or_pause()
        rig.reach(DriverState.PAUSED)
        rig.until(lambda wanted=wanted: rig.driver.step == wanted)
    rig.driver.shutdown()


def test_an_outdone_result_is_shown_only_once_it_is_asked_for(monkeypatch):
    monkeypatch.setattr(ranking, "is_auto", lambda request: True)
    rig = Rig(plan=(better := toy.plan_of({1, 2, 3, 5, 6, 11})))
    rig.iterations = 2
    rig.driver.start()
    rig.reach(DriverState.ENDED)
    run = rig.driver.playhead.run
    assert run.handover is Handover.OUTDONE and rig.document.shown.plan is better
    rig.driver.show_result(run)
    assert rig.document.shown.plan.served == run.trace.solution.plan.served != better.served
    assert rig.document.state.plan is better


def commands(rig, rng):
    driver = rig.driver
    head = driver.playhead

    def with_a_run(use):
        if runs := [run for run in driver.runs.items if run.solves(rig.document.state)]:
            use(rng.choice(runs))

    def move(how):
        driver.hold()
        how(rng.choice([-1, 1]))

    # The Runs tab answers a change of the list in this way while it compares two runs.
    driver.runs.changed.connect(lambda: rng.random() < 0.2 and with_a_run(show_if_over))

    def show_if_over(run):
        if run.thread is None:
            driver.show_result(run)

    return [
        *[driver.run_or_pause, driver.play_or_pause, driver.forward] * 2,
        driver.start,
        driver.stop,
        driver.leave,
        lambda: move(head.step),
        lambda: move(head.jump),
        lambda: driver.forward(into=True),
        lambda: move(lambda direction: head.step(direction, into=True)),
        lambda: move(lambda _: head.step_out()),
        driver.improve,
        lambda: with_a_run(driver.watch),
        lambda: with_a_run(driver.show_result),
        lambda: rig.edit(rng.randint(5, 60)),
        lambda: driver.set_breakpoints(Breakpoints(new_best=rng.random() < 0.4)),
        lambda: driver.set_breakpoints(Breakpoints(lines=frozenset({rng.randint(3, 5)}))),
        lambda: setattr(rig, "iterations", rng.choice([1, 30, 10**9])),
    ]


def assert_consistent(rig):
    driver = rig.driver
    state = driver.state
    thread = driver.thread
    assert (state is DriverState.IDLE) == (driver.playhead.run is None)
    assert (state in OVER) == (thread is None)
    assert [run.thread for run in driver.runs.items if run.thread] == ([thread] if thread else [])
    assert rig.player.active == state.playing
    if thread:
        phase = thread.phase
        assert rig.poller.active or (phase is Phase.PAUSED and not state.follows_best)
        if state is DriverState.RUNNING:
            assert phase in (Phase.RUNNING, Phase.OVER) or thread.cause
        elif state in (DriverState.STOPPING, DriverState.CHECKING):
            assert phase in (Phase.STOPPING, Phase.OVER)
        else:
            assert phase not in (Phase.RUNNING, Phase.STOPPING)
    assert rig.poller.active or not driver.runs.winding_down
    assert rig.document.shown.instance is rig.document.state.instance
    assert not driver.presenter.fault


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_the_state_tells_the_truth_after_any_commands(seed, large):
    rng = random.Random(seed)
    rig = Rig(large)
    rig.solver = toy_method.NAME
    choices = commands(rig, rng)
    for _ in range(300):
        rng.choice(choices)()
        assert_consistent(rig)
        for _ in range(rng.choice([0, 0, 1, 3])):
            time.sleep(0.0005)
            rig.loop.turn()
            assert_consistent(rig)
    rig.driver.stop()
    rig.until(lambda: not rig.poller.active)
    assert rig.driver.state in (DriverState.IDLE, DriverState.ENDED)
    assert rig.driver.runs.winding_down == [] and rig.refusals == []
    assert any(run.trace.solution for run in rig.driver.runs.items)
