"""A plan without times, as a program may print it."""

from travis.problems.fields import Node
from travis.problems.perishable.plan import Plan, Tour


def is_timed(root: Node) -> bool:
    """Whether it has all the times of a solution file."""
    return (
        "production" in root
        and all("start" in job and "end" in job for job in root["production"])
        and all(map(_has_times, root["tours"]))
    )


def untimed_plan(root: Node) -> Plan:
    """With no `production`, the orders are made on line 1 in the order of delivery."""
    jobs = list(root["production"]) if "production" in root else []
    return Plan(
        tuple(map(_tour, root["tours"])),
        tuple(job["customer"].whole() for job in jobs),
        lines=tuple(job["line"].whole() if "line" in job else 1 for job in jobs),
    )


def _has_times(tour: Node) -> bool:
    return "departure" in tour and "stops" in tour and all("time" in stop for stop in tour["stops"])


def _tour(tour: Node) -> Tour:
    if "stops" in tour and "customers" not in tour:
        customers = [stop["customer"] for stop in tour["stops"]]
    else:
        customers = list(tour["customers"])
    return Tour(tour["vehicle"].whole(), tuple(customer.whole() for customer in customers))
