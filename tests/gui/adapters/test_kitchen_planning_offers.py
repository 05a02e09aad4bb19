"""Planning a kitchen by hand, through what the window offers."""

from dataclasses import replace

from travis import Instance, Line, Plan, Product, Site, Tour
from travis.gui.adapters.base import TIMING
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.debugger.control.ranking import is_unbeaten
from travis.gui.document.state import Shown, State
from travis.problems.perishable.problem import PROBLEM

ADAPTER = adapter_for(PROBLEM)
ORDERS = [Site(5, 60, 90, 3, 4, product=product, required=True) for product in (0, 0, 1)]
KITCHEN = Instance(
    (Site(0, 0, 0, 0, 0), *ORDERS),
    rate=1,
    products=(Product(lifespan=40),),
    lines=(Line(rates={1: 0}), Line()),
    objective="cost",
)
PLAN = Plan((Tour(1, (1, 2, 3)),), (1, 3, 2), lines=(1, 2, 1))


def offers(plan, customer):
    shown = Shown(State(KITCHEN, "mvmtp", plan), frozenset({customer}))
    return {offer.label: offer for offer in ADAPTER.offers(shown)}


def taken(offer):
    return offer[1]().plan


def test_an_order_is_offered_the_other_lines_that_can_make_it():
    assert set(taken(offers(PLAN, 1)["Make it on line 2"]).sequence(2)) == {1, 3}
    assert not any("on line" in label for label in offers(PLAN, 3))


def test_an_order_is_made_earlier_or_later_on_its_own_line():
    assert taken(offers(PLAN, 2)["Make earlier"]).sequence(1) == (2, 1)
    assert taken(offers(PLAN, 1)["Make later"]).sequence(1) == (2, 1)
    assert not {"Make earlier", "Make later"} & set(offers(PLAN, 3))


def test_required_orders_are_served_one_at_a_time_from_no_plan():
    state = State(KITCHEN, "mvmtp", None)
    for customer in KITCHEN.customers:
        _, lines, (serve,) = ADAPTER.inspect(Shown(state), customer)
        assert lines[0].startswith("It fits ") and "cost" in lines[0]
        state = serve[1]()
    assert Shown(state).report.feasible


def test_the_inspector_gives_the_age_in_the_timing_on_show():
    shown = Shown(State(KITCHEN, "mvmtp", PLAN), choices={TIMING: "fresh"})
    lines = ADAPTER.inspect(shown, 3).lines
    assert "Line 2 makes it as order 1 of 1." in lines
    assert lines[-1] == "Freshest: its age at delivery is 5, with 88% of its life left."


def test_a_run_beats_the_plan_on_screen_by_costing_less():
    shown = Shown(State(replace(KITCHEN, objective="makespan"), "mvmtp", PLAN))
    assert [is_unbeaten(shown, value) for value in (64, 66)] == [False, True]
