"""Recording a run, thinning the record, and replaying what it passed over."""

import json
import threading
from dataclasses import replace
from decimal import Decimal
from itertools import count

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.solvers import toy
from travis.core.errors import InputError, SolverError
from travis.problems.perishable.plan import Job, Plan, Schedule, Stop, Tour, Trip
from travis.solvers.protocol import Node, Outcome, Step, Table
from travis.solvers.search import Search
from travis.solvers.trace import step_codec
from travis.solvers.trace.record import Trace
from travis.solvers.trace.recorder import Recorder, record, replay
from travis.solvers.trace.tree import Tree


@pytest.fixture(autouse=True)
def solver(monkeypatch):
    toy.install(monkeypatch)
    monkeypatch.setattr(
        "travis.solvers.trace.recorder.OPENING_SECONDS", 60
    )  # however loaded the machine is


def single_steps(request):
    search = Search(request)
    return list(iter(lambda: search.advance(1), None))


def sliced(request):
    recorder = Recorder(Trace(request), opening=0)
    while recorder.advance():
        pass
    recorder.finish()
    return recorder.trace


def through_json(step):
    return step_codec.decode(json.loads(step_codec.dumps(step)), Step, Plan)


customers = st.lists(st.integers(1, 99), max_size=5).map(tuple)
plans = st.none() | st.builds(
    Plan, st.lists(st.builds(Tour, st.integers(1, 3), customers), max_size=3).map(tuple)
)
values = st.none() | st.floats(allow_nan=False)
nodes = st.lists(
    st.builds(Node, customers, st.text(), st.sampled_from(Outcome), st.text(), values, values),
    max_size=2,
)


@given(st.text(), st.sampled_from(Outcome), customers, plans, plans, values, nodes)
def test_a_step_survives_json(text, outcome, touched, current, best, value, nodes):
    table = Table(text, ("a", "b"), ((text, 1), (2.5, 3)), (best, current))
    step = Step(
        7,
        text,
        outcome,
        text,
        touched,
        (),
        touched,
        current,
        value,
        best,
        value,
        value,
        "",
        (table,),
        tuple(nodes),
    )
    assert through_json(step) == step


def test_decimal_times_and_numpy_numbers_survive_json():
    plan = Plan.of(
        Schedule((Job(1, 0, Decimal("0.1")),), (Trip(1, Decimal("0.3"), (Stop(1, 2),)),))
    )
    step = through_json(
        Step(
            np.int64(1),
            "",
            Outcome.BEST,
            best=plan,
            best_value=Decimal("1.5"),
            moved=(np.int32(1),),
        )
    )
    assert (step.best.schedule, step.best_value, step.moved) == (plan.schedule, 1.5, (1,))


def test_a_wrong_field_is_named():
    with pytest.raises(InputError, match="inserted: expected a list"):
        step_codec.decode(
            {"iteration": 1, "move": "", "outcome": "accepted", "inserted": 3}, Step, Plan
        )


def test_a_small_run_is_recorded_whole():
    trace = record(toy.request(iterations=60))
    assert [trace.step(entry) for entry in trace.records] == single_steps(trace.request)
    assert trace.solution.objective == trace.records[-1].best


def test_replay_recovers_the_very_steps_that_slices_passed_over():
    trace = sliced(toy.request(iterations=1500, seed=3))
    truth = single_steps(trace.request)
    wanted = next(i for i in range(900, 1500) if trace.at(i) is None)
    assert trace.step(replay(trace, wanted)) == truth[wanted]
    assert all(trace.step(entry) == truth[entry.iteration] for entry in trace.records)
    assert [entry.seconds for entry in trace.records] == sorted(
        entry.seconds for entry in trace.records
    )


def test_replay_notices_a_solver_that_does_not_repeat_itself(monkeypatch):
    runs = count()

    def fickle(task, options, control):
        offset = next(runs)
        yield from (
            replace(step, current_value=offset) for step in toy.solve(task, options, control)
        )

    toy.install(monkeypatch, "fickle", fickle)
    with pytest.raises(SolverError, match="did not repeat its run"):
        replay(sliced(toy.request("fickle", iterations=500)), 400)


@pytest.mark.parametrize("change", [{"current_value": -1}, {"current": Plan(((2, (1,)),))}])
def test_replay_notices_a_solver_that_has_changed_since_the_last_record_before(monkeypatch, change):
    def changed(task, options, control):
        yield from (
            replace(s, **change) if s.iteration > 1200 else s
            for s in toy.solve(task, options, control)
        )

    trace = sliced(toy.request(iterations=3000))
    kept = trace.records = [entry for entry in trace.records if not 1000 < entry.iteration < 3000]
    toy.install(monkeypatch, "changed", changed)
    trace.request = replace(trace.request, solver="changed")
    with pytest.raises(SolverError, match="iteration 3,000 came out differently"):
        replay(trace, 2000)
    assert trace.records is kept


def test_a_stopped_replay_changes_nothing():
    trace, stop = sliced(toy.request(iterations=500)), threading.Event()
    before = list(trace.records)
    stop.set()
    assert replay(trace, 400, stop) is None
    assert trace.records == before


def test_a_long_run_keeps_its_budget_its_ends_and_its_improvements():
    trace, steps = Trace(toy.request(), budget=150_000), single_steps(toy.request(iterations=3000))
    for step in steps:
        trace.append(step, step.iteration / 100)
        assert trace.size - trace.tree.size <= 150_000
    kept = [entry.iteration for entry in trace.records]
    assert {0, 3000, *(step.iteration for step in steps if step.outcome is Outcome.BEST)} <= set(
        kept
    )
    assert max(np.diff(kept)) < 120


def test_jumps_visit_exactly_the_improvements():
    trace = record(toy.request(iterations=80))
    expected = [
        0,
        *(step.iteration for step in single_steps(trace.request) if step.outcome is Outcome.BEST),
    ]
    for key, direction in (((-1, 0), 1), ((99, 0), -1)):
        seen = []
        while found := trace.improvement(key, direction):
            key = found.key
            seen.append(found.iteration)
        assert seen[::direction] == expected


def test_a_tree_shows_what_was_known_at_the_time():
    tree, opened, cut = (
        Tree(10_000),
        Node((1,), "a", Outcome.ACCEPTED),
        Node((1,), "a", Outcome.PRUNED, "bound"),
    )
    tree.add(9, [cut])
    tree.add(4, [opened])
    assert [tree.node((1,), iteration) for iteration in (3, 4, 9)] == [None, opened, cut]
    tree.add(10, [Node((i,), "b", Outcome.PRUNED) for i in range(2, 500)])
    assert tree.full and len(tree.keys((), 10)) < 50
