"""The terms on which a planner has the day planned: the aim, safety margins, orders held back.

They only describe. An instance has them worked in already, as prizes, shorter lifespans, longer
travel times and fewer customers, so no checker or solver reads them.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST, Number, exact, plain
from travis.core.words import counted
from travis.problems.perishable.site import Site

MOST_TRAVEL_MARGIN = 500
"""In per cent."""

# A travel cost of up to ten digits comes back from under a margin as it was.
_PLANNED_COST = Context(prec=12)
_TRUE_COST = Context(prec=10)


@dataclass(frozen=True)
class Terms:
    """`held_times` are the given travel times of held orders, as (from, to, time).

    In them, −1 is the first held order, −2 the second, and so on.
    """

    serve_most: bool = False  # the instance sets its own prizes, so that they outweigh any cost
    travel_margin: Number = 0  # per cent, added to every travel time
    shelf_margin: Number = 0  # a duration, taken off every lifespan
    splits: bool = False  # orders that no vehicle holds were split into loads
    held: tuple[Site, ...] = ()  # orders that are out of the instance until they are released
    held_times: tuple[tuple[int, int, Number], ...] = ()

    def __post_init__(self) -> None:
        for name, noun, most in (
            ("travel_margin", "the margin on travel, in per cent,", MOST_TRAVEL_MARGIN),
            ("shelf_margin", "the margin on shelf life", LARGEST),
        ):
            margin = exact(getattr(self, name))
            if not 0 <= margin <= most:
                raise InputError(f"{noun} must be between 0 and {most:,}, not {plain(margin)}")
            object.__setattr__(self, name, margin)

    @property
    def travel_factor(self) -> Number:
        return exact(1 + Decimal(self.travel_margin) / 100)

    def true_lifespan(self, planned: Number) -> Number:
        """The shelf life that a lifespan of the instance stands for."""
        return exact(planned + self.shelf_margin)

    def planned_lifespan(self, true: Number) -> Number:
        if 0 <= true < self.shelf_margin:
            raise InputError(
                f"a shelf life of {plain(true)} is shorter than the safety margin of"
                f" {plain(self.shelf_margin)}"
            )
        return exact(true - self.shelf_margin) if 0 <= true < INF else true

    def true_travel_cost(self, planned: Number) -> Number:
        """Time in reserve adds no kilometres, so a vehicle's minute is cheaper under a margin."""
        if not self.travel_margin:
            return planned
        return exact(_TRUE_COST.multiply(Decimal(planned), Decimal(self.travel_factor)))

    def planned_travel_cost(self, true: Number) -> Number:
        if not self.travel_margin:
            return true
        return exact(_PLANNED_COST.divide(Decimal(true), Decimal(self.travel_factor)))

    def true_value(self, name: str, planned: Any) -> Any:
        """What a user is shown for the attribute of this name."""
        undo = {"lifespan": self.true_lifespan, "travel_cost": self.true_travel_cost}
        return undo[name](planned) if name in undo and planned is not None else planned

    def planned_value(self, name: str, true: Any) -> Any:
        """What the instance holds when a user gives this value for the attribute."""
        do = {"lifespan": self.planned_lifespan, "travel_cost": self.planned_travel_cost}
        return do[name](true) if name in do and true is not None else true

    def lost_in_export(self) -> Iterator[str]:
        """Notices for a format that holds the ordinary instance alone."""
        if self.held:
            yield f"this format leaves out what is held back: {counted(len(self.held), 'order')}"
        if self.travel_margin or self.shelf_margin:
            yield "any travel times and shelf lives in this file have the safety margins worked in"

    def renumbered(self, copies: Mapping[int, Sequence[int]]) -> "Terms":
        """Under the new numbers of each site: none, one, or several."""
        if not self.held_times:
            return self
        held = {-k: [-k] for k in range(1, len(self.held) + 1)}
        numbers = {**copies, **held}
        times = (
            (a, b, time)
            for i, j, time in self.held_times
            for a in numbers.get(i, ())
            for b in numbers.get(j, ())
        )
        return replace(self, held_times=tuple(sorted(times)))


NO_TERMS = Terms()
