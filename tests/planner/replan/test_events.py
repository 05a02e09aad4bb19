"""Each event on a small day whose right answer is plain to see."""

import json
from dataclasses import replace

import pytest

import travis
from tests.planner.replan.days import LUNCH, NOW, as_file, begun, lunch, replanned
from tests.support import ROOT
from travis.formats import solution_file
from travis.planner.replan import changes, events
from travis.planner.replan.start import start_at
from travis.problems.identity import Identity, match, order_number
from travis.problems.perishable import editing, unserved
from travis.problems.perishable.checker import check
from travis.problems.perishable.plan import Job, Plan, Tour
from travis.problems.pins import Pins
from travis.solvers.trace import step_codec

DAY = lunch()
START = begun(DAY)
SOUP = Job(2, 565, 575)


def told(instance, solution):
    return dict(changes.changes(instance, solution.plan, solution.plan.schedule))


def with_rush(day, product, closes):
    rush = travis.Site(5, NOW, closes, 3, 4, name="Rush", product=product, prize=500)
    return replace(day, sites=(*day.sites, rush))


def start_of(solution, customer):
    return next(job.start for job in solution.plan.schedule.production if job.customer == customer)


def test_with_no_event_nothing_changes():
    solution = replanned(DAY, START)
    assert START.past.jobs[-1] == SOUP and solution.plan.schedule == START.schedule
    assert told(DAY, solution) == {}


def test_a_small_saving_changes_nothing_and_a_large_one_does():
    def drivers(cost):
        vans = (*DAY.vehicles[:2], DAY.vehicles[2]._replace(travel_cost=cost))
        return [tour.vehicle for tour in replanned(lunch(vehicles=vans), START).plan.tours]

    assert (drivers(0.95), drivers(0.1)) == ([1, 2, 1], [1, 3, 3])


@pytest.mark.parametrize(("product", "start"), [(1, 575), (2, 583)])
def test_a_rush_order_waits_for_the_line_and_only_for_a_changeover_that_it_needs(product, start):
    day = with_rush(DAY, product, closes=start + 15)
    solution = replanned(day, START)
    assert start_of(solution, 4) == start and solution.plan.waste == ()
    assert 4 not in replanned(with_rush(DAY, product, closes=start + 14), START).plan.served


def test_a_van_that_is_out_hands_over_what_was_made_for_it():
    day = events.vehicle_out(DAY, START.past, 2, NOW)
    solution = replanned(day, START)
    assert solution.plan.waste == () and SOUP in solution.plan.schedule.production
    assert told(day, solution) == {
        "Van 2": ("Hands Café to Van 3.",),
        "Van 3": ("Drives a new tour at 09:40.", "Takes over Café at 10:00, from Van 2."),
    }


@pytest.mark.parametrize("ageing", ["order", "batch"])
def test_what_no_van_can_fetch_in_time_is_wasted_and_made_again(ageing):
    day = lunch(ageing=ageing)
    for van in (2, 3):
        day = events.vehicle_out(day, START.past, van, NOW)
    solution = replanned(day, START)  # van 1 is back at 09:57, and the soup keeps until 10:20
    assert solution.plan.waste == (SOUP,) and start_of(solution, 2) >= 575
    assert as_file(solution)["waste"] == [{"customer": 2, "start": 565, "end": 575}]
    assert told(day, solution)["Wasted"] == (
        "The order for Café (10 trays), begun on Oven at 09:25: made again.",
    )
    again = solution_file.loads(solution_file.dumps(solution))
    assert replanned(day, start_at(day, again, 600)).plan.waste == (SOUP,)
    assert step_codec.decode(recorded(solution.plan), Plan, Plan) == solution.plan


def recorded(plan):
    return json.loads(step_codec.dumps(plan))


def test_a_line_that_is_out_finishes_its_order_and_makes_no_more():
    day = events.line_out(DAY, START.past, 1, NOW)
    solution = replanned(day, START)
    assert (day.line(1).closes, solution.plan.served, solution.status) == (575, (1, 2), "feasible")
    assert told(day, solution)["No longer served"] == ("<b>Home",)


