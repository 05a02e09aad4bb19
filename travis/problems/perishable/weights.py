"""The weights of the objective's three costs."""

from dataclasses import dataclass

from travis.core.numbers import Number
from travis.problems.attributes import attribute, validate
from travis.problems.rules import Rule


@dataclass(frozen=True)
class Weights:
    """What a unit of travel time, of used capacity and of lateness costs."""

    travel: Number = attribute(
        "the travel weight",
        "The value lost per unit of travel time.",
        rule=Rule("travel-weight", "a travel weight"),
        default=0,
        label="Travel cost",
    )
    fleet: Number = attribute(
        "the fleet weight",
        "The value lost per unit of capacity in use.",
        rule=Rule("fleet-weight", "a fleet weight"),
        default=0,
        label="Fleet cost",
    )
    tardiness: Number | None = attribute(
        "the tardiness weight",
        "The value lost per unit of lateness (tardiness weight). Empty: windows are hard.",
        rule=Rule("tardiness-weight", "a tardiness weight"),
        default=None,
        label="Late cost",
    )

    def __post_init__(self) -> None:
        validate(self)
