"""The flags of `solve` for a day that has begun, and what it then prints."""

import argparse
from collections.abc import Iterator
from dataclasses import replace

from travis.cli import console, terms
from travis.cli.flags import Parser, flag_name
from travis.core.errors import InputError, place
from travis.core.numbers import INF, Number
from travis.formats import project_file
from travis.formats.tables.order_cells import spelling
from travis.formats.text.numerals import quoted
from travis.formats.text.typed_times import typed_duration, typed_moment
from travis.planner.finding import number_among
from travis.planner.project.contents import Day
from travis.planner.replan import changes, events
from travis.planner.replan.start import start_at
from travis.problems.base import Solution
from travis.problems.catalogue import problem_of
from travis.problems.perishable import editing
from travis.problems.perishable.checker import check, of_the_past
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Cancelled, Past, Plan, Tour, tour_of
from travis.problems.pins import Pins
from travis.problems.speech import Speech
from travis.solvers.protocol import Task

_EVENTS = {
    "cancel": ("WHO", "Cancel an order: by name, by number, or by a column of your own."),
    "vehicle_out": ("VEHICLE[@TIME]", "Take a vehicle out from then, or from now."),
    "line_out": ("LINE[@TIME]", "Take a line out from then, or from now."),
    "late": (
        "TOUR=MINUTES",
        "A tour is so far behind: by its number in --start, or by its vehicle's name.",
    ),
}


def add_flags(parser: Parser) -> None:
    group = parser.add_argument_group(
        "replanning", "A rush order is --add-order. Each event may be given several times."
    )
    parser.taken |= {"now", *_EVENTS}
    group.add_argument(
        "--now",
        metavar="TIME",
        help="Keep what --start began before this time, such as 570 or 09:30, and plan the rest.",
    )
    for name, (metavar, about) in _EVENTS.items():
        group.add_argument(
            flag_name(name), action="append", default=[], metavar=metavar, help=about
        )


def under_way(arguments: argparse.Namespace, start: Solution | None, day: Day) -> Solution | None:
    """The solution to replan, if the day has begun: by `--now`, or in an earlier replan.

    Without a `start` it is the project's, at the times that its sheets have.
    """
    solution = start or day.solution
    if arguments.now is None and problem_of(day.instance).now(solution.plan) is None:
        if event := next((name for name in _EVENTS if getattr(arguments, name)), None):
            raise InputError(f"{flag_name(event)} is an event of the day: add --now TIME")
        return None
    if start is None and solution.plan is None:
        raise InputError("--now needs the plan that is under way: add --start SOLUTION")
    if start is None and (timing := timing_of(day)):
        plan = problem_of(day.instance).timed(day.instance, day.model, solution.plan, timing)
        return replace(solution, plan=plan)
    return solution


def timing_of(day: Day) -> str | None:
    """The timing that a project shows and prints, if it is not the plan's own."""
    return str(day.timing) if day.timing in problem_of(day.instance).timings else None


def begun(task: Task, start: Solution, arguments: argparse.Namespace) -> Task:
    """The task with the start's past, and after the events."""
    instance = task.instance
    if not isinstance(instance, Instance):
        raise InputError(f"--now does not apply to {problem_of(instance).title.lower()}")
    with place("--now"):
        now = None if arguments.now is None else _moment(arguments.now)
    plan = start_at(instance, start, now)
    console.notify(_notes(instance, start, plan, now))
    with place("--hold-back"):
        plan = events.as_held(plan, _held(instance, start.plan, plan))
    for text in arguments.late:
        with place("--late"):
            plan = _late(instance, start.plan, plan, text)
    past = _past(plan)
    for text in arguments.vehicle_out:
        with place("--vehicle-out"):
            out = _outage(text, "vehicle", _vehicles(instance), past)
            instance = events.vehicle_out(instance, past, *out)
    for text in arguments.line_out:
        with place("--line-out"):
            out = _outage(text, "line", _lines(instance), past)
            instance = events.line_out(instance, past, *out)
    if arguments.cancel and not project_file.has_ending(arguments.output):
        console.notify(["after --cancel, later orders move up a number; -o DAY.travis saves that"])
    with place("--cancel"):
        return _cancelled(replace(task, instance=instance, start=plan), arguments.cancel)


def report(task: Task, solution: Solution) -> Iterator[str]:
    """What has changed, what is wasted, and who is not served."""
    instance = task.instance
    plan = solution.plan
    sections = changes.changes(instance, plan, plan.schedule)
    yield f"Replanned from {Speech.of(instance).moment(plan.past.now)}:"
    yield from changes.as_lines(sections) if sections else [changes.NOTHING]
    yield from changes.as_lines(changes.left_out(instance, plan))


