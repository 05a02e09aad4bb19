"""The columns of a customer table that the first release lacked, such as products and prizes."""

from collections.abc import Sequence
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import Number
from travis.core.words import counted
from travis.formats.tables import quantities
from travis.formats.tables.attribute_columns import read_column
from travis.formats.tables.headers import LATER_ROLES
from travis.formats.tables.layout import Layout
from travis.formats.tables.order_cells import NO, YES, spelling
from travis.formats.tables.sheets import as_text
from travis.formats.tables.windows.reader import Windows
from travis.formats.text import clock, units
from travis.formats.text.numerals import is_numeric, is_placeholder, label_number, quoted
from travis.formats.text.source import Source
from travis.problems.perishable.resources import Product
from travis.problems.perishable.site import Site

_HIGHEST_NUMBER = 99
"""A higher number is a product's code, which becomes its name."""
_RELEASE = LATER_ROLES["release"].noun
_NO_LIFESPANS = ", with no lifespan of their own yet"
_MEANINGS = {
    "release": "release times, before which an order is not made",
    "prize": "prizes, which count in place of the demands",
    "required": "marks for the orders that every plan must serve",
}


def with_order_columns(
    source: Source,
    layout: Layout,
    sites: Sequence[Site],
    windows: Windows,
    plant: int | None,
    products: Sequence[Product] = (),
    in_a_day: bool = False,
) -> tuple[list[Site], tuple[Product, ...]]:
    """The site of each row with these columns, and `products` with those that the table adds.

    `in_a_day`, the products get their lifespans later.
    """
    listed = list(products)
    columns: dict[str, list[Any]] = {}
    for role in filter(layout.mapping.__contains__, LATER_ROLES):
        attribute = LATER_ROLES[role]
        own = layout if attribute.at_plant or plant is None else _without_cell(layout, role, plant)
        if role == "product":
            columns[role] = _products(source, own, listed)
        elif role == "release":
            columns[role] = _releases(source, own, windows)
        elif attribute.kind is bool:
            columns[role] = _marks(source, own, role)
        else:
            columns[role] = read_column(source, own, attribute)
        if role not in layout.chosen and any(value != attribute.default for value in columns[role]):
            _announce(source, layout, role, len(listed) - len(products), in_a_day)
    if not columns:
        return list(sites), tuple(listed)
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return [site._replace(**row) for site, row in zip(sites, rows, strict=True)], tuple(listed)


def _without_cell(layout: Layout, role: str, index: int) -> Layout:
    rows = list(layout.rows)
    column = layout.mapping[role]
    cells = [cell if k != column else "" for k, cell in enumerate(rows[index].cells)]
    rows[index] = rows[index]._replace(cells=cells)
    return layout._replace(rows=rows)


def _announce(source: Source, layout: Layout, role: str, new_products: int, in_a_day: bool) -> None:
    meaning = _MEANINGS.get(role)
    if role == "product" and new_products:
        meaning = counted(new_products, "product") + ("" if in_a_day else _NO_LIFESPANS)
    if meaning:
        title = layout.title(layout.mapping[role])
        source.notice(f"{title} holds {meaning}; to ignore it, use --columns {role}=none")


def _products(source: Source, layout: Layout, listed: list[Product]) -> list[int]:
    """Each row's product, by its number or its name. New ones join `listed`."""
    cells = ["" if is_placeholder(cell) else cell for cell in layout.cells("product")]
    by_name = {spelling(each.name): k for k, each in enumerate(listed, 1) if each.name}
    numbers = {cell: label_number(cell) for cell in cells if cell and spelling(cell) not in by_name}
    highest = max(_HIGHEST_NUMBER, len(listed))
    has_codes = any(number is not None and number > highest for number in numbers.values())
    found = {"": 0}
    for cell, number in numbers.items():
        if number is not None and (not has_codes or number == 0):
            found[cell] = number
    listed += [Product()] * (max(found.values()) - len(listed))
    for cell in dict.fromkeys(cells):
        if cell not in found:
            name = str(cell) if source.packed is not None else as_text(cell)
            if spelling(name) not in by_name:
                listed.append(Product(name=name))
                by_name[spelling(name)] = len(listed)
            found[cell] = by_name[spelling(name)]
    return [found[cell] for cell in cells]


def _marks(source: Source, layout: Layout, role: str) -> list[bool]:
    marks = []
    for (line, _), cell in zip(layout.rows, layout.cells(role), strict=True):
        marks.append(spelling(cell) in YES)
        if not (marks[-1] or is_placeholder(cell) or spelling(cell) in NO):
            source.fault(line, f"{LATER_ROLES[role].noun} must be yes or no, not {quoted(cell)}")
    return marks


def _releases(source: Source, layout: Layout, windows: Windows) -> list[Number]:
    """On the windows' time axis. A column that cannot be put there is not guessed at."""
    unit = quantities.column_unit(source, layout, "release", "time") or windows.unit
    dates = layout.cells("date")
    is_timed = any(start or end is not None for start, end in windows.windows)
    releases: list[Number] = []
    for k, ((line, _), cell) in enumerate(zip(layout.rows, layout.cells("release"), strict=True)):
        try:
            if is_placeholder(cell) or cell == "0":
                releases.append(0)
            elif windows.clocked or (not is_timed and clock.looks_timed(cell)):
                releases.append(_by_the_clock(source, cell, dates[k], windows, k))
            elif clock.looks_timed(cell):
                raise InputError(f"is a clock time, {quoted(cell)}, but the windows are numbers")
            else:
                minutes = units.MINUTES
                releases.append(
                    quantities.measure(source, cell, line, _RELEASE, unit, minutes, minimum=0)
                )
        except InputError as error:
            if "release" in layout.chosen:
                source.fault(line, f"{_RELEASE} {error}")
            else:
                title = layout.title(layout.mapping["release"])
                source.warn(f"{title} is not read: on line {line}, {_RELEASE} {error}")
            return [0] * len(layout.rows)
    return releases


def _by_the_clock(source: Source, cell: str, date: str, windows: Windows, row: int) -> Number:
    origin = windows.origin
    if origin is None and windows.clocked:
        raise InputError("cannot be compared with such windows; write both as clock times")
    if is_numeric(cell):
        if not (digits := clock.from_digits(cell)) or source.options.times != "clock":
            raise InputError(f"is a number, {quoted(cell)}, but the windows are clock times")
        cell = digits
    first, east, order = origin or (0, 0, None)
    moment = clock.moment(cell, order or clock.date_order([cell]))
    if moment.day and not first:
        raise InputError(f"has a date, {quoted(cell)}, but the windows have none")
    minutes = (moment.minutes or 0) + (0 if moment.zone is None else east - moment.zone)
    if day := moment.day or (None if is_placeholder(date) else clock.date_of(date, order).day):
        return max(0, (day - first) * clock.DAY + minutes)
    # Without a date, it is the last such time of day before the window ends.
    opens, closes = windows.windows[row]
    return minutes + max(0, int((closes or opens) - minutes) // clock.DAY) * clock.DAY
