"""A planner's terms as edits of a state, and where the window offers them."""

from collections.abc import Collection, Iterator
from functools import partial

from travis.core.errors import InputError
from travis.core.words import counted
from travis.gui.adapters.base import Insight, Offer
from travis.gui.adapters.perishable import edits
from travis.gui.document.state import Shown, State
from travis.planner import terms
from travis.planner.replan import events
from travis.planner.terms.loads import MOST_LOADS, amounts
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.site import Site
from travis.problems.speech import Speech

MOST_HELD_LISTED = 50


def held_back(state: State, customers: Collection[int]) -> State:
    """The plan goes on without them. One that has been begun would leave a gap in the past."""
    past = state.plan.past if state.plan else None
    for job in past.jobs if past else ():
        if job.customer in customers:
            raise InputError(
                f"the order for {Speech.of(state.instance).customer(job.customer)} has been begun;"
                " cancel it instead, in the Day menu"
            )
    kept = [i for i in state.instance.customers if i not in customers]
    without = edits.rearrange(state, kept)
    plan = without.plan
    if past:
        plan = events.as_held(plan, plan.past.cancelled[len(past.cancelled) :])
    return without.edited(instance=terms.held_back(state.instance, customers), plan=plan)


def released(state: State, indices: Collection[int] | None = None) -> State:
    return edits.with_instance(state, terms.released(state.instance, indices))


def split(state: State, customers: Collection[int] | None = None) -> State:
    return edits.with_instance(state, terms.split_loads(state.instance, customers))


def too_large(shown: Shown, customer: int) -> tuple[list[str], list[Offer]] | None:
    """What to say and offer for an order that no vehicle holds."""
    instance = shown.instance
    if customer not in _oversized(shown):
        return None
    speech = shown.speech
    size = max(instance.capacities)
    demand = instance.sites[customer].demand
    line = f"The largest vehicle holds only {speech.load(size)}."
    if demand > size * MOST_LOADS:
        return [line], []
    label = f"Split it into {len(amounts(instance, customer, size))} loads"
    return [line], [Offer(label, partial(split, shown.state, [customer]))]


def notes(shown: Shown) -> Iterator[Insight]:
    """For the list of unserved orders: those that need splitting, and those held back."""
    instance: Instance = shown.instance
    if large := _oversized(shown):
        verb = "is" if len(large) == 1 else "are"
        title = f"{counted(len(large), 'order')} {verb} larger than any vehicle"
        yield Insight(title, (), [Offer("Split into loads", partial(split, shown.state))])
    held = instance.terms.held
    for index, site in enumerate(held[:MOST_HELD_LISTED]):
        release = Offer("Release", partial(released, shown.state, [index]))
        yield Insight(site.name or "An order", [_held_line(shown.speech, site)], [release])
    if len(held) > MOST_HELD_LISTED:
        release = Offer("Release all", partial(released, shown.state))
        yield Insight(f"{len(held) - MOST_HELD_LISTED:,} more are held back", (), [release])


def _held_line(speech: Speech, site: Site) -> str:
    return f"Held back: {speech.load(site.demand)}, {speech.span(site.opens, site.closes)}"


def _oversized(shown: Shown) -> list[int]:
    """A model with one tour has no capacity."""
    return [] if traits(shown.model).single_tour else terms.oversized(shown.instance)
