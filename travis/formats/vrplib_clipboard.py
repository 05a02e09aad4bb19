"""Loading-cost customers on the clipboard, as the tab-separated text that spreadsheets copy and paste."""

from collections.abc import Sequence

from travis.formats import positions, tables
from travis.formats.base import DEFAULTS
from travis.formats.layout import check_shape, layout_of
from travis.formats.site_table import names_of, sites_of
from travis.formats.text import Source
from travis.problems.loading.instance import Site

_NEEDED = ("demand", "x", "y")


def sites_to_text(sites: Sequence[Site]) -> str:
    width = 4 if any(site.name for site in sites) else 3
    return tables.delimited([Site._fields[:width], *(site[:width] for site in sites)], "\t")


def sites_from_text(text: str) -> list[Site]:
    """Every row is a customer. Without a header, the columns are demand, x and y."""
    source = Source(text, "the clipboard")
    layout = layout_of(source, DEFAULTS)
    if layout.line is None:
        layout = layout._replace(mapping={role: k for k, role in enumerate(_NEEDED) if len(layout.header) == 3})
    if positions.in_degrees(layout):
        source.refuse("latitudes and longitudes cannot be pasted onto a map; open the table as a file")
    if not layout.rows or not layout.mapping.keys() >= set(_NEEDED):
        source.refuse("expected rows of customers with these columns, in this order or under a header: demand, x, y")
    layout = check_shape(source, layout)
    sites, _, _ = sites_of(source, layout, DEFAULTS, None, names_of(source, layout), needs_demand=True)
    source.check()
    return [Site(site.demand, site.x, site.y, site.name) for site in sites]
