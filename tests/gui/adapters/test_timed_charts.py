"""What the Orders chart, the Gantt chart and Play the day draw, against times known beforehand."""

import random
from dataclasses import replace

import numpy as np
import pytest

import travis
from tests.gui.adapters.scenes import (
    DAY,
    KITCHEN,
    SITES,
    chart,
    drawn,
    labels,
    layers,
    spans,
    times,
)
from tests.kitchens import random_kitchen, random_plan
from travis.gui.adapters.base import TIMINGS, Drag
from travis.gui.adapters.perishable import ADAPTER, timings
from travis.gui.document.state import Shown, State
from travis.gui.views.switches import Switches
from travis.problems.perishable.checker import check_schedule
from travis.problems.perishable.plan import Plan, Schedule
from travis.problems.perishable.timing import Timing


def changed(state, **changes):
    return replace(state, instance=replace(state.instance, **changes))


def moment(state, name, time, timing="earliest"):
    shown = Shown(state, choices={"timing": timing})
    return chart(shown, name).moment(shown, time)


def test_a_row_holds_an_order_under_both_schedules():
    scene = drawn(DAY, "orders")
    assert spans(scene, legend="window") == [(70, 100), (140, 170)]
    assert spans(scene, legend="production") == [(10, 20), (20, 40), (40, 50), (50, 70)]
    assert spans(scene, legend="age") == [(20, 70), (40, 140), (50, 100), (70, 140)]
    assert times(scene, legend="earliest delivery (ESS)") == [70, 140]
    assert times(scene, legend="latest delivery (LSS)") == [100, 140]
    assert times(scene, legend="expiry") == [120, 140, 150, 170]
    assert labels(scene, group="Slack and age") == [
        "slack 30, age 50 / 50",
        "slack 0, age 100 / 70",
    ]


def test_the_path_drives_waits_and_returns():
    scene = drawn(DAY, "orders")
    path = [(40, 70), (70, 110), (110, 140), (140, 190)]
    assert sorted(spans(scene, legend="vehicle", colour="ess")) == path


def test_rows_follow_the_tours_and_end_with_the_unserved():
    state = replace(KITCHEN, plan=Plan(((2, (3, 1)),)))
    assert [name for _, name in sorted(drawn(state, "orders").y.ticks)] == ["3", "1", "2"]


@pytest.mark.parametrize("name", ["orders", "windows", "gantt"])
def test_stars_mark_what_fixes_each_end_of_f(name):
    (stars,) = layers(drawn(DAY, name), legend="fixes an end of F")
    assert stars.box[0].tolist() == [140, 100]
    assert "earlier than 10" in stars.tip(0) and "order 2 would expire" in stars.tip(0)
    assert "later than 40" in stars.tip(1) and "customer 1 closes at 100" in stars.tip(1)


def test_the_caption_names_both_constraints():
    note = "F: production may start from 10 (lifespan of order 2) to 40 (window of order 1)."
    assert drawn(DAY, "gantt").note == note


def test_where_production_starts_at_0_the_caption_gives_the_departures():
    scene = drawn(replace(changed(DAY, lifespan=200), model="fixed"), "orders")
    assert scene.note.endswith("The vehicle may leave from 30 to 70.")
    assert not layers(scene, colour="binding")


@pytest.mark.parametrize(
    "plan",
    [
        Plan(((9, (1, 2)),)),
        Plan(((1, (1, 2)),), lines=(1, 7)),
        Plan(((1, (1, 2)), (2, (2,)))),
        Plan(((1, (1, 2)),), (3,)),
        Plan(((1, (1, 2)),), lines=(2, 2)),
    ],
)
@pytest.mark.parametrize("name", ["map", "orders", "windows", "gantt"])
def test_a_damaged_plan_is_drawn_with_its_faults(plan, name):
    shown = Shown(replace(KITCHEN, plan=plan))
    assert not shown.report.feasible
    scene = chart(shown, name).scene(shown)
    assert np.isfinite(scene.bounds).all() and not layers(scene, colour="binding")
    assert {1, 2} <= {site for layer in layers(scene, anchors=True) for site in layer.owners}


def test_an_infeasible_plan_shows_no_f():
    scene = drawn(changed(DAY, lifespan=30), "orders")
    assert not layers(scene, colour="binding")
    assert "no start of production is feasible" in scene.note


@pytest.mark.parametrize("name", ["orders", "windows", "gantt"])
@pytest.mark.parametrize("state", [DAY, KITCHEN])
def test_the_axes_stay_still_whichever_times_are_shown(name, state):
    assert len({drawn(state, name, timing=timing).bounds for timing in (*TIMINGS, 37)}) == 1


def test_a_far_lss_does_not_squash_the_ess():
    open_ended = (SITES[0], *(site._replace(closes=10**6) for site in SITES[1:]))
    scene = drawn(changed(DAY, sites=open_ended), "gantt")
    assert scene.bounds.x1 == 190
    assert "too far apart" in scene.note


def test_links_are_for_the_selection_unless_they_are_few():
    assert spans(drawn(DAY, "gantt"), group="Links") == [(20, 70), (40, 140)]
    many = State(travis.generate(n=11, seed=1), "svesp", Plan(((1, range(1, 12)),)))
    assert not layers(drawn(many, "gantt"), group="Links")
    assert len(spans(drawn(many, "gantt", selection={4, 7}), colour="selected")) == 2


def test_orders_that_touch_lie_on_one_bar():
    for state, periods in ((DAY, [(10, 40)]), (KITCHEN, [(8, 18), (22, 42), (0, 15)])):
        scene = drawn(state, "gantt", timing="earliest")
        assert spans(scene, colour="ess", legend="", tip=None) == periods


