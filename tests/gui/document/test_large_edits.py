"""Edits of very many routes at once do not stall the window."""

import threading
from dataclasses import replace
from functools import reduce

from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QTimer

from travis.core.numbers import INF
from travis.generator.catalogue import generate
from travis.gui.document import state
from travis.gui.document.document import opening_state
from travis.problems.loading import editing
from travis.problems.loading.checker import bill
from travis.problems.loading.instance import Instance, Site
from travis.problems.loading.plan import Plan


def slowly_joined(instance, routes):
    def price(route):
        priced = bill(instance, route)
        return sum(not leg.road for leg in priced.legs), priced.total

    def join(whole, route):
        pairs = [(one, two) for one in (whole, whole[::-1]) for two in (route, route[::-1])]
        return min((way for one, two in pairs for way in (one + two, two + one)), key=price)

    return reduce(join, routes, ())


@given(st.randoms(use_true_random=False), st.integers(2, 9))
def test_joining_agrees_with_pricing_every_way_in_full(rng, n):
    sites = (Site(0, 0, 0), *(Site(rng.randint(1, 9), 0, 0) for _ in range(n)))
    matrix = [[rng.choice([INF, 1, 2, 7, 30, 31]) for _ in sites] for _ in sites]
    instance = Instance(sites, matrix=matrix)
    vehicles = [rng.randrange(5) for _ in range(n)]
    plan = Plan(
        tuple(tuple(i for i in instance.customers if vehicles[i - 1] == v) for v in range(5))
    )
    assert editing.joined(instance, plan, instance.customers).routes == (
        slowly_joined(instance, plan.routes),
    )


def test_joining_measures_a_few_distances_for_each_route(window, qtbot, monkeypatch):
    instance = generate("loading", {"n": 1000})
    document = window.document
    document.load(
        replace(opening_state(instance), plan=Plan(tuple((i,) for i in instance.customers)))
    )
    document.select(instance.customers)
    qtbot.waitUntil(lambda: "Join the routes" in [e.text() for e in window.menus.plan.actions()])
    measured = []
    distance = Instance.distance
    monkeypatch.setattr(Instance, "distance", lambda *leg: measured.append(1) or distance(*leg))
    next(
        entry for entry in window.menus.plan.actions() if entry.text() == "Join the routes"
    ).trigger()
    qtbot.waitUntil(lambda: len(document.state.plan.routes) == 1, timeout=60_000)
    assert len(measured) < 20 * instance.n


def test_a_slow_edit_leaves_the_window_free_and_never_undoes_a_later_one(
    window, qtbot, monkeypatch
):
    monkeypatch.setattr("travis.gui.document.document.QUICK_EDITS", 0)
    document = window.document
    before = document.state
    cleared = before.edited(plan=replace(before.plan, tours=(), production=(), schedule=None))
    gate = threading.Event()
    document.attempt_slow("Clear", lambda: gate.wait(60) and cleared)
    assert document.state is before and window.status.currentMessage() == "Clear: working…"
    gate.set()
    qtbot.waitUntil(lambda: document.state is cleared)
    gate.clear()
    document.attempt_slow("Clear", lambda: gate.wait(60) and cleared)
    document.history.undo()
    gate.set()
    qtbot.waitUntil(lambda: "was dropped" in window.status.currentMessage())
    assert document.state is before


def test_a_large_edit_is_checked_off_the_thread_and_drawn_one_view_at_a_time(
    window, qtbot, monkeypatch
):
    monkeypatch.setattr("travis.gui.document.document.LARGE", 0)
    document, checked_on, drawn = window.document, [], []
    check = state.check_plan
    monkeypatch.setattr(
        state,
        "check_plan",
        lambda *given: checked_on.append(threading.current_thread()) or check(*given),
    )
    views = [view for view in window.workspace.views.values() if view.isVisible()]
    old = [view.plot.picture for view in views]
    document.apply("Edit", document.adapter.set_cells(document.state, {(5, "demand"): "79"}))

    def count_drawn():
        drawn.append(sum(view.plot.picture is not o for view, o in zip(views, old, strict=True)))

    timer = QTimer(interval=0, timeout=count_drawn)
    timer.start()
    qtbot.waitUntil(lambda: drawn[-1:] == [3] and window.result.verdict.word == "Out of date")
    timer.stop()
    assert {1, 2} <= set(drawn)
    assert checked_on and threading.current_thread() not in checked_on
