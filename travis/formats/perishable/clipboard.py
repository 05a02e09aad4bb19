"""Perishable customers on the clipboard, as the tab-separated text that spreadsheets copy and
paste.
"""

from collections.abc import Sequence

from travis.formats.base import DEFAULTS
from travis.formats.tables import column_report, headers, positions, sheets
from travis.formats.tables.attribute_columns import attribute_rows, columns_in_use
from travis.formats.tables.layout import check_shape, layout_of
from travis.formats.tables.site_table import TIMED_ROLES, names_of, sites_of
from travis.formats.text.source import Source
from travis.problems.perishable.instance import Site


def sites_to_text(sites: Sequence[Site]) -> str:
    return sheets.delimited(attribute_rows(columns_in_use(Site, sites), sites), "\t")


def sites_from_text(text: str, notices: list[str] | None = None) -> list[Site]:
    """Every row is a customer.

    Without a header, the columns are demand, opens, closes, x, y, and perhaps service.
    """
    return pasted_sites(text, ("demand", "opens", "closes", "x", "y"), ("service",), notices)


def pasted_sites(
    text: str,
    needed: tuple[str, ...],
    optional: tuple[str, ...] = (),
    notices: list[str] | None = None,
) -> list[Site]:
    """The rows of a table that has the `needed` columns. Without a header, they come in this order.

    What was assumed is added to `notices`.
    """
    source = Source(text, "the clipboard")
    layout = layout_of(source, DEFAULTS)
    if layout.line is None:
        roles = needed + optional
        width = len(layout.header)
        layout = layout._replace(
            mapping={role: k for k, role in enumerate(roles[:width]) if width <= len(roles)}
        )
    if positions.in_degrees(layout):
        source.refuse(
            "latitudes and longitudes cannot be pasted onto a map; open the table as a file"
        )
    if not layout.rows or not layout.roles().issuperset(needed):
        wanted = ", ".join(headers.ROLES[role].lower() for role in needed)
        source.refuse(
            "expected rows of customers with these columns, in this order or under a header:"
            f" {wanted}"
        )
    layout = check_shape(source, layout)
    honoured = layout if "opens" in needed else layout.without(TIMED_ROLES)
    sites, endless, _ = sites_of(
        source, honoured, DEFAULTS, None, names_of(source, layout), needs_demand=True
    )
    for k in sorted(endless) if "closes" in needed else ():
        source.fault(layout.rows[k].line, "the window's end is missing")
    source.check()
    if notices is not None:
        column_report.announce(source, layout, (), timed="opens" in needed)
        notices += source.notices
    return sites
