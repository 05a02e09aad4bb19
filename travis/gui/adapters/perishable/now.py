"""The day's events as edits of a state, and the guard that keeps hand edits out of the past."""

from copy import copy
from dataclasses import replace

from travis.core.errors import InputError
from travis.core.numbers import INF, Number
from travis.gui.adapters.perishable import derived, timings
from travis.gui.document.state import Shown, State
from travis.problems.perishable.past.freezing import frozen, thawed
from travis.problems.perishable.plan import Past, Plan


def past_of(shown: Shown) -> Past | None:
    plan: Plan | None = shown.plan
    return plan.past if plan else None


def at(shown: Shown, now: Number) -> State:
    """Freeze the plan up to `now`, at the times on show."""
    if not 0 <= now < INF:
        raise InputError("now must be a time of the day, such as 09:30")
    plan = shown.derived(derived.timing).plan
    return with_past(shown.state, frozen(shown.instance, plan, timings.schedule(shown), now))


def not_begun(state: State) -> State:
    return with_past(state, replace(thawed(state.plan), schedule=None))


def with_past(state: State, plan: Plan) -> State:
    """The instance is a copy, so that runs which began with another past are out of date."""
    return replace(state.edited(instance=copy(state.instance), plan=plan), by_hand=True)


def require_kept(shown: Shown, plan: Plan) -> None:
    """Refuse a plan that changes a tour which has begun."""
    past = past_of(shown)
    driven = set(plan.tours)
    for tour, trip in past.trip_of.items() if past else ():
        if tour not in driven:
            speech = shown.speech
            raise InputError(
                f"the tour of {speech.vehicle(tour.vehicle)} at {speech.moment(trip.departure)} has"
                " begun, and cannot change"
            )


def require_not_begun(shown: Shown, customer: int) -> None:
    """Refuse to make an order elsewhere, or at another time, once it has begun."""
    past = past_of(shown)
    if past and (job := past.job_of.get(customer)):
        speech = shown.speech
        raise InputError(
            f"{speech.goods(customer)} was begun at {speech.moment(job.start)}, and cannot move"
        )
