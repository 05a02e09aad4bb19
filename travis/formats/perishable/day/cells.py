"""The cells of a table beside the orders, as times, amounts, money and rates."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import INF, Number, exact, plain
from travis.core.spellings import INFINITE
from travis.formats.perishable.day import words
from travis.formats.perishable.day.side_tables import SideTable
from travis.formats.tables import order_cells, quantities
from travis.formats.tables.rows import Row
from travis.formats.tables.windows import window_cells
from travis.formats.text import clock, units
from travis.formats.text.clock import DAY
from travis.formats.text.numerals import Formatted, is_numeric, is_placeholder, quoted
from travis.formats.text.source import Source

_NO_LIMIT = (*INFINITE, "unlimited", "no limit", "any", "unbegrenzt")
_PRICE = re.compile(r"([^0-9+-]*)([-+]?[0-9](?:[0-9.,' ]*[0-9])?)(?:[.,]-)?([^0-9]*)")
_CENTS = r"p|pence|ct|cents?|c|¢"
_AROUND_A_PRICE = rf"{_CENTS}|per|km|mi|mile|day|tag|h|hr|hour"
_MOST_COPIES = 1000
_LAST_HOUR = 24


class TimeAxis(NamedTuple):
    """What the orders' times count in and from."""

    clocked: bool
    first_day: int  # the ordinal of the first date; 0 without dates
    unit: units.Unit | None  # of bare numbers
    plant_hours: tuple[Number, Number]


def duration(source: Source, cell: str, line: int, what: str, header: str) -> Number | None:
    """In minutes, and None for an empty cell. A bare number has the header's unit."""
    if is_placeholder(cell):
        return None
    if cell.lower() in _NO_LIMIT:
        return INF
    if is_numeric(cell):
        unit = words.time_unit(header)
        return quantities.measure(source, cell, line, what, unit, units.MINUTES, minimum=0)
    try:
        return quantities.duration(cell, source.numerals)
    except InputError as error:
        source.fault(line, f"{what} {error}")
        return None


