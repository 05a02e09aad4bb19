"""Live mode, with a solver that only fills its start up greedily."""

import threading
from dataclasses import replace

import pytest

from tests.solvers import toy
from travis.gui.debugger import live
from travis.solvers.jit import warmup
from travis.solvers.protocol import Outcome, Pins, Step

FULL = toy.plan_of({1, 2, 3, 5, 6, 11})
GATE = threading.Event()


def greedy(task, options, control):
    """It ignores its start, as a solver may that finds another plan of the same value."""
    GATE.wait(60)
    sites, served = task.instance.sites, set(task.pins.customers)
    for i in () if served else reversed(task.instance.customers):
        if sum(sites[j].demand for j in {*served, i}) <= task.instance.capacities[0]:
            served.add(i)
    yield Step(1, "Fill", Outcome.BEST, best=toy.plan_of(served))


@pytest.fixture
def document(bench, monkeypatch):
    toy.install(monkeypatch, "greedy", greedy)
    monkeypatch.setattr(live, "SOLVER", "greedy")
    GATE.set()
    bench.document.apply("Plan", bench.document.state.edited(plan=FULL))
    bench.click("live_mode")
    bench.idle()
    yield bench.document
    GATE.set()


def with_room(state, capacity):
    return state.edited(instance=replace(state.instance, capacities=(capacity,)))


def test_the_plan_stays_unless_another_is_better(bench, document):
    assert document.state.plan is FULL and document.shown.report.objective == 40
    document.apply("Edit", with_room(document.state, 50))
    bench.idle()
    assert document.shown.report.objective > 40 and document.state.solution.solver == "greedy"
    document.history.undo()
    bench.idle()
    assert document.state.plan is FULL and document.state.instance is toy.INSTANCE


def test_a_broken_plan_is_replaced(bench, document):
    document.apply("Edit", with_room(document.state, 20))
    assert not document.shown.report.feasible
    bench.idle()
    assert document.shown.report.feasible and document.state.plan.tours


def test_a_pin_outweighs_a_better_plan(bench, document):
    document.apply("Pin", document.state.edited(pins=Pins(frozenset({4}))))
    bench.idle()
    assert document.state.plan.served == (4,)


@pytest.mark.parametrize(("capacity", "offered"), [(60, True), (45, False)])
def test_a_plan_from_earlier_in_the_drag_is_checked_on_the_instance_as_it_is(
    bench, document, capacity, offered
):
    start, seen = document.state, []
    document.changed.connect(lambda: seen.append(document.shown))
    GATE.clear()
    document.drag_to(with_room(start, 50))
    document.drag_to(with_room(start, capacity))
    GATE.set()
    bench.idle()
    assert all(shown.report.feasible for shown in seen)
    assert any(shown.report.objective == 49 for shown in seen) == offered


def test_handwork_during_a_search_is_not_overwritten(bench, document):
    GATE.clear()
    document.apply("Edit", with_room(document.state, 50))
    document.apply("Plan", document.state.edited(plan=(mine := toy.plan_of({1}))))
    GATE.set()
    bench.idle()
    assert document.state.plan is mine


def test_compiling_for_live_mode_shows_its_progress(bench, document, monkeypatch):
    monkeypatch.setattr(
        warmup, "warm", lambda entry, model, stop, progress, _: (progress(0.5), stop.wait(60))
    )
    document.apply("Edit", with_room(document.state, 50))
    bench.until(lambda: bench.card.progress.value() == 500)
    assert "Compiling" in bench.card.headline.text()


def test_an_edit_does_not_begin_the_compilation_again(bench, document, monkeypatch):
    compiled = threading.Event()
    cut_short = []

    def warm(entry, model, stop, progress, later_rules):
        progress(0.5)
        compiled.wait(60)
        cut_short.append(stop.is_set())

    monkeypatch.setattr(warmup, "warm", warm)
    document.apply("Edit", with_room(document.state, 45))
    bench.until(lambda: bench.debugger.live.compiled)
    document.apply("Edit", with_room(document.state, 50))
    bench.qtbot.wait(30)
    compiled.set()
    bench.idle()
    assert not any(cut_short) and document.shown.report.objective == 49


def test_switched_off_it_solves_nothing(bench, document):
    bench.click("live_mode")
    document.apply("Edit", with_room(document.state, 50))
    assert not bench.debugger.busy and document.state.plan is FULL
