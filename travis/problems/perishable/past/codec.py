"""A plan's timed parts and its past in the solution file."""

from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import jsonable
from travis.problems.fields import Node
from travis.problems.perishable.plan import (
    Cancelled,
    Job,
    Past,
    Plan,
    Schedule,
    Stop,
    Tour,
    Trip,
    in_sequence,
    tour_of,
)


def encode_plan(plan: Plan) -> dict[str, Any]:
    """The plan must have its schedule, unless it is empty."""
    schedule = plan.schedule or Schedule()
    past = plan.past
    with_line = bool(plan.lines) or any(job.line != 1 for job in plan.waste)
    keys: dict[str, Any] = {
        "production": [_encode_job(job, with_line) for job in schedule.production],
        "tours": [_encode_trip(trip, past) for trip in schedule.trips],
    }
    if past is None:
        return keys
    keys["now"] = jsonable(past.now)
    keys["waste"] = [_encode_job(job, with_line) for job in plan.waste]
    if past.cancelled:
        keys["cancelled"] = list(map(_encode_cancelled, past.cancelled))
    if past.away:
        keys["away"] = [{"vehicle": k, "until": jsonable(time)} for k, time in past.away]
    if past.agreed != schedule:
        keys["agreed"] = {
            "production": [_encode_job(job, True) for job in past.agreed.production],
            "tours": [_encode_trip(trip, None) for trip in past.agreed.trips],
        }
    return keys


def decode_plan(root: Node) -> Plan:
    schedule = _decode_schedule(root)
    jobs = schedule.production
    waste = tuple(map(_decode_job, _entries(root, "waste")))
    if not _has(root, "now") and not waste:
        return Plan.of(schedule)
    now = root["now"].number() if _has(root, "now") else 0
    marked = zip(schedule.trips, root["tours"], strict=True)
    begun = [trip for trip, node in marked if trip.stops and _is_set(node, "begun")]
    loaded = {i for trip in begun for i, _ in trip.stops}
    past = Past(
        now,
        jobs=tuple(job for job in in_sequence(jobs) if job.start < now or job.customer in loaded),
        trips=tuple(sorted(begun, key=lambda trip: trip.departure)),
        waste=waste,
        cancelled=tuple(map(_decode_cancelled, _entries(root, "cancelled"))),
        away=tuple(
            (each["vehicle"].whole(), each["until"].number()) for each in _entries(root, "away")
        ),
        agreed=_decode_schedule(root["agreed"]) if _has(root, "agreed") else schedule,
    )
    return Plan.of(schedule, past)


def listed_tours(root: Node) -> list[Tour]:
    """In the file's order. A decoded plan has them by departure."""
    return [tour_of(_decode_trip(tour)) for tour in root["tours"]]


def _decode_schedule(node: Node) -> Schedule:
    jobs = tuple(map(_decode_job, node["production"]))
    return Schedule(jobs, tuple(map(_decode_trip, node["tours"])))


def _has(node: Node, key: str) -> bool:
    return key in node and node[key].value is not None


def _is_set(node: Node, key: str) -> bool:
    if _has(node, key) and not isinstance(node[key].value, bool):
        raise InputError(f"{node[key].path} must be true or false")
    return _has(node, key) and node[key].value


def _entries(node: Node, key: str) -> list[Node]:
    return list(node[key]) if _has(node, key) else []


def _encode_job(job: Job, with_line: bool) -> dict[str, int | float]:
    entry = {"customer": job.customer, "start": jsonable(job.start), "end": jsonable(job.end)}
    return {**entry, "line": job.line} if with_line else entry


def _decode_job(job: Node) -> Job:
    line = job["line"].whole() if "line" in job else 1
    return Job(job["customer"].whole(), job["start"].number(), job["end"].number(), line=line)


def _encode_trip(trip: Trip, past: Past | None) -> dict[str, Any]:
    return {
        "vehicle": trip.vehicle,
        "departure": jsonable(trip.departure),
        **({"begun": True} if past and tour_of(trip) in past.trip_of else {}),
        "stops": [{"customer": i, "time": jsonable(time)} for i, time in trip.stops],
    }


def _decode_trip(tour: Node) -> Trip:
    stops = tuple(Stop(stop["customer"].whole(), stop["time"].number()) for stop in tour["stops"])
    return Trip(tour["vehicle"].whole(), tour["departure"].number(), stops)


def _encode_cancelled(order: Cancelled) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": order.name}
    if job := order.job:
        times = {"start": jsonable(job.start), "end": jsonable(job.end)}
        entry |= {**times, "line": job.line, "product": order.product}
    if order.vehicle:
        entry["vehicle"] = order.vehicle
    if order.held:
        entry["held"] = True
    return entry


def _decode_cancelled(node: Node) -> Cancelled:
    job = None
    if _has(node, "start"):
        job = Job(0, node["start"].number(), node["end"].number(), line=node["line"].whole())
    product = node["product"].whole() if _has(node, "product") else None
    vehicle = node["vehicle"].whole() if _has(node, "vehicle") else 0
    return Cancelled(str(node["name"].value), vehicle, job, product, _is_set(node, "held"))
