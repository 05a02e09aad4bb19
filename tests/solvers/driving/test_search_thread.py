"""A search on a thread: its orders, its patience and its result."""

import random
import threading
import time

import pytest

from tests.solvers import toy
from travis.core.errors import InputError, SolverError
from travis.solvers.driving import search_thread
from travis.solvers.driving.breakpoints import Breakpoints
from travis.solvers.driving.phases import Phase
from travis.solvers.driving.search_thread import Policy, SearchThread
from travis.solvers.jit import warmup
from travis.solvers.protocol import Outcome, Step
from travis.solvers.search import Search
from travis.solvers.trace.record import Trace

LONG = 60
either_policy = pytest.mark.parametrize("policy", [Policy(), Policy(may_block=True)])


@pytest.fixture(autouse=True)
def toy_solver(monkeypatch):
    toy.install(monkeypatch)


def until(condition):
    deadline = time.monotonic() + LONG
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)


def ended(thread):
    assert thread.wait(LONG) and thread.phase is Phase.OVER
    return thread


@either_policy
@pytest.mark.parametrize("seed", range(5))
def test_no_sequence_of_orders_changes_the_result(policy, seed):
    rng = random.Random(seed)
    request = toy.request(iterations=400, seed=seed)
    thread = SearchThread(request, policy, Trace(request) if seed % 2 else None)
    for _ in range(60):
        rng.choice([thread.resume, thread.pause, thread.step, thread.step])()
        time.sleep(rng.choice([0, 0, 0.001]))
    thread.resume()
    found = ended(thread).solution()
    assert (found.plan, found.iterations) == (Search(request).run().plan, 400)


def test_each_step_that_is_asked_for_is_done_and_recorded():
    trace = Trace(toy.request())
    thread = SearchThread(trace.request, Policy(), trace)
    for _ in range(5):
        thread.step()
    until(lambda: thread.phase is Phase.PAUSED)
    assert [record.iteration for record in trace.records] == [0, 1, 2, 3, 4]
    thread.stop()
    assert ended(thread).solution() is trace.solution


def test_a_breakpoint_pauses_at_the_first_step_that_meets_it():
    search = Search(toy.request())
    first = next(step for step in iter(lambda: search.advance(1), None) if 7 in step.customers)
    thread = SearchThread(toy.request(), Policy())
    thread.breakpoints = Breakpoints(customers=frozenset({7}))
    thread.resume()
    until(lambda: thread.cause and thread.phase is Phase.PAUSED)
    assert (thread.last, thread.cause) == (first, "customer 7 was touched")
    thread.cancel()
    ended(thread)


@either_policy
def test_a_solver_that_ignores_stop_is_overdue_and_still_gives_its_plan(monkeypatch, policy):
    release = threading.Event()

    def deaf(task, options, control):
        yield Step(0, "Start", Outcome.BEST, best=toy.plan_of({1}))
        waiting.set()
        release.wait(LONG)

    waiting = threading.Event()
    toy.install(monkeypatch, "deaf", deaf)
    monkeypatch.setattr(search_thread, "PATIENCE_SECONDS", 0)
    thread = SearchThread(toy.request("deaf"), policy)
    thread.resume()
    assert waiting.wait(LONG) and not thread.overdue
    thread.stop()
    assert thread.overdue and thread.solution().plan.served == (1,)
    release.set()
    assert not ended(thread).overdue


def test_stop_during_the_warm_up_begins_no_search(monkeypatch):
    monkeypatch.setattr(
        warmup, "warm", lambda entry, model, stop, progress, _: (progress(0.4), stop.wait(LONG))
    )
    thread = SearchThread(toy.request(), Policy())
    thread.resume()
    until(lambda: thread.compiled == 0.4)
    assert thread.preparing
    thread.stop()
    assert ended(thread).search is None and thread.compiled is None


@either_policy
def test_a_plan_that_breaks_a_rule_is_no_result(monkeypatch, policy):
    def cheats(task, options, control):
        yield Step(0, "Serve all", Outcome.BEST, best=toy.plan_of(range(1, 13)))

    toy.install(monkeypatch, "cheats", cheats)
    thread = SearchThread(toy.request("cheats"), policy)
    thread.resume()
    with pytest.raises(SolverError, match="breaks a rule"):
        ended(thread).solution()


def test_a_bad_option_is_refused_at_once_only_to_an_owner_that_can_wait():
    request = toy.request(options={"length": 0})
    with pytest.raises(InputError, match="Length"):
        SearchThread(request, Policy(may_block=True))
    trace = Trace(request)
    ended(SearchThread(request, Policy(), trace))
    assert "Length" in trace.failure


def test_a_cancelled_search_is_not_checked():
    trace = Trace(toy.request())
    thread = SearchThread(trace.request, Policy(), trace)
    thread.step()
    until(lambda: thread.phase is Phase.PAUSED)
    thread.cancel()
    ended(thread)
    assert trace.records and trace.solution is None
