"""Loading-cost customers on the clipboard, as the tab-separated text that spreadsheets copy and paste."""

from collections.abc import Sequence

from travis.formats import tables
from travis.formats.clipboard import pasted_sites
from travis.problems.loading.instance import Site


def sites_to_text(sites: Sequence[Site]) -> str:
    width = 4 if any(site.name for site in sites) else 3
    return tables.delimited([Site._fields[:width], *(site[:width] for site in sites)], "\t")


def sites_from_text(text: str, notices: list[str] | None = None) -> list[Site]:
    """Every row is a customer. Without a header, the columns are demand, x and y."""
    return [
        Site(site.demand, site.x, site.y, site.name)
        for site in pasted_sites(text, ("demand", "x", "y"), notices=notices)
    ]
