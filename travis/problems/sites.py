"""How every problem numbers its sites: 0 is the plant, and the customers follow."""

from collections.abc import Sized
from typing import TYPE_CHECKING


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


def site_title(number: int, plant: str = "plant") -> str:
    return f"customer {number}" if number else f"the {plant}"
