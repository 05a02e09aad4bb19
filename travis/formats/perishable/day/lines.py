"""The production lines of a workbook, with their rates: one for all products, or one for each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from travis.core.numbers import INF, Number
from travis.formats.perishable.day.cells import Cells
from travis.formats.perishable.day.products import Goods
from travis.formats.perishable.day.roles import FOR_PRODUCT, ON_LINE
from travis.formats.perishable.day.words import key_of, says
from travis.formats.tables import column_values, order_cells
from travis.formats.tables.rows import Row
from travis.formats.text.numerals import is_placeholder, quoted
from travis.formats.text.rates import PER_HOUR, PER_MINUTE, Pace, pace_of, per_minute, split_rate
from travis.problems.perishable.resources import Line, Rates

_SHORTFALL = 2
"""Lines that would make less than half of the day's orders have no rates per hour."""
_EVERYTHING = r"all|any|anything|everything|others?|default|both|alle|alles|tous|tout|todos"
_LIST = re.compile(r"[,;/+\n]|\s(?:and|&|und|et|y)\s")


@dataclass
class _Draft:
    """A line, as far as the rows so far describe it. Rates are per minute, by products' keys."""

    line: Line
    names: list[str]
    rate: Number | None = None
    rates: dict[str, Number | None] = field(default_factory=dict)  # None: made, at a rate not given
    is_general: bool = False  # it makes what `rates` does not list


