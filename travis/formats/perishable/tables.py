"""A perishable instance as a customer table, both ways."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from travis.formats.base import ImportOptions
from travis.formats.degrees import with_degrees
from travis.formats.perishable.common import losses, supplied, with_horizon, with_rpt
from travis.formats.perishable.plan_table import plan_sheet
from travis.formats.road_flags import driven
from travis.formats.rounding import warn_of_rounding
from travis.formats.tables import positions
from travis.formats.tables.attribute_columns import attribute_rows, columns_in_use, numbered
from travis.formats.tables.matrix import reader as matrix
from travis.formats.tables.order_cells import spelling
from travis.formats.tables.own_columns import OwnColumns, with_own_columns
from travis.formats.tables.sheets import Cell, Sheet
from travis.formats.tables.site_table import SiteTable, read_sites
from travis.formats.text import clock, units
from travis.formats.text.numerals import is_numeric, is_placeholder
from travis.formats.text.source import Source
from travis.problems.attributes import attributes_of
from travis.problems.perishable.aim import without_aim
from travis.problems.perishable.instance import Instance, Site, TravelTimes
from travis.problems.perishable.resources import Product

__all__ = ["customer_sheet", "order_rows", "plan_sheet", "read_table"]


def read_table(source: Source, options: ImportOptions) -> Instance:
    from travis.formats.perishable.day.reader import DayReader  # not needed to start the window

    day = DayReader(source, options)
    options = day.options
    table = read_sites(source, options, in_a_day=day.survey.is_day)
    rule = options.distance_rule or "ceil"
    times = TravelTimes()
    if options.matrix:
        labels = matrix.labels_of(table.sites, table.keys, table.ranks)
        unit = table.window_unit or (units.MINUTES if table.clocked else None)
        times, notices = matrix.read(options.matrix, labels, matrix.options_beside(source), unit)
        source.notices += notices
    elif day.survey.is_day and table.clocked and rule == "ceil":
        if not options.by_road:
            source.notice("each drive is rounded up to whole minutes (--distance-rule)")
    else:
        warn_of_rounding(source, [(site.x, site.y) for site in table.sites], rule)
    notes = clock.NOTE if table.clocked else ""
    is_real = day.survey.is_day or table.clocked or table.georeference is not None
    keeps_own_columns = is_real and options.planner is not False
    instance = Instance(
        _with_details(source, table) if keeps_own_columns else tuple(table.sites),
        distance_rule=rule,
        travel_times=times,
        notes=notes,
        georeference=table.georeference,
        products=table.products,
        **supplied(options),
    )
    instance = driven(source, instance)  # before RPT and the horizon, which rest on the times
    defaults = {
        "lifespan": "the product keeps for ever (--lifespan)",
        "rate": "production takes no time (--rate)",
        "vehicles": "there is one vehicle (--vehicles)",
        "capacity": "capacity is unlimited (--capacity)",
    }
    if options.rpt is not None:
        instance = with_rpt(source, instance)
        del defaults["rate"]
    instance = day.finished(instance, table)
    missing = [name for name in defaults if getattr(options, name) is None]
    if assumed := [defaults[name] for name in missing if name not in day.stated(table)]:
        source.notice(f"assumed, because a table does not say: {'; '.join(assumed)}")
    return with_horizon(source, instance, table.endless) if table.endless else instance


def _with_details(source: Source, table: SiteTable) -> tuple[Site, ...]:
    """Order numbers come along too, unless they only count the rows or have become the names."""
    layout = table.layout
    taken = {*layout.mapping.values(), *positions.degrees_beside(layout).values()}
    if (column := layout.mapping.get("number")) is not None:
        keys = [row.at(column) for row in table.rows[1:]]
        counts = any(keys == [str(k + first) for k in range(len(keys))] for first in (0, 1, 2))
        if "name" in layout.mapping and not counts:
            taken.remove(column)
    own = OwnColumns(layout, taken, from_workbook=source.packed is not None)
    if not own.headers:
        return tuple(table.sites)
    pairs = zip(table.sites, table.rows, strict=True)
    return tuple(site._replace(details=own.of(row)) for site, row in pairs)


def customer_sheet(instance: Instance) -> Sheet:
    rows = order_rows(without_aim(instance).sites, instance.products)  # its prizes are no money
    holds = [*attributes_of(Site), "georeference"]
    if instance.distance_rule == "ceil":
        holds.append("distance_rule")
    if _product_names(instance.sites, instance.products).keys() == set(
        range(1, len(instance.products) + 1)
    ):
        instance = replace(
            instance, products=tuple(each._replace(name="") for each in instance.products)
        )  # the names are no loss
    rows = with_own_columns(with_degrees(rows, instance.geometry), instance.sites)
    return Sheet(numbered(rows), losses(instance, "a customer table", holds))


def order_rows(sites: Sequence[Site], products: Sequence[Product]) -> list[list[Cell]]:
    """The header, and a row for each site. Products go by their names if these tell them apart."""
    attributes = columns_in_use(Site, sites)
    rows = attribute_rows(attributes, sites)
    if names := _product_names(sites, products):
        column = [each.name for each in attributes].index("product")
        for row, site in zip(rows[1:], sites, strict=True):
            row[column] = names.get(site.product, "")
    return rows


def _product_names(sites: Sequence[Site], products: Sequence[Product]) -> dict[int, str]:
    """Those of the products in use; none unless each would be read back as that product."""
    used = {site.product for site in sites} & set(range(1, len(products) + 1))
    names = {number: products[number - 1].name for number in used}
    uses = Counter(spelling(each.name) for each in products)
    distinct = all(uses[spelling(name)] == 1 for name in names.values())
    unclear = any(is_numeric(name) or is_placeholder(spelling(name)) for name in names.values())
    return names if distinct and not unclear else {}
