"""A planner's edits of the day. Each gives an ordinary instance, and notes itself in its terms."""

from travis.planner.terms.holding import held_back, released
from travis.planner.terms.loads import oversized, split_loads
from travis.planner.terms.margins import with_margins, without_margins
from travis.planner.terms.orders import with_order
from travis.problems.perishable.aim import serving_most
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.terms import Terms

__all__ = [
    "held_back",
    "on_terms",
    "oversized",
    "released",
    "split_loads",
    "with_margins",
    "with_order",
    "without_margins",
]


def on_terms(instance: Instance, terms: Terms) -> Instance:
    """Another day's instance with this aim, these margins, and its loads split likewise."""
    instance = with_margins(instance, terms.travel_margin, terms.shelf_margin)
    if terms.splits:
        instance = split_loads(instance)
    return serving_most(instance) if terms.serve_most else instance