def breaches(task: Task, solution: Solution) -> Iterator[str]:
    """Each rule that the plan breaks although the rest of the day is planned."""
    verdict = check(task.instance, task.model, solution.plan)
    happened = of_the_past(task.instance, task.model, solution.plan, verdict)
    for fault in verdict.violations:
        yield f"the past breaks a rule: {fault.message}" if fault in happened else fault.message
    yield from problem_of(task.instance).unmet_pins(solution.plan, task.pins)


def _past(plan: Plan) -> Past:
    assert plan.past is not None
    return plan.past


def _held(instance: Instance, start: Plan, plan: Plan) -> list[Cancelled]:
    """The orders of the start that are gone only because they are held back."""
    names = {site.name for site in instance.terms.held}
    earlier = sum(not order.held for order in start.past.cancelled) if start.past else 0
    return [order for order in _past(plan).cancelled[earlier:] if order.name in names]


def _moment(text: str) -> Number:
    time = typed_moment(text)
    if not 0 <= time < INF:
        raise InputError(f"{quoted(text)} is not a time such as 570 or 09:30")
    return time


def _notes(instance: Instance, start: Solution, plan: Plan, now: Number | None) -> Iterator[str]:
    if now is None:
        moment = Speech.of(instance).moment(_past(plan).now)
        yield f"the start was replanned at {moment}, and its past stays; --now sets another time"
    own = problem_of(instance).settings(instance)
    if others := [name for name, value in start.settings.items() if own[name] != value]:
        flags = " ".join(f"{flag_name(name)} {start.settings[name]}".lower() for name in others)
        yield f"the start was made with {flags}, which does not apply here"


def _late(instance: Instance, listed: Plan, plan: Plan, text: str) -> Plan:
    """`listed` has the tours under their numbers in the start."""
    who, equals, delay = text.rpartition("=")
    if not equals:
        raise InputError(f"expected TOUR=MINUTES, such as 3=20, not {quoted(text)}")
    return events.late(instance, plan, _tour(instance, listed, plan, who), typed_duration(delay))


def _tour(instance: Instance, listed: Plan, plan: Plan, who: str) -> Tour:
    past = _past(plan)
    speech = Speech.of(instance)
    if not (who.strip().isascii() and who.strip().isdigit()):
        vehicle = number_among(_vehicles(instance), who, "vehicle")
        if (trip := events.latest_trips(past).get(vehicle)) is None:
            raise InputError(f"{speech.vehicle(vehicle)} has begun no tour")
        return tour_of(trip)
    trips = listed.schedule.trips if listed.schedule else ()
    if not 1 <= (number := int(who[-9:])) <= len(trips):
        raise InputError(f"there is no tour {number}; the start has {len(trips)}")
    wanted = trips[number - 1]
    same = (each for each in past.agreed.trips if each[:2] == wanted[:2])
    return next(map(tour_of, same), Tour(wanted.vehicle, ()))


def _outage(text: str, noun: str, titles: list[str], past: Past) -> tuple[int, Number]:
    """Which vehicle or line is out, and from when."""
    who, at, when = text.rpartition("@")
    if not at or spelling(text) in map(spelling, titles):
        return number_among(titles, text, noun), past.now
    return number_among(titles, who, noun), max(past.now, _moment(when))


def _vehicles(instance: Instance) -> list[str]:
    return [Speech.of(instance).vehicle(k) for k in range(1, len(instance.capacities) + 1)]


def _lines(instance: Instance) -> list[str]:
    return [Speech.of(instance).numbered_line(k) for k in range(1, instance.line_count + 1)]


def _cancelled(task: Task, texts: list[str]) -> Task:
    instance = task.instance
    gone = {k + 1 for k in terms.named_orders(instance.sites[1:], texts, True)}
    if not gone:
        return task
    for customer in sorted(gone):
        events.require_undelivered(instance, task.start.past, customer)
    smaller, numbers = editing.rearranged(
        instance, [i for i in instance.customers if i not in gone]
    )
    known = editing.known_of(instance, numbers)
    pins = Pins(
        frozenset(numbers[i] for i in task.pins.customers if i in numbers),
        editing.renumbered(Plan(task.pins.tours), numbers).tours,
    )
    return Task(smaller, task.model, editing.follow(smaller, task.start, numbers, known), pins)
