"""The plant and the customers in a table, for any problem that has a map."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import Number, plain
from travis.formats.base import ImportOptions
from travis.formats.tables import column_report, periods, positions, sheets
from travis.formats.tables.attribute_columns import read_column
from travis.formats.tables.headers import LATER_ROLES
from travis.formats.tables.layout import Layout, check_shape, layout_of
from travis.formats.tables.order_columns import with_order_columns
from travis.formats.tables.quantities import Amounts
from travis.formats.tables.services import read_services
from travis.formats.tables.sheets import Row
from travis.formats.tables.windows.reader import Windows, read_windows
from travis.formats.text import units
from travis.formats.text.numerals import is_placeholder, label_number, quoted
from travis.formats.text.source import Source
from travis.problems.attributes import attributes_of
from travis.problems.geometry.globe import Georeference
from travis.problems.perishable.resources import Product
from travis.problems.perishable.site import Site, site_fault

_PLANT = re.compile(
    r"plant|d[eé]p[oô]t|factory|warehouse|werk|lager|usine|dep[oó]sito", re.IGNORECASE
)
_LIKE_A_PLANT = re.compile(
    rf"\b(?:{_PLANT.pattern}|kitchen|bakery|dairy|hub|base|hq|küche|bäckerei|cuisine|cocina)\b|配送中心|склад",
    re.IGNORECASE,
)
TIMED_ROLES = ("opens", "closes", "window", "date", "service", "priority", "lifespan", *LATER_ROLES)
"""The roles that mean something to the perishable problem only."""

_YES = ("1", "true", "yes", "y", "x")


class SiteTable(NamedTuple):
    """`sites[0]` is the plant. `rows[i]` is the row of `sites[i]`, for a problem's further columns.

    `endless` lists the customers whose window has no end; in `sites` it closes as it opens. `keys`
    are the sites' own numbers or codes in the table, and `ranks` their places in it. With
    `clocked`, times are minutes after midnight.
    """

    sites: list[Site]
    rows: list[Row]
    layout: Layout
    endless: list[int]
    keys: list[str]
    ranks: list[int]
    clocked: bool
    window_unit: units.Unit | None  # what the windows were in before they became minutes
    georeference: Georeference | None
    products: tuple[Product, ...]
    first_day: int  # the ordinal of the date that clock times count from; 0 without dates


def read_sites(
    source: Source,
    options: ImportOptions,
    *,
    timed: bool = True,
    needs_demand: bool = True,
    more: Collection[str] = (),
    in_a_day: bool = False,
) -> SiteTable:
    """Read the table, or refuse it with all its faults.

    Unless `timed`, degrees become kilometres instead of minutes. `more` are headers that the caller
    reads by itself. `in_a_day` words the notes for a planner's workbook.
    """
    layout = layout_of(source, options, later=timed)
    column_report.require_columns(source, layout, options, needs_demand)
    kept = [layout.header[column] for column in positions.degrees_beside(layout).values()]
    unread = "kept as text" if in_a_day else "ignored"
    column_report.announce(source, layout, [*more, *kept], timed, unread)
    if not layout.rows:
        source.refuse("the table has a header but no rows", layout.line)
    whole = len(layout.rows)
    layout = check_shape(source, layout)
    if not layout.rows:
        source.check()
    layout, keys = _in_number_order(source, layout, complete=len(layout.rows) == whole)
    names = names_of(source, layout)
    plant = None
    if options.plant_at is None:
        plant = _plant(source, layout, options.plant, keys, names)
    elif options.plant is not None:
        raise InputError("give --plant or --plant-at, not both")
    honoured = layout if timed else layout.without(TIMED_ROLES)
    sites, endless, windows = sites_of(source, honoured, options, plant, names, needs_demand)
    sites, products = with_order_columns(source, honoured, sites, windows, plant, (), in_a_day)
    if options.plant_at is None and plant is None:
        source.fault(
            None,
            "no row is marked as the plant (by the number 0, the type 'depot' or a demand of 0); "
            "pick one with --plant, or give its position with --plant-at",
        )
    source.check()
    rows = list(layout.rows)
    order = [k for k in range(len(sites)) if k != plant]
    if plant is None:
        sites.append(
            Site(
                0,
                0,
                0,
                *positions.given_point(options.plant_at or "", positions.in_degrees(layout)),
            )
        )
        rows.append(Row(0, []))
        keys.append("")
    order.insert(0, len(sites) - 1 if plant is None else plant)
    sites, keys = _labelled(source, [sites[k] for k in order], [keys[k] for k in order])
    _weigh_demands(source, layout, sites, needs_demand)
    points = [(site.x, site.y) for site in sites]
    placed, georeference = positions.on_plane(
        source, layout, points, options, timed, windows.clocked
    )
    if placed is not points:
        sites = [site._replace(x=x, y=y) for site, (x, y) in zip(sites, placed, strict=True)]
    ranks = order if plant is not None else list(range(len(order)))
    open_ended = [i for i, k in enumerate(order) if i and k in endless]
    rows = [rows[k] for k in order]
    georeference = georeference or positions.described(layout, rows, placed)
    return SiteTable(
        sites,
        rows,
        layout,
        open_ended,
        keys,
        ranks,
        windows.clocked,
        windows.unit,
        georeference,
        products,
        windows.origin.day if windows.origin else 0,
    )


def sites_of(
    source: Source,
    layout: Layout,
    options: ImportOptions,
    plant: int | None,
    names: list[str],
    needs_demand: bool,
) -> tuple[list[Site], set[int], Windows]:
    """A site for each row, the rows whose window has no end, and the windows as they were read."""
    lines = [row.line for row in layout.rows]
    default = options.number("demand") if needs_demand else options.number("demand") or 0
    demands = _demands(source, layout, default, plant)
    windows = read_windows(source, layout, options, plant)
    services = read_services(
        source,
        layout,
        options.number("service") or 0,
        windows,
        positions.in_minutes(layout, options),
    )
    priorities = read_column(source, layout, attributes_of(Site)["priority"])
    if plant is not None and is_placeholder(layout.cells("service")[plant]):
        services[plant] = 0
    sites = []
    endless = set()
    faulty = source.faulty_lines()
    points = positions.read_points(source, layout)
    rest = zip(demands, windows.windows, points, services, priorities, names, strict=True)
    for k, (demand, (opens, closes), (x, y), service, priority, name) in enumerate(rest):
        if closes is None:
            endless.add(k)
            closes = 0 if k == plant else opens
        sites.append(site := Site(demand, opens, closes, x, y, service, priority, name))
        if (
            closes < opens
            and lines[k] not in faulty
            and (fault := site_fault(site, plant=k == plant))
        ):
            source.fault(lines[k], fault)
    return sites, endless, windows


def plant_line(source: Source, layout: Layout, options: ImportOptions) -> int | None:
    """The line of the row that `read_sites` takes for the plant, whatever else is wrong with the
    table.
    """
    if options.plant_at is not None or not layout.rows:
        return None
    layout, keys = _in_number_order(source, layout, complete=False)
    plant = _plant(source, layout, options.plant, keys, names_of(source, layout))
    return None if plant is None else layout.rows[plant].line


def is_like_a_plant(text: str) -> bool:
    return _LIKE_A_PLANT.search(text) is not None


def names_of(source: Source, layout: Layout) -> list[str]:
    names = layout.cells("name")
    return (
        [str(name) for name in names]
        if source.packed is not None
        else list(map(sheets.as_text, names))
    )


def _demands(
    source: Source, layout: Layout, default: Number | None, plant: int | None
) -> list[Number]:
    """An empty cell has the default, if there is one. The plant needs none."""
    header = layout.header[layout.mapping["demand"]] if "demand" in layout.mapping else ""
    amounts = Amounts(source, layout.unit("demand") or header)
    demands: list[Number] = []
    for k, (row, cell) in enumerate(zip(layout.rows, layout.cells("demand"), strict=True)):
        if k == plant and is_placeholder(cell):
            demands.append(0)
        elif cell or default is None:
            demands.append(amounts.read(cell, row.line, "the demand"))
        else:
            demands.append(default)
    amounts.report()
    return demands


def _weigh_demands(source: Source, layout: Layout, sites: list[Site], needs_demand: bool) -> None:
    """`sites[0]` is the plant."""
    if len(sites) == 1:
        source.warn("the table has no customers: its only row is the plant")
    elif needs_demand and "demand" in layout.mapping and len({site.demand for site in sites}) == 1:
        title = layout.title(layout.mapping["demand"])
        source.warn(
            f"every demand in {title} is {plain(sites[0].demand)}, as is the plant's; "
            "if another column holds them, name it with --columns demand=COLUMN"
        )


def _in_number_order(source: Source, layout: Layout, complete: bool) -> tuple[Layout, list[str]]:
    """Sort the rows by their numbers.

    Numbers that count from 0 or 1 must have no gaps; codes must only differ.
    """
    keys = [str(key) for key in layout.cells("number")]
    rows = layout.rows
    numbers = list(map(label_number, keys))
    if numbered := sum(number is not None for number in numbers):
        keys = [
            key if number is None or key.isdigit() else str(number)
            for key, number in zip(keys, numbers, strict=True)
        ]
    if 0 < numbered < len(keys) and numbered * 2 >= len(keys) and numbers.count(None) == 1:
        odd = numbers.index(None)
        if (
            not keys[odd] or _PLANT.fullmatch(keys[odd]) or odd == 0
        ):  # the plant often has no number
            numbers[odd] = 0 if 0 not in numbers else None
    first: dict[object, int] = {}
    for row, key, number in zip(rows, keys, numbers, strict=True):
        if key and first.setdefault(key if number is None else number, row.line) != row.line:
            earlier = first[key if number is None else number]
            source.fault(
                row.line, f"customer {quoted(key)} is given twice, first on line {earlier}"
            )
    if None in numbers:
        _warn_of_copies(source, layout)
        return layout, keys
    ordered = sorted(zip((number or 0 for number in numbers), range(len(rows)), strict=True))
    if complete and ordered[0][0] <= 1 and ordered[-1][0] < 1.5 * len(rows) + 1:
        for (before, _), (number, k) in pairwise(ordered):
            if number > before + 1:
                cause = f"customer {before + 1} is missing before customer {number}"
                source.fault(
                    rows[k].line, f"{cause}; if the gap is meant, use --columns number=none"
                )
    return layout._replace(rows=[rows[k] for _, k in ordered]), [keys[k] for _, k in ordered]


def _warn_of_copies(source: Source, layout: Layout) -> None:
    """Without numbers, a doubled row may also be a second order."""
    first: dict[tuple[str, ...], int] = {}
    for line, cells in layout.rows:
        if (earlier := first.setdefault(tuple(cells), line)) != line:
            source.notice(f"line {line} repeats line {earlier}; both were kept, as two orders")
            return


def _plant(
    source: Source, layout: Layout, wanted: str | None, keys: list[str], names: list[str]
) -> int | None:
    if wanted is not None:
        plant = _picked(layout, wanted.strip(), keys, names)
    else:
        kinds = layout.cells("kind") if "kind" in layout.mapping else []
        flagged = (
            "kind" in layout.mapping and "depot" in layout.header[layout.mapping["kind"]].lower()
        )
        marked = [
            k
            for k, kind in enumerate(kinds)
            if _PLANT.fullmatch(kind) or (flagged and kind.lower() in _YES)
        ]
        if len(marked) > 1:
            lines = " and ".join(str(layout.rows[k].line) for k in marked[:2])
            source.refuse(
                f"lines {lines} are both marked as a depot, but there is one plant; pick it with"
                " --plant"
            )
        if not marked and label_number(keys[0]) == 0:
            return 0
        demands = _demand_cells(layout)
        idle = [k for k, cells in enumerate(demands) if cells and all(map(_is_nothing, cells))]
        unloaded = idle if "demand" in layout.mapping else range(len(keys))
        called = [k for k in unloaded if _PLANT.fullmatch(keys[k]) or _PLANT.fullmatch(names[k])]
        zeros = [k for k in idle if not all(map(is_placeholder, demands[k]))]
        likely = [k for k in idle if is_like_a_plant(f"{names[k]} {kinds[k] if kinds else ''}")]
        only = [found[0] for found in (zeros, likely) if len(found) == 1]
        clues = marked or called[:1] or ([0] if 0 in idle else only)
        if not clues:
            return None
        plant = clues[0]
        if likely and plant not in (*marked, *called, *likely):
            source.warn(
                f"{quoted(names[likely[0]])} has no demand either, and may be the plant; pick one"
                " with --plant"
            )
    name = names[plant] or keys[plant]
    called_so = f", {quoted(name)}" if name else ""
    source.notice(f"the plant is line {layout.rows[plant].line}{called_so} (--plant)")
    return plant


def _demand_cells(layout: Layout) -> list[list[str]]:
    """Each row's demand, or its demands by period."""
    found = (
        [layout.mapping["demand"]]
        if "demand" in layout.mapping
        else periods.period_columns(layout.header)
    )
    return [[row.at(column) for column in found] for row in layout.rows]


