"""Perishable customers on the clipboard, as the tab-separated text that spreadsheets copy and paste."""

from collections.abc import Sequence

from travis.formats import columns, positions, tables
from travis.formats.base import DEFAULTS
from travis.formats.layout import check_shape, layout_of
from travis.formats.perishable_tables import site_rows
from travis.formats.site_table import names_of, sites_of
from travis.formats.text import Source
from travis.problems.perishable.instance import Site

_NEEDED = ("demand", "opens", "closes", "x", "y")


def sites_to_text(sites: Sequence[Site]) -> str:
    return tables.delimited(site_rows(sites, numbered=False), "\t")


def sites_from_text(text: str) -> list[Site]:
    """Every row is a customer. Without a header, the columns are demand, opens, closes, x, y, and perhaps service."""
    source = Source(text, "the clipboard")
    layout = layout_of(source, DEFAULTS)
    if layout.line is None and len(layout.header) in (5, 6):
        layout = layout._replace(mapping=dict(zip((*_NEEDED, "service"), range(len(layout.header)), strict=False)))
    if positions.in_degrees(layout):
        source.refuse("latitudes and longitudes cannot be pasted onto a map; open the table as a file")
    present = {*layout.mapping, *(("opens", "closes") if "window" in layout.mapping else ())}
    if not layout.rows or not present.issuperset(_NEEDED):
        wanted = ", ".join(columns.ROLES[role].lower() for role in _NEEDED)
        source.refuse(f"expected rows of customers with these columns, in this order or under a header: {wanted}")
    layout = check_shape(source, layout)
    sites, endless, _ = sites_of(source, layout, DEFAULTS, None, names_of(source, layout), needs_demand=True)
    for k in sorted(endless):
        source.fault(layout.rows[k].line, "the window's end is missing")
    source.check()
    return sites
