"""Days that have begun: a small lunch service, and random days with random events."""

import json
import random
from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from tests.kitchens import random_kitchen
from tests.support import solve
from travis import api
from travis.formats import solution_file
from travis.planner.replan import events
from travis.planner.replan.start import start_at
from travis.problems.perishable import editing, explain
from travis.problems.perishable.checker import avoidable
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.past.freezing import frozen
from travis.problems.perishable.plan import Plan, Tour, in_sequence
from travis.problems.perishable.resources import Line, Product, Vehicle
from travis.problems.perishable.timing import Timing
from travis.problems.units import Units

NOW = 570


def lunch(**changes):
    """At its freshest times and at 09:30, the school's tour is out and the café's soup is on."""

    def order(name, number, opens, x, y, product=1):
        details = (("Order no", number),)
        return Site(10, opens, opens + 30, x, y, 2, name=name, product=product, details=details)

    day = Instance(
        (
            Site(0, 480, 900, 0, 0, name="Kitchen"),
            order("School", "A-1", 575, 20, 0),
            order("Café", "A-2", 600, 0, 20),
            order("<b>Home", "A-3", 660, -20, 0, product=2),
        ),
        capacities=(20, 20, 20),
        rate=1,
        products=(Product(45, "Soup"), Product(45, "Pie")),
        lines=(Line(480, changeover=8, name="Oven"),),
        vehicles=tuple(Vehicle(loading=5, travel_cost=1, name=f"Van {k}") for k in (1, 2, 3)),
        objective="cost",
        units=Units(clock=True, load="trays", money="£"),
    )
    sites = (day.sites[0], *(site._replace(prize=500) for site in day.sites[1:]))
    return replace(day, **{"sites": sites} | changes)


LUNCH = Plan((Tour(1, (1,)), Tour(2, (2,)), Tour(1, (3,))))


def begun(instance, plan=LUNCH, now=NOW):
    return frozen(instance, plan, Timing(instance, "mvmtp", plan).freshest, now)


def replanned(instance, start, model="mvmtp", iterations=300, **more):
    return solve(instance, model, start=start, iterations=iterations, **more)


def as_file(solution):
    return json.loads(solution_file.dumps(solution))


class Case(NamedTuple):
    instance: Instance  # after the events
    old: dict  # the start's file
    new: dict
    now: int
    numbers: dict  # from the old customers to the new
    solution: object


@cache
def planned_day(seed, n=9):
    """A random kitchen with every rule, and a solution at some timing that went through a file."""
    rng = random.Random(seed)
    instance = random_kitchen(seed, n).with_vehicles(rng.randint(2, 4))
    solution = solve(instance, "mvmtp", iterations=200)
    if solution.plan is None:
        sites = tuple(site._replace(required=False) for site in instance.sites)
        instance = replace(instance, sites=sites, objective="cost")
        solution = solve(instance, "mvmtp", iterations=200)
    solution = api.retimed(instance, solution, rng.choice(["earliest", "latest", "fresh"]))
    return instance, solution_file.loads(solution_file.dumps(solution))


def some_moment(rng, solution):
    """Often the very moment at which something begins or ends."""
    moments = [time for job in solution.plan.schedule.production for time in job[1:]]
    return max(0, int(rng.choice(moments or [30])) + rng.choice([0, 0, 1, 3, -2]))


def after_events(rng, instance, solution, now):
    """The instance after up to three events, and the new numbers of its customers."""
    numbers = {i: i for i in instance.customers}
    past = start_at(instance, solution, now).past
    for event in rng.sample(["rush", "cancel", "vehicle", "line", "window"], rng.randint(1, 3)):
        since = now + rng.choice([0, 0, 7])
        waiting = [new for old, new in numbers.items() if old not in past.loaded]
        if event == "rush":
            place = rng.randint(-8, 8) + Decimal("0.5"), rng.randint(-8, 8)
            rush = Site(3, now, now + 40, *place, product=rng.randint(0, 2), prize=80)
            instance = replace(instance, sites=(*instance.sites, rush))
        elif event == "cancel" and waiting:
            order = [i for i in instance.customers if i != waiting[len(waiting) // 3]]
            rng.shuffle(order)
            instance, moved = editing.rearranged(instance, order)
            numbers = {old: moved[new] for old, new in numbers.items() if new in moved}
        elif event == "window" and waiting:
            sites = list(instance.sites)
            site = sites[i := rng.choice(waiting)]
            sites[i] = site._replace(opens=site.opens + 25, closes=site.closes + 25)
            instance = replace(instance, sites=tuple(sites))
        elif event in ("vehicle", "line"):
            past_now = start_at(instance, solution, now).past
            out = events.vehicle_out if event == "vehicle" else events.line_out
            count = len(instance.capacities) if event == "vehicle" else instance.line_count
            instance = out(instance, past_now, rng.randint(1, count), since)
    return instance, numbers


@cache
def random_case(seed, with_events=True, n=9):
    rng = random.Random(seed)
    instance, old = planned_day(seed, n)
    now = some_moment(rng, old)
    numbers = {i: i for i in instance.customers}
    if with_events:
        instance, numbers = after_events(rng, instance, old, now)
    solution = replanned(instance, start_at(instance, old, now), seed=seed)
    solution = api.retimed(instance, solution, rng.choice([None, "earliest", "latest", "fresh"]))
    return Case(instance, as_file(old), as_file(solution), now, numbers, solution)


def assert_past_is_kept(case):
    """The rules of replanning, read from the two files alone."""
    instance, old, new, now, numbers, _ = case

    def jobs(entries, number=lambda i: i):
        return {(number(j["customer"]), j["start"], j["end"], j.get("line", 1)) for j in entries}

    def tours(file, number=lambda i: i):
        return {
            (
                t["vehicle"],
                t["departure"],
                *((number(s["customer"]), s["time"]) for s in t["stops"]),
            )
            for t in file["tours"]
            if t["departure"] - float(instance.vehicle(t["vehicle"]).loading) < now - 1e-9
        }

    assert tours(new) == tours(old, numbers.get)
    was_begun = {job for job in jobs(old["production"], numbers.get) if job[1] < now}
    made, wasted = jobs(new["production"]), jobs(new["waste"])
    assert {job for job in made if job[1] < now} | wasted == {job for job in was_begun if job[0]}
    assert not made & wasted
    for customer, _, end, line in was_begun:
        if customer is None:  # it was deleted, and still occupies its line
            assert all(job[1] >= end - 1e-9 for job in made if job[3] == line and job[1] >= now)


def needless_waste(case):
    """The wasted orders that could join the new plan as they were made."""
    plan = replace(case.solution.plan, schedule=None)
    past = plan.past
    for job in plan.waste:
        jobs = tuple(in_sequence({*past.jobs, job}))
        kept = replace(past, jobs=jobs, waste=tuple(each for each in past.waste if each != job))
        rest = replace(editing.without(plan, {job.customer}), past=kept)
        ways = explain.insertions(case.instance, "mvmtp", rest, job.customer)
        if not all(avoidable(case.instance, "mvmtp", way.plan, way.report) for way in ways):
            yield job
