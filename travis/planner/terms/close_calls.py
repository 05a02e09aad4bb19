"""Deliveries with no time to spare, of which a planner who keeps no margin should know."""

from travis.core.words import counted
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Schedule

SPARE_MINUTES = 2


def close_calls(instance: Instance, schedule: Schedule) -> list[int]:
    """The orders that so short a delay would make late or stale."""
    made = schedule.ageing_from(instance.ages_by_batch)
    return [
        i
        for trip in schedule.trips
        for i, time in trip.stops
        if i in made
        and min(instance.sites[i].closes, made[i] + instance.lifespan_of(i)) - time < SPARE_MINUTES
    ]


def lacks_margins(instance: Instance) -> bool:
    """Whether this is a planner's day without either margin."""
    terms = instance.terms
    return instance.units.clock and not (terms.travel_margin or terms.shelf_margin)


def caution(instance: Instance, schedule: Schedule) -> str:
    """Empty if there is a margin, or time to spare everywhere."""
    if not lacks_margins(instance) or not (close := close_calls(instance, schedule)):
        return ""
    return (
        f"there is no safety margin: a delay of {SPARE_MINUTES} minutes would make"
        f" {counted(len(close), 'order')} late or stale"
    )
