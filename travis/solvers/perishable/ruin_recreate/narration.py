"""What an iteration did, in words and tables."""

from typing import Any

from travis.core.numbers import pretty, signed
from travis.solvers.perishable.ruin_recreate import loop, moves
from travis.solvers.perishable.ruin_recreate.race import Race
from travis.solvers.perishable.ruin_recreate.worker import Worker
from travis.solvers.protocol import Outcome, Table

_RUINS = {
    moves.RELATED: "near each other",
    moves.SCATTERED: "here and there",
    moves.AN_END: "at one end of a tour",
}
_ORDERS = {
    moves.AT_RANDOM: "in random order",
    moves.BY_VALUE: "largest first",
    moves.NEWCOMERS_FIRST: "the unserved first",
    moves.BY_YIELD: "by value for the time taken",
    moves.BY_WINDOW: "by their windows",
}
_FATES = ("stays out", "taken out", "put in", "put back", "moved")
_MOST_ROWS = 60


def tell(worker: Worker, race: Race, best: bool) -> dict[str, Any]:
    """The fields of a step that describe the worker's last iteration.

    `best`: its best plan is the run's.
    """
    course = worker.course
    count = worker.bench.manner.pooled
    pool = list(
        zip(worker.bench.pool[:count].tolist(), worker.desk.fates[:count].tolist(), strict=True)
    )
    inserted, removed, moved = (
        tuple(i for i, fate in pool if fate == wanted)
        for wanted in (loop.PUT_IN, loop.TAKEN_OUT, loop.MOVED)
    )
    changes = [
        f"{verb} {_few(who)}"
        for verb, who in (("insert", inserted), ("remove", removed), ("move", moved))
        if who
    ]
    if course.did == loop.MOVE:
        taken = sum(fate not in (loop.LEFT_OUT, loop.PUT_IN) for _, fate in pool)
        move = (
            f"Take out {taken} {_RUINS[course.style]}, try to insert {count},"
            f" {_ORDERS[course.order]}"
        )
    elif course.did == loop.BUILD:
        move = f"Begin from {worker.title}"
    else:
        move = "Offer the unserved every place in the best plan"
    outcome = Outcome.ACCEPTED if course.took or course.improved else Outcome.REJECTED
    return {
        "move": f"{move} ({', '.join(changes) or 'no change'})",
        "outcome": Outcome.BEST if course.improved and best else outcome,
        "reason": _reason(worker),
        "inserted": inserted,
        "removed": removed,
        "moved": moved,
        "state": (
            _cooling(worker),
            Table(
                "Customers tried, in order",
                ("customer", "result"),
                tuple((i, _FATES[f]) for i, f in pool[:_MOST_ROWS]),
            ),
            _starts(race),
        ),
    }


def _few(customers: tuple[int, ...]) -> str:
    shown = " ".join(map(str, customers[:6]))
    return shown if len(customers) <= 6 else f"{shown} and {len(customers) - 6} more"


def _reason(worker: Worker) -> str:
    course = worker.course
    price = worker.world.rules.pin_price
    change = float(course.change)
    if course.did == loop.BUILD and course.shortening:
        return "of two plans of equal value, the one with less travel is better"
    if course.did != loop.MOVE and not course.took:
        return (
            "the record plan is now complete"
            if course.improved
            else "none of those tried fits and pays"
        )
    if change == -float("inf"):
        return "what is left breaks a rule"
    if abs(change) > price / 2:
        return "more pins are met" if change > 0 else "a pinned customer would be left out"
    if abs(change) < 1e-9:
        travel = float(course.extra_travel / worker.world.rules.scale)
        if course.did != loop.MOVE or abs(travel) < 1e-9:
            return "the same value"
        return (
            f"the same value with {pretty(abs(travel))} {'more' if travel > 0 else 'less'} travel"
        )
    text = signed(change)
    if change < 0 and course.shortening:
        return f"{text}, and no value is given up for less travel"
    if change > 0:
        return text if course.took else f"{text}, but by a much longer route"
    return (
        f"{text}, {'allowed' if course.took else 'too much'} at temperature"
        f" {pretty(float(course.temperature))}"
    )


def _cooling(worker: Worker) -> Table:
    course = worker.course
    scale = worker.world.rules.scale
    seeking_value = (
        ("temperature", round(float(course.temperature), 4)),
        ("price of a unit of travel while searching", round(float(course.guide * scale), 4)),
    )
    shortening = (("temperature, as a travel time", round(float(course.temperature / scale), 4)),)
    rows = (
        ("round", worker.title),
        *(shortening if course.shortening else seeking_value),
        ("moves accepted", f"{course.accepted / max(1, course.moves):.0%}"),
        ("production", "interleaved" if worker.desk.current.totals.woven else "tour by tour"),
    )
    return Table("Cooling", ("quantity", "value"), rows)


def _starts(race: Race) -> Table:
    floor = -race.world.rules.pin_price / 2
    rows = tuple(
        (
            title,
            round(float(draft.totals.value), 4) if draft.totals.value > floor else "misses a pin",
        )
        for title, draft in race.field[:8]
    )
    return Table("Best rounds", ("from", "value"), rows)
