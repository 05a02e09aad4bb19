"""What each sheet and each column of a planner's workbook holds, before any value is read."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from travis.formats.base import ImportOptions
from travis.formats.perishable.day import customers, order_roles, roles, side_tables
from travis.formats.perishable.day.roles import Known
from travis.formats.perishable.day.side_tables import Found, SideTable
from travis.formats.tables import columns
from travis.formats.tables.layout import Layout, layout_of, read_table_rows
from travis.formats.tables.rows import HEAD
from travis.formats.text.numerals import quoted
from travis.formats.text.source import Source


class Survey(NamedTuple):
    """`options` are the user's, with the further columns of the orders that were found."""

    options: ImportOptions
    tables: tuple[SideTable, ...] = ()
    is_day: bool = False  # whether it is read as a planner's day
    load: str = ""

    @property
    def is_whole(self) -> bool:
        """Whether more is read than the orders."""
        return any(table.kind for table in self.tables)

    def table(self, kind: str) -> SideTable | None:
        """The table of this kind, unless it has a header only."""
        return next((each for each in self.tables if each.kind == kind and each.layout.rows), None)

    @property
    def opens_lines(self) -> bool:
        chosen = self.options.lines_open_with_plant
        return self.is_whole if chosen is None else chosen

    @property
    def loads_at_plant(self) -> bool:
        chosen = self.options.plant_service_as_loading
        return self.is_whole if chosen is None else chosen


def survey(source: Source, options: ImportOptions) -> Survey:
    """A workbook of several sheets, or any table that the options call a planner's."""
    if options.planner is False:
        return Survey(options)
    found = []
    if source.packed is not None:
        found = side_tables.tables_in(source, large=_lacks_columns(source) or bool(options.sheets))
    if not (found or options.planner or options.sheets or options.columns):
        return Survey(options)
    found, places = _with_customers(source, options, found)
    layout = layout_of(source, options)
    planned = options
    tables: list[SideTable] = []
    for _ in range(2):  # each sheet may show what another's columns mean
        known = _known(layout, tables)
        tables = side_tables.classified(found, options, known)
        tables = [
            each._replace(kind="customers") if each.title == places else each for each in tables
        ]
        is_whole = any(table.kind for table in tables)
        if not (is_whole or options.planner or "lifespan" in layout.mapping):
            return Survey(options, tuple(tables))
        planned = _with_further_roles(source, options, tables)
        layout = layout_of(source, planned)
    known = _known(layout, tables)
    if not options.sheets:
        has_lifespans = "lifespan" in layout.mapping or options.lifespan is not None
        for doubt in side_tables.doubts(found, tables, known, has_lifespans):
            source.warn(doubt)
    _announce(source, tables)
    return Survey(planned, tuple(tables), True, known.load)


def _lacks_columns(source: Source) -> bool:
    """Whether the places or the demands may be on another sheet. This one is read on the way."""
    head = read_table_rows(source)[:HEAD]
    header = max((row.cells for row in head), key=columns.header_score)
    return not (roles.holds_positions(header) and "demand" in columns.guess(header))


def _known(layout: Layout, tables: Sequence[SideTable]) -> Known:
    listed = {table.kind: table.names() for table in tables}
    return Known(
        order_roles.load_unit(layout, tables),
        (*order_roles.product_names(layout), *listed.get("products", ())),
        tuple(listed.get("lines", ())),
    )


def _with_further_roles(
    source: Source, options: ImportOptions, tables: Sequence[SideTable]
) -> ImportOptions:
    further = order_roles.further_roles(layout_of(source, options), tables)
    spelled = ",".join(filter(None, (options.columns, columns.spell(further))))
    return replace(options, columns=spelled or None)


def _with_customers(
    source: Source, options: ImportOptions, found: list[Found]
) -> tuple[list[Found], str | None]:
    """Where the orders have no places, take those of a sheet of customers.

    Returns the tables beside the orders, and the title of that one.
    """
    chosen = side_tables.parse_sheets(options.sheets or "", [each.title for each in found])
    if not found or chosen.get("customers", "") is None:
        return found, None
    layout = layout_of(source, options)
    is_placed = bool(layout.roles() & {"x", "latitude"})
    lacks_demand = "demand" not in layout.mapping and options.demand is None
    if is_placed and lacks_demand and options.sheet is None:
        if (orders := _orders_for(layout, found)) is None:
            return found, None
        source.turn_to(orders.source)
        found = side_tables.tables_in(source, large=True)
        layout = layout_of(source, options)
    elif is_placed and "customers" not in chosen:
        return found, None
    for each in found:
        block = each.block
        is_meant = each.title == chosen.get("customers", each.title)
        is_list = is_meant and ("customers" in chosen or roles.holds_positions(block.header))
        width = len(layout.header)
        if is_list and (key := customers.shared_key(layout.rows, width, block.header, block.rows)):
            customers.join(source, layout, each, key)
            return found, each.title
    if title := chosen.get("customers"):
        source.refuse(f"no column of the orders names the customers on the sheet {quoted(title)}")
    return found, None


def _orders_for(places: Layout, found: Sequence[Found]) -> Found | None:
    """The sheet of orders, if the sheet that was taken for it lists the customers' places."""
    for each in found:
        block = each.block
        orders = block.rows if each.visible and "demand" in columns.guess(block.header) else []
        if customers.shared_key(orders, len(block.header), places.header, places.rows):
            return each
    return None


def _announce(source: Source, tables: Sequence[SideTable]) -> None:
    read = [f"{quoted(each.title)} as {each.kind}" for each in tables if each.kind]
    if not read:
        return
    source.notices = [notice for notice in source.notices if notice != source.sheet_notice]
    source.epilogue = ""
    unread = ", ".join(quoted(each.title) for each in tables if not each.kind)
    rest = f"; not read: {unread}" if unread else ""
    source.notices.insert(
        0,
        f"sheets read: {quoted(source.sheet or '')} as orders, {', '.join(read)}{rest}"
        " (--sheet, --sheets, --no-planner)",
    )
