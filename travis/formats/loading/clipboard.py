"""Loading-cost customers on the clipboard, as the tab-separated text that spreadsheets copy and
paste.
"""

from collections.abc import Sequence

from travis.formats.loading.tables import COLUMNS
from travis.formats.perishable.clipboard import pasted_sites
from travis.formats.tables import sheets
from travis.formats.tables.attribute_columns import attribute_rows, columns_in_use
from travis.problems.loading.instance import Site


def sites_to_text(sites: Sequence[Site]) -> str:
    used = {each.name: each for each in columns_in_use(Site, sites)}
    return sheets.delimited(
        attribute_rows([used[name] for name in (*COLUMNS, "service") if name in used], sites), "\t"
    )


def sites_from_text(text: str, notices: list[str] | None = None, timed: bool = False) -> list[Site]:
    """Every row is a customer. Without a header, the columns are demand, x and y.

    Service times are kept only for a `timed` instance.
    """
    pasted = pasted_sites(text, ("demand", "x", "y"), notices=notices, services=timed)
    return [
        Site(site.demand, site.x, site.y, site.name, service=site.service) for site in pasted.sites
    ]
