"""The options of ruin and recreate."""

from dataclasses import dataclass

from travis.core.options import option
from travis.solvers.kit import annealing


@dataclass(frozen=True)
class Options(annealing.Options):
    starts: int | None = option(
        None,
        "How many plans each thread builds and cools briefly before it pursues the best of them. "
        "Leave empty to fit the number to the limits.",
        minimum=1,
        maximum=200,
    )
    most_removed: int = option(
        16, "The most customers that a move takes out.", minimum=1, maximum=1000
    )
    longest_string: int = option(
        10, "The most consecutive stops that are taken out together.", minimum=1, maximum=1000
    )
    offers: int = option(
        8,
        "How many unserved customers a move tries near each end of the ruin, and at random.",
        minimum=1,
        maximum=1000,
    )
    blink: float = option(0.02, "The chance that a place is overlooked.", minimum=0, maximum=0.9)
    first_temperature: float = option(
        0.7, "Where cooling begins, as a share of a customer's value.", minimum=1e-9, maximum=1000
    )
    last_temperature: float = option(
        0.03,
        "Where cooling ends, as a share of a customer's value or cost.",
        minimum=1e-9,
        maximum=1000,
    )
    guidance: float = option(
        0.05,
        "How much a shorter route counts while searching: the share of a customer's value that a"
        " typical leg costs.",
        minimum=0,
        maximum=10,
    )
    shorten: bool = option(
        True, "Among plans of equal value, look for the one with the least travel."
    )