class Cells:
    """Reads one table. Faults go to its own source, so that they name its sheet."""

    def __init__(self, table: SideTable, axis: TimeAxis) -> None:
        self.table = table
        self.source = table.source
        self.layout = table.layout
        self._axis = axis
        self.source.place_word = "column" if table.turned else "row"

    def has(self, role: str) -> bool:
        return role in self.layout.mapping

    def header(self, role: str) -> str:
        return self.layout.header[self.layout.mapping[role]] if self.has(role) else ""

    def text(self, row: Row, role: str) -> str:
        cell = row.at(self.layout.mapping[role]) if self.has(role) else ""
        return "" if is_placeholder(cell) else cell

    def place(self, row: Row) -> str:
        return f"{self.source.place_word} {row.line}"

    def rows(self) -> Iterator[Row]:
        """Those that are neither a remark nor marked as out of use."""
        values = [k for role, k in self.layout.mapping.items() if role != "name"]
        for row in self.layout.rows:
            name = quoted(self.text(row, "name") or next(filter(None, row.cells)))
            if values and not any(map(row.at, values)):
                self.source.warn(f"{self.place(row)}, {name}, has no values and was skipped")
            elif order_cells.spelling(self.text(row, "in_use")) in order_cells.NO:
                self.source.notice(f"{name} is marked as not in use, and was left out")
            else:
                yield row

    def copies(self, row: Row) -> list[str]:
        """A name for each of the things that the row stands for."""
        name = " ".join(self.text(row, "name").split())
        if name.isdigit():
            name = f"{'Vehicle' if self.table.kind == 'vehicles' else 'Line'} {name}"
        if not (cell := self.text(row, "count")):
            return [name]
        count = self.source.count(cell, row.line, "the number of them", most=_MOST_COPIES)
        return [f"{name} {k}" if name and count > 1 else name for k in range(1, count + 1)]

    def duration(self, row: Row, role: str, what: str) -> Number | None:
        return duration(self.source, self.text(row, role), row.line, what, self.header(role))

    def limit(self, row: Row, role: str, what: str) -> int | None:
        cell = self.text(row, role)
        if not cell or cell.lower() in _NO_LIMIT:
            return None
        return self.source.whole(cell, row.line, what)

    def amount(self, row: Row, role: str, what: str, load: str) -> Number | None:
        """In the orders' unit, `load`."""
        if not (cell := self.text(row, role)):
            return None
        if cell.lower() in _NO_LIMIT:
            return INF
        digits, unit = units.split_cell(cell)
        if not (units.is_unit(unit) or words.names(unit, load)):
            digits, unit = cell, ""
        value = self.source.number(digits, row.line, what, minimum=0)
        scale = self.load_scale(unit or self.header(role), load, role)
        return value if scale == 1 else exact(round(float(Fraction(value) * scale), 6))

    def load_scale(self, text: str, load: str, role: str) -> Fraction:
        """How many of the orders' units make one of those that the text names."""
        named = [word for word in words.plain_words(text).split() if words.is_load_unit(word)]
        if not (named and load) or words.names(text, load):
            return Fraction(1)
        unit = units.measure_of(named[0])
        target = units.measure_of(load)
        if not isinstance(unit, str) and not isinstance(target, str) and unit.kind == target.kind:
            return unit.size / target.size
        if unit not in (target, "piece"):
            self.source.warn(
                f"{quoted(self.header(role))} counts {named[0]}, but the orders count {load}; the"
                " numbers were taken as they stand"
            )
        return Fraction(1)

    def money(self, row: Row, role: str, what: str) -> Number | None:
        """Reads 0.45, '£0.45', '0,45 €/km' and '45p'."""
        if not (cell := self.text(row, role)):
            return None
        around = ""
        if not is_numeric(cell) and (match := _PRICE.fullmatch(cell)):
            parts = words.plain_words(f"{match[1]} {match[3]}").split()
            if all(words.currency_in([p.upper()]) or words.says(_AROUND_A_PRICE, p) for p in parts):
                cell, around = match[2], " ".join(parts)
        value = self.source.number(cell, row.line, what, minimum=0)
        in_cents = words.says(_CENTS, around or self.header(role))
        return exact(value * exact("0.01")) if in_cents else value

    def currency(self) -> str:
        columns = [k for role, k in self.layout.mapping.items() if role.startswith("cost")]
        headers = [self.layout.header[k] for k in columns]
        cells = [row.at(k) for row in self.layout.rows for k in columns]
        formats = [cell.code for cell in cells if isinstance(cell, Formatted)]
        in_pence = any(words.says("p|pence", text) for text in (*headers, *cells))
        return words.currency_in([*headers, *cells, *formats]) or ("£" if in_pence else "")

    def hours(self, row: Row, what: str) -> tuple[Number | None, Number | None]:
        """The start and the end, on the orders' time axis. They may run past midnight."""
        cells = self.text(row, "opens"), self.text(row, "closes")
        if whole := self.text(row, "hours"):
            try:
                start, end = window_cells.ends_of(whole)
                cells = cells[0] or start, cells[1] or end
            except InputError as error:
                self.source.fault(row.line, f"{what} {error}")
        opens = self._moment(cells[0], row, f"the start of {what}", "opens")
        closes = self._moment(cells[1], row, f"the end of {what}", "closes")
        if closes is None:
            return opens, None
        if opens is not None and closes < opens:
            if not self._axis.clocked or (_is_morning(opens) and _is_morning(closes)):
                self.source.fault(
                    row.line,
                    f"{what} ends at {quoted(cells[1])}, before it starts at {quoted(cells[0])}",
                )
                return None, None
            self.source.notice(f"{what} in {self.place(row)} ends after midnight")
            return opens, closes + DAY
        plant_opens, plant_closes = self._axis.plant_hours
        if self._axis.clocked and closes < plant_opens and plant_closes > DAY:  # a night's work
            return None if opens is None else opens + DAY, closes + DAY
        return opens, closes

    def _moment(self, cell: str, row: Row, what: str, role: str) -> Number | None:
        if not cell or window_cells.is_open(cell) or cell.lower() in _NO_LIMIT:
            return None
        if clock.looks_timed(cell):
            return self._by_the_clock(cell, row, what)
        unit = quantities.cell_unit(cell, "time") or words.time_unit(self.header(role))
        if self._axis.clocked and unit in (None, units.HOURS) and is_numeric(cell):
            return self._bare_clock(cell, row, what)
        unit = unit or self._axis.unit
        return quantities.measure(self.source, cell, row.line, what, unit, units.MINUTES, minimum=0)

    def _by_the_clock(self, cell: str, row: Row, what: str) -> Number | None:
        try:
            moment = clock.moment(cell, self.source.options.dates or clock.date_order([cell]))
        except InputError as error:
            self.source.fault(row.line, f"{what} {error}")
            return None
        if not self._axis.clocked:
            self.source.warn(
                f"clock times such as {quoted(cell)} became minutes after midnight, but the orders'"
                " windows are plain numbers; write them as clock times too, or use --times clock"
            )
        days = moment.day - self._axis.first_day if moment.day and self._axis.first_day else 0
        return max(0, days * DAY + (moment.minutes or 0))

    def _bare_clock(self, cell: str, row: Row, what: str) -> Number | None:
        """Beside clock times, 6 is 06:00 and so is 0600. But 600 may be a count of minutes."""
        value = self.source.number(cell, row.line, what, minimum=0)
        if 0 < value < 1:  # a time that has lost its format
            return clock.from_seconds(round(value * DAY * 60))
        is_hour = isinstance(value, int) and value <= _LAST_HOUR
        is_clear = is_hour or cell.startswith("0") or self.source.options.times == "clock"
        if is_clear and (digits := clock.from_digits(cell)):
            return self._by_the_clock(digits, row, what)
        self.source.fault(
            row.line,
            f"{what} is a number, {plain(value)}, but the orders have clock times; write it as"
            " 06:30, or use --times clock",
        )
        return None


def _is_morning(minutes: Number) -> bool:
    """'7:00 to 1:00' is more likely a slip for 13:00 than a shift of 18 hours."""
    return bool(60 <= minutes < 13 * 60)
