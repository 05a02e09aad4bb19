"""How every problem numbers its sites: 0 is the plant, and the customers follow."""

from collections.abc import Sized
from functools import cached_property
from typing import TYPE_CHECKING, Any

from travis.problems import vocabulary
from travis.problems.attributes import attribute, rules_of, used_within
from travis.problems.rules import Rule


class NumberedSites:
    """The base of instances, which have `sites`."""

    if TYPE_CHECKING:

        @property
        def sites(self) -> Sized: ...

    @property
    def n(self) -> int:
        return len(self.sites) - 1

    @property
    def customers(self) -> range:
        return range(1, len(self.sites))

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """The rules in play: those of the attributes that differ from their default."""
        return rules_of(used_within(self))


def site_title(number: int, plant: str = "plant") -> str:
    return f"customer {number}" if number else f"the {plant}"


def name_attribute() -> Any:
    return attribute(
        "the name", "What the site is called.", rule=None, default="", headers=vocabulary.NAME
    )
