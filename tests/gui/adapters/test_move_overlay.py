"""What the charts show of a solver's move."""

from dataclasses import replace

import pytest

import travis
from tests.gui.hands import painted, settle, view
from tests.solvers import toy
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document.document import opening_state
from travis.gui.document.state import Shown, State
from travis.gui.views.annotations import scene_of
from travis.problems.production_routing.plan import Period, Plan, Stop
from travis.solvers.protocol import Outcome, Place, Step
from travis.solvers.search import Request
from travis.solvers.trace.record import Trace

BEFORE = toy.plan_of({1, 3})
AFTER = toy.plan_of({1, 2, 3})
INSERTION = Step(1, "Insert 2", Outcome.ACCEPTED, inserted=(2,), current=AFTER)


def drawn(shown, chart=0):
    scene = scene_of(adapter_for(shown.problem).charts[chart], shown)
    return {layer.legend: layer for layer in scene.legend}


def arcs(shown, layer):
    sites = {
        tuple(at): i for i, at in enumerate(adapter_for(shown.problem).positions(shown.instance))
    }
    return [(sites[x0, y0], sites[x1, y1]) for x0, y0, x1, y1 in layer.box.T]


def on_toy(step, before):
    return Shown(State(toy.INSTANCE, "svmtp", step.current), step=step, before=before)


def test_an_insertion_shows_its_arcs_its_passed_places_and_who_is_tabu():
    places = (Place(2, 3, 0, 4.5), Place(2, 99, 0))
    shown = on_toy(replace(INSERTION, places=places, tabu=((5, 3),)), BEFORE)
    layers = drawn(shown)
    assert arcs(shown, layers["arc comes"]) == [(1, 2), (2, 3)]
    assert arcs(shown, layers["arc goes"]) == [(1, 3)]
    assert list(layers["place passed over"].box[:2, 0]) == [-2, 2]  # midway from 3 to the plant
    assert layers["place passed over"].tip(0) == "Customer 2 between 3 and the plant: costs 4.5"
    assert layers["tabu (iterations left)"].label(0) == "tabu 3"


@pytest.mark.parametrize("outcome", [Outcome.ACCEPTED, Outcome.REJECTED])
def test_only_a_move_that_was_made_is_painted_green(window, outcome):
    made = outcome is Outcome.ACCEPTED
    step = INSERTION if made else replace(INSERTION, outcome=outcome, current=BEFORE, tried=AFTER)
    window.document.load(opening_state(toy.INSTANCE, "svmtp"))
    window.document.show_step(step, toy.INSTANCE, before=BEFORE)
    settle()
    assert (painted(view(window), "added") > 50) is made
    shown = window.document.shown
    assert arcs(shown, drawn(shown)["arc comes" if made else "rejected try"]) == [(1, 2), (2, 3)]


def test_a_rejected_try_that_is_the_plan_shown_is_drawn_against_the_plan_before():
    shown = on_toy(replace(INSERTION, outcome=Outcome.REJECTED, tried=AFTER), BEFORE)
    layers = drawn(shown)
    assert arcs(shown, layers["rejected try"]) == [(1, 2), (2, 3)]
    assert "arc comes" not in layers


def test_the_views_follow_a_transfer_to_its_periods(window):
    instance = travis.generate("production-routing", n=4, periods=6, seed=1)

    def delivering_in(t):
        idle = Plan.idle(6).periods
        return Plan((*idle[: t - 1], Period(0, ((Stop(3, 1),),)), *idle[t:]))

    window.document.load(opening_state(instance, "pidrp"))
    trace = Trace(Request(travis.Task(instance, "pidrp"), "vns"))
    trace.append(Step(0, "Start", Outcome.ACCEPTED, current=delivering_in(5)), 0)
    trace.append(Step(1, "Move", Outcome.ACCEPTED, current=delivering_in(4), periods=(5, 4)), 1)
    driver = window.debugger.driver
    driver.watch(driver.runs.add(trace))
    driver.forward()
    shown = window.document.shown
    layers = drawn(shown)
    assert view(window).picture.period == 4
    assert arcs(shown, layers["arc comes"]) == [(0, 3), (3, 0)]
    assert arcs(shown, layers["arc goes in period 5"]) == [(0, 3), (3, 0)]
    assert list(drawn(shown, 1)["period of the move"].x0) == [3.5, 4.5]