class LineReader:
    """Collects the sheets of lines, of rates and of products, in this order."""

    def __init__(self, goods: Goods, load: str, hourly_need: float, opens: Number) -> None:
        """The orders need `hourly_need` over the day. A line with no such cell `opens` then."""
        self._goods = goods
        self._load = load
        self._hourly_need = hourly_need
        self._opens = opens
        self._drafts: dict[str, _Draft] = {}
        self._of_products: dict[str, Number] = {}

    def read_lines(self, cells: Cells) -> None:
        is_list = not self._drafts
        by_product = any(role.startswith(FOR_PRODUCT) for role in cells.layout.mapping)
        described = set()
        subjects = set()  # of the rows so far: a line, and perhaps some of its products
        for row in cells.rows():
            name = " ".join(cells.text(row, "name").split())
            key = key_of(name, "line") if name else f"#{row.line}"
            if key not in self._drafts and not is_list:
                cells.source.warn(f"{quoted(name)} is not among the lines in use, and was skipped")
                continue
            subject = (key, *self._products_in(cells, row))
            if subject in subjects:
                cells.source.fault(row.line, f"{quoted(name)} is given twice")
            subjects.add(subject)
            draft = self._drafts.setdefault(key, _Draft(Line(opens=self._opens), cells.copies(row)))
            if key not in described and not is_list and draft.rate is None:
                draft.is_general = False
            described.add(key)
            self._describe(draft, cells, row, by_product)
        if not any(draft.names for draft in self._drafts.values()):
            cells.source.refuse("no line is left to produce; add one, or mark one as in use")
        _name_unread(cells)

    def read_products(self, cells: Cells) -> None:
        """A product's own rate holds on every line that makes it and has none for it."""
        for row in cells.layout.rows:
            product = key_of(cells.text(row, "name"), "product")
            if (rate := self._rate(cells, row, "rate")) is not None:
                self._of_products[product] = rate
            for key, draft in self._drafts.items():
                if cells.has(role := ON_LINE + key):
                    own = self._rate(cells, row, role)
                    if own is not None or draft.rate is None:
                        draft.rates[product] = own or 0
        _name_unread(cells)

    @property
    def has_rates(self) -> bool:
        drafts = self._drafts.values()
        return bool(self._of_products) or any(d.rate or any(d.rates.values()) for d in drafts)

    def lines(self, overridden: bool) -> tuple[Line, ...]:
        """If `overridden`, each has the instance's rate for whatever it can make."""
        plain = _Draft(Line(opens=self._opens), [""], is_general=True)
        drafts = list(self._drafts.values()) or [plain]
        return tuple(
            self._finished(draft, overridden)._replace(name=name)
            for draft in drafts
            for name in draft.names
        )

    def unrated(self) -> list[str]:
        """The names of the lines on which some order would take no time."""
        drafts = [draft for draft in self._drafts.values() if draft.names]
        lines = [self._finished(draft, overridden=False) for draft in drafts]
        ordered = set(self._goods.of_orders[1:])
        return [
            draft.names[0]
            for draft, line in zip(drafts, lines, strict=True)
            if line.rate is None and not ordered <= line.rates.keys()
        ]

    def _describe(self, draft: _Draft, cells: Cells, row: Row, by_product: bool) -> None:
        opens, closes = cells.hours(row, "the line's day")
        changeover = cells.duration(row, "changeover", "the changeover")
        given = {"opens": opens, "closes": closes, "changeover": changeover}
        draft.line = draft.line._replace(**{k: v for k, v in given.items() if v is not None})
        if draft.line.closes < draft.line.opens:  # it has closed by the time the plant opens
            draft.line = draft.line._replace(opens=draft.line.closes)
        rate = self._rate(cells, row, "rate")
        if products := self._products_in(cells, row):
            draft.rates |= dict.fromkeys(products, rate)
        elif rate is not None or not by_product:
            draft.rate = draft.rate if rate is None else rate
            draft.is_general = True
        for role in cells.layout.mapping:
            if role.startswith(FOR_PRODUCT) and (own := self._rate(cells, row, role)) is not None:
                draft.rates[role.removeprefix(FOR_PRODUCT)] = own

    def _products_in(self, cells: Cells, row: Row) -> list[str]:
        """The keys of the products that the row is about; none if it is about all."""
        cell = cells.text(row, "product")
        if key_of(cell, "product") in self._goods.keys and cell:
            return [key_of(cell, "product")]
        if not cell or says(rf"^({_EVERYTHING})( products?)?$", cell):
            return []
        return [key_of(name.strip(), "product") for name in _LIST.split(cell) if name.strip()]

    def _rate(self, cells: Cells, row: Row, role: str) -> Number | None:
        """Per minute. An empty cell gives None, and a dash in a product's column gives 0."""
        cell = row.at(cells.layout.mapping[role]) if cells.has(role) else ""
        if not cell or (role == "rate" and is_placeholder(cell)):
            return None
        if is_placeholder(cell) or order_cells.spelling(cell) in order_cells.NO:
            return 0
        digits, after = split_rate(cell)
        value = cells.source.number(digits, row.line, "the rate", minimum=0, infinite=True)
        header = cells.header(role)
        pace = pace_of(after) or pace_of(header) or self._unnamed_pace(cells)
        scale = cells.load_scale(after or header, self._load, role) if role == "rate" else 1
        if value == INF:
            return per_minute(value, pace)
        return per_minute(
            Fraction(value) / scale if pace.inverse else Fraction(value) * scale, pace
        )

    def _unnamed_pace(self, cells: Cells) -> Pace:
        """For rates whose column names none."""
        source = cells.source
        layout = cells.layout
        if chosen := source.options.rates_per:
            return PER_HOUR if chosen == "hour" else PER_MINUTE
        around = [
            cells.table.heading,
            cells.table.title,
            cells.header("name"),
            cells.header("rate"),
        ]
        if pace := next(filter(None, map(pace_of, around)), None):
            return pace
        columns = [k for role, k in layout.mapping.items() if _is_rate(role)]
        fastest = sum(max(map(_size, map(row.at, columns))) for row in layout.rows)
        fits_a_day = fastest * _SHORTFALL >= self._hourly_need
        taken = "hour" if fits_a_day else "minute"
        source.warn(
            f"the rates name no unit of time, and were taken as per {taken}; add 'per hour' or"
            " 'per minute' to their header, or use --rates-per"
        )
        return PER_HOUR if fits_a_day else PER_MINUTE

    def _finished(self, draft: _Draft, overridden: bool) -> Line:
        general = None if overridden or not draft.is_general else draft.rate
        rates: dict[int, Number] = {}
        for number, key in self._products():
            own = draft.rates.get(key, None if draft.is_general else 0)
            rate = self._of_products.get(key) if own is None else own
            if rate is not None and rate != general and not (overridden and rate):
                rates[number] = rate
        is_off = draft.is_general and draft.rate == 0
        return draft.line._replace(rate=0 if is_off else general, rates=Rates(rates))

    def _products(self) -> Sequence[tuple[int, str]]:
        """Their numbers and keys, with product 0 if an order has none."""
        unnamed = [(0, "")] if 0 in self._goods.of_orders[1:] else []
        return [*unnamed, *enumerate(self._goods.keys, 1)]


def _is_rate(role: str) -> bool:
    return role == "rate" or role.startswith((FOR_PRODUCT, ON_LINE))


def _size(cell: str) -> float:
    match = re.match(r"[0-9]{1,12}([.,][0-9]{1,12})?", cell)
    return float(match[0].replace(",", ".")) if match else 0


def _name_unread(cells: Cells) -> None:
    layout = cells.layout
    unread = [
        layout.title(k)
        for k in range(len(layout.header))
        if k not in layout.mapping.values() and column_values.sample(layout.rows, k)
    ]
    if unread:
        cells.source.notice(f"columns ignored: {', '.join(unread)} (--sheet-columns)")