def _is_nothing(cell: str) -> bool:
    return is_placeholder(cell) or (cell[0] == "0" and label_number(units.split_cell(cell)[0]) == 0)


def _picked(layout: Layout, wanted: str, keys: Sequence[str], names: Sequence[str]) -> int:
    for labels in (keys, names):
        found = [k for k, label in enumerate(labels) if label.casefold() == wanted.casefold()]
        if len(found) > 1:
            raise InputError(
                f"several rows are called {quoted(wanted)}; pick the plant with --plant 'row N'"
            )
        if found:
            return found[0]
    row = re.fullmatch(r"(?i)(row\s*)?([0-9]{1,7})", wanted)
    if row and (row[1] or not any(keys)) and 1 <= int(row[2]) <= len(keys):
        line = sorted(line for line, _ in layout.rows)[int(row[2]) - 1]
        return next(k for k, other in enumerate(layout.rows) if other.line == line)
    raise InputError(f"no row has the number or name {quoted(wanted)} to be the plant (--plant)")


def _labelled(source: Source, sites: list[Site], keys: list[str]) -> tuple[list[Site], list[str]]:
    """Travis numbers customers from 1.

    Where the table has other numbers or codes, they live on as names.
    """
    if sites[0].demand:
        source.notice(f"the plant's demand of {plain(sites[0].demand)} is not delivered")
    numbers = list(map(label_number, keys[1:]))
    if not any(keys[1:]) or numbers == list(range(1, len(keys))):
        return sites, keys
    source.notice(f"customers are numbered from 1, so the table's {quoted(keys[1])} is customer 1")
    if numbers == list(range(2, len(keys) + 1)):
        return sites, keys
    return [
        site._replace(name=site.name or key) for site, key in zip(sites, keys, strict=True)
    ], keys