def test_a_cancelled_order_keeps_its_line_and_a_newcomer_with_its_number_is_not_it():
    old = replanned(DAY, START)
    rush = DAY.sites[2]._replace(opens=NOW, details=(("Order no", "A-9"),))
    day = replace(DAY, sites=(*DAY.sites[:2], rush, DAY.sites[3]))
    solution = replanned(day, start_at(day, old, NOW))
    assert start_of(solution, 2) >= 575 and solution.plan.waste == ()
    assert told(day, solution)["Wasted"] == (
        "The order for Café, begun on Oven at 09:25: cancelled.",
    )
    file = as_file(solution)
    file["production"][1] |= {"start": 572, "end": 582}
    faults = check(day, "mvmtp", solution_file.decode(file).plan).violations
    assert "before Oven is free of a cancelled order" in faults[0].message


def test_a_late_tour_moves_its_stops_and_its_vans_next_tour_changes_hands():
    start = events.late(DAY, START, Tour(1, (1,)), 70)
    solution = replanned(DAY, start)
    assert solution.plan.past.trips[0][1:] == (625, ((1, 645),))
    assert solution.status == "unknown" and "School is served 40 min after" in solution.note
    assert set(solution.plan.served) == {1, 2, 3} and Tour(1, (3,)) not in solution.plan.tours
    with pytest.raises(travis.InputError, match="not begun"):
        events.late(DAY, START, Tour(2, (2,)), 5)


def test_a_van_that_is_late_on_its_way_home_is_not_loaded_before_it_is_back():
    start = events.late(DAY, begun(DAY, now=590), Tour(1, (1,)), 10)
    assert start.past.away == ((1, 607),)
    assert solution_file.loads(solution_file.dumps(replanned(DAY, start))).plan.past.away


def test_a_pin_that_an_event_breaks_is_named_and_the_day_goes_on():
    day = events.vehicle_out(DAY, START.past, 2, NOW)
    solution = replanned(day, START, pins=Pins(tours=(Tour(2, (2,)),)))
    assert len(solution.plan.served) == 3 and "pinned tour" in solution.note


def test_the_checker_guards_the_past():
    moved = START.rearranged((Tour(3, (1,)), *LUNCH.tours[1:]), LUNCH.production)
    assert "past" in {fault.rule for fault in check(DAY, "mvmtp", moved).violations}
    assert editing.without(START, {2}).waste == (SOUP,)


def test_only_auto_replans():
    with pytest.raises(travis.Unsupported, match="mip cannot keep the past"):
        travis.solve(DAY, solver="mip", start=START)


def test_the_users_order_number_is_the_best_evidence():
    assert order_number((("Phone no", "1"), ("Order No.", "SO-7"))) == "SO-7"
    twin = Identity("at 1, 1", "same", "Café")
    before = [twin._replace(number="1"), twin._replace(number="2")]
    now = [Identity("at 5, 5", "edited", "Cafe Ltd", "2"), twin._replace(number="3")]
    assert match(before, now) == {2: 1}


def test_an_explanation_does_not_blame_the_past():
    day = with_rush(DAY, 1, closes=700)
    plan = replanned(DAY, events.late(DAY, START, Tour(1, (1,)), 40)).plan
    assert unserved.reason(day, "mvmtp", plan, 4).startswith("it would fit")
    too_late = begun(day, now=701)
    assert unserved.reason(day, "mvmtp", too_late, 4) == "its window closed at 11:40"


def test_a_stored_replan():
    folder = ROOT / "tests" / "stored" / "1.2"
    day = travis.read(folder / "replanned.txt")
    solution = travis.read_solution(folder / "replanned.json", day)
    past = solution.plan.past
    assert (past.now, past.waste, past.away) == (610, (SOUP,), ((1, 617),))
    assert past.cancelled[0].name == "<b>Home" and solution.customers[0].number == "A-1"
    assert len(past.trips) == 1 and travis.check(day, solution).feasible
