"""An ant's walk, as the parts of its step."""

import numpy as np

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.problems.loading.plan import Plan
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import variables
from travis.solvers.protocol import Table

_CHOICES_TOLD = 5
_LIKELIEST_SHOWN = 8


def tell_walk(tour: np.ndarray, trail: np.ndarray, appeal: np.ndarray, parts: Parts) -> None:
    """Its first few choices one by one, and then the rest."""
    stops = tuple(tour.tolist())
    parts.add(
        "begin",
        f"Set out from customer {stops[0]}",
        inserted=stops[:1],
        current=Plan((stops[:1],)),
        variables=variables(customer=stops[0]),
    )
    told = min(1 + _CHOICES_TOLD, len(stops))
    for place in range(1, told):
        here, chosen = stops[place - 1 : place + 1]
        left = tour[place:]
        chances = 100 * appeal[here, left] / (appeal[here, left].sum() or 1.0)
        rows = tuple(
            (int(left[k]), round(float(trail[here, left[k]]), 3), f"{pretty(chances[k], 1)}%")
            for k in np.argsort(-chances, kind="stable")[:_LIKELIEST_SHOWN]
        )
        chance = f"{pretty(chances[0], 1)}%"
        parts.add(
            "choose",
            f"Go from customer {here} to customer {chosen}",
            f"its chance was {chance}",
            inserted=(chosen,),
            current=Plan((stops[: place + 1],)),
            variables=variables(customer=chosen, chance=chance),
            state=(Table(f"Ways on from customer {here}", ("customer", "trail", "chance"), rows),),
        )
    if rest := stops[told:]:
        move = f"Walk on to the {counted(len(rest), 'other customer')}"
        parts.add("walk", move, inserted=rest, current=Plan((stops,)))
