"""Perishable customers on the clipboard, as the tab-separated text that spreadsheets copy and
paste.
"""

from collections.abc import Sequence
from typing import NamedTuple

from travis.formats.base import DEFAULTS
from travis.formats.perishable.tables import order_rows
from travis.formats.tables import column_report, headers, positions, sheets
from travis.formats.tables.layout import check_shape, layout_of
from travis.formats.tables.order_columns import with_order_columns
from travis.formats.tables.site_table import TIMED_ROLES, names_of, sites_of
from travis.formats.text.source import Source
from travis.problems.perishable.instance import Site
from travis.problems.perishable.resources import Product


class Pasted(NamedTuple):
    sites: list[Site]
    products: tuple[Product, ...]  # those that were given, and any that the text adds


def sites_to_text(sites: Sequence[Site], products: Sequence[Product] = ()) -> str:
    return sheets.delimited(order_rows(sites, products), "\t")


def sites_from_text(text: str, notices: list[str] | None = None) -> list[Site]:
    return orders_from_text(text, (), notices).sites


def orders_from_text(
    text: str, products: Sequence[Product], notices: list[str] | None = None
) -> Pasted:
    """Every row is a customer.

    Without a header, the columns are demand, opens, closes, x, y, and perhaps service.
    """
    return pasted_sites(
        text, ("demand", "opens", "closes", "x", "y"), ("service",), notices, products
    )


def pasted_sites(
    text: str,
    needed: tuple[str, ...],
    optional: tuple[str, ...] = (),
    notices: list[str] | None = None,
    products: Sequence[Product] = (),
    services: bool = False,
) -> Pasted:
    """The rows of a table that has the `needed` columns. Without a header, they come in this order.

    What was assumed is added to `notices`. Without windows, only `services` reads service times.
    """
    source = Source(text, "the clipboard")
    timed = "opens" in needed
    layout = layout_of(source, DEFAULTS, later=timed)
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
    unread = set(TIMED_ROLES) - ({"service"} if services else set())
    honoured = layout if timed else layout.without(unread)
    sites, endless, windows = sites_of(
        source, honoured, DEFAULTS, None, names_of(source, layout), needs_demand=True
    )
    sites, products = with_order_columns(source, honoured, sites, windows, None, products)
    for k in sorted(endless) if "closes" in needed else ():
        source.fault(layout.rows[k].line, "the window's end is missing")
    source.check()
    if notices is not None:
        column_report.announce(source, layout, (), timed)
        notices += source.notices
    return Pasted(sites, products)