def test_a_plain_instance_has_plain_lanes():
    scene = drawn(changed(DAY, sites=(SITES[0]._replace(closes=300), *SITES[1:])), "gantt")
    assert [layer.colour for layer in scene.legend[:2]] == ["ess", "lss"]
    assert [name for _, name in scene.y.ticks] == ["line", "vehicle 1"]
    legends = {layer.legend for layer in scene.legend}
    assert not legends & {"working hours", "changeover", "loading", "release", "service"}


def test_the_lanes_of_a_kitchen():
    scene = drawn(KITCHEN, "gantt", timing="earliest")
    lanes = {name: height for height, name in scene.y.ticks}
    assert list(lanes) == ["oven: soup", "oven: salad", "line 2: salad", "van", "vehicle 2"]
    (jobs,) = layers(scene, legend="production")
    assert jobs.box[1::2].mean(axis=0) == pytest.approx(list(lanes.values())[:3])
    assert spans(scene, legend="production") == [(8, 18), (22, 42), (0, 15)]
    assert spans(scene, legend="changeover") == [(18, 22)]
    assert spans(scene, legend="loading") == [(42, 48)]
    assert spans(scene, legend="working hours") == [(5, 150), (20, 230)]
    assert times(scene, legend="release") == [8]


def test_a_batch_ages_from_its_end():
    scene = drawn(replace(changed(DAY, ageing="batch"), model="mvmtp"), "orders", timing="earliest")
    assert times(scene, legend="expiry") == [140, 140]


def test_a_drag_reads_the_times_of_the_schedule_that_was_taken():
    shown = Shown(replace(DAY, model="svdsp"))
    early, late = (layer.handle for layer in layers(drawn(DAY, "gantt"), legend="production"))
    for handle, production in ((early, (2, 1)), (late, (1, 2))):
        moved = chart(shown, "gantt").drag(shown, Drag(handle, "", 1, 0, (0, 0), (45, 0)))
        assert moved.plan.production == production


def test_given_times_may_be_listed_in_any_order():
    plan = KITCHEN.plan
    jobs, trips = Timing(KITCHEN.instance, "mvmtp", plan).latest
    state = replace(KITCHEN, plan=replace(plan, schedule=Schedule(jobs[::-1], trips[::-1])))
    given, latest = (drawn(state, "orders", timing=timing) for timing in ("given", "latest"))
    assert "own times" in given.x.title
    for legend in ("production", "age", "departure"):
        assert spans(given, legend=legend) == spans(latest, legend=legend)


@pytest.mark.parametrize(
    ("time", "place"),
    [(39, None), (55, (15, 0)), (90, (30, 20)), (125, (30, 40)), (165, (15, 20)), (190, None)],
)
def test_the_vehicle_moves_along_its_route(time, place):
    found = layers(moment(DAY, "map", time), legend="vehicle")
    assert [tuple(layer.box[:2, 0]) for layer in found] == ([place] if place else [])


def test_the_vehicle_points_ahead_and_the_lss_follows_behind():
    shown = moment(DAY, "map", 85, "both")
    (early,), (late,) = (layers(shown, legend=f"vehicle, {name}") for name in ("ESS", "LSS"))
    assert (early.turn.tolist(), late.turn.tolist()) == ([0.25], [0])
    assert late.box[:2, 0].tolist() == [15, 0] and not late.filled


@pytest.mark.parametrize("name", ["map", "orders", "windows"])
def test_orders_age_from_completion_to_delivery(name):
    def used(time):
        return [
            turn for pie in layers(moment(DAY, name, time), colour="expiry") for turn in pie.turn
        ]

    assert [used(time) for time in (15, 30, 60, 90, 140)] == [[], [0.1], [0.4, 0.2], [0.5], []]


def test_the_day_runs_from_the_first_start_to_the_last_return():
    assert chart(Shown(DAY), "map").day(Shown(DAY)) == (10, 190)
    assert chart(Shown(DAY), "map").day(Shown(replace(DAY, plan=None))) is None


@pytest.mark.parametrize("seed", range(60))
def test_any_plan_is_drawn_with_the_times_that_the_checker_passes(seed):
    rng = random.Random(seed)
    instance = random_kitchen(seed, 5)
    state = State(instance, "mvmtp", random_plan(rng, instance, most=3) if seed % 10 else None)
    shown = Shown(state, frozenset({1}), {"timing": rng.choice([*TIMINGS, rng.randint(0, 100)])})
    schedule = timings.schedule(shown)
    if shown.report and shown.report.feasible:
        assert check_schedule(instance, "mvmtp", schedule).feasible
    expected = {i: float(time) for trip in schedule.trips for i, time in trip.stops}
    for each in ADAPTER.charts:
        scene = each.scene(shown)
        assert np.isfinite(scene.bounds).all()
        everything = [*scene.layers, *each.moment(shown, rng.uniform(0, 100))]
        for layer in Switches(tour=0).layers(scene, everything):
            assert not np.isnan(layer.box).any()
            texts = [
                text(k) for text in (layer.label, layer.tip) if text for k in range(layer.count)
            ]
            assert not any("nan" in text for text in texts)
        if each.name != "map" and expected:
            colour = timings.on_show(shown)[0].look.colour
            (marks,) = (m for m in layers(scene, colour=colour) if "delivery" in m.legend)
            assert dict(zip(marks.owners.tolist(), marks.box[0], strict=True)) == expected
