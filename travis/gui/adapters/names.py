"""What a picture calls a site: its name if it has one, and else its number."""

from collections.abc import Iterable
from typing import Any

LONGEST = 22
"""A longer name is cut short. Tooltips have it whole."""


def clipped(name: str) -> str:
    return name if len(name) <= LONGEST else name[: LONGEST - 1].rstrip() + "…"


def short_name(instance: Any, site: int, plant: str = "plant") -> str:
    return clipped(instance.sites[site].name) or (str(site) if site else plant)


def row_name(instance: Any, site: int, plant: str = "plant") -> str:
    """For an axis, which has room for the number too."""
    name = instance.sites[site].name
    return f"{site} · {clipped(name)}" if name and site else short_name(instance, site, plant)


def row_names(instance: Any, sites: Iterable[int]) -> list[str]:
    records = instance.sites
    return [row_name(instance, i) if records[i].name or not i else str(i) for i in sites]


def named_rows(instance: Any, plant: str = "plant") -> list[tuple[float, str]] | None:
    """Ticks for an axis with a row per site; None if no customer has a name."""
    if not any(site.name for site in instance.sites[1:]):
        return None
    return [(site, row_name(instance, site, plant)) for site in range(instance.n + 1)]
