"""The workbook that Travis offers a planner to fill in."""

import datetime
import io
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import openpyxl
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

Value = str | int | float | datetime.time | None

_TEXT = "@"  # keeps the zeros of 0042
_CLOCK = "hh:mm"
_MONEY = "0.00"
_ROWS_TO_FILL = 300
_HEADER_FILL = PatternFill("solid", fgColor="DDE6F0")


class Column(NamedTuple):
    header: str
    width: int
    format: str = "General"


def sheets(load: str = "", money: str = "") -> dict[str, list[Column]]:
    """The columns of each sheet. `load` is what the orders count, and `money` a currency's sign."""
    unit = f" ({load})" if load else ""
    currency = f" ({money})" if money else ""
    return {
        "Orders": [
            Column("Order no", 10, _TEXT),
            Column("Customer", 28, _TEXT),
            Column("Address", 24, _TEXT),
            Column("Latitude", 11),
            Column("Longitude", 11),
            Column("Product", 14, _TEXT),
            Column(f"Quantity{unit}", 16),
            Column("Deliver from", 13, _CLOCK),
            Column("Deliver by", 12, _CLOCK),
            Column("Unload (min)", 13),
            Column("Phone", 16, _TEXT),
            Column("Notes", 28, _TEXT),
        ],
        "Products": [Column("Product", 18, _TEXT), Column("Shelf life (min)", 16)],
        "Vehicles": [
            Column("Vehicle", 16, _TEXT),
            Column("Driver", 16, _TEXT),
            Column(f"Capacity{unit}", 16),
            Column("Shift start", 12, _CLOCK),
            Column("Shift end", 12, _CLOCK),
            Column("Loading (min)", 14),
            Column(f"Cost per km{currency}", 16, _MONEY),
            Column(f"Cost per day{currency}", 16, _MONEY),
        ],
        "Lines": [
            Column("Line", 16, _TEXT),
            Column("Products", 24, _TEXT),
            Column("Rate per hour", 14),
            Column("Opens", 10, _CLOCK),
            Column("Closes", 10, _CLOCK),
            Column("Changeover (min)", 18),
        ],
    }


_GUIDE = (
    "Fill in the other sheets, save the workbook, and open it in Travis.",
    "Orders: the first row is your kitchen, with its latitude, longitude and opening hours and no"
    " quantity. Then one row for each order.",
    "Write times as 10:30. Add any columns of your own: they are printed on the drivers' sheets.",
    "To name your unit and your currency, change headers to Quantity (trays) and Cost per day (£).",
    "Products: how long each keeps, from the end of its production to its delivery.",
    "Vehicles: one row for each. An empty time or cost means none.",
    "Lines: one row for each oven or line. Leave Products empty if it makes all; for different"
    " rates, give it a row for each product.",
)


def empty_workbook() -> bytes:
    kitchen: list[Value] = [None, "Our kitchen"]
    return filled_workbook({"Orders": [kitchen]}, guide=_GUIDE)


def filled_workbook(
    rows: Mapping[str, Sequence[Sequence[Value]]],
    title: str = "",
    load: str = "",
    money: str = "",
    guide: Sequence[str] = (),
) -> bytes:
    """The workbook with these rows on its sheets. The `title` stands above the orders."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, columns in sheets(load, money).items():
        sheet = book.create_sheet(name)
        if title and name == "Orders":
            sheet.cell(1, 1, title).font = Font(bold=True, size=13)
        top = 3 if title and name == "Orders" else 1
        _fill(sheet, top, columns, rows.get(name, ()), _ROWS_TO_FILL if guide else 0)
    if guide:
        sheet = book.create_sheet("Read me")
        sheet.column_dimensions["A"].width = 110
        for line, text in enumerate(guide, 1):
            sheet.cell(line, 1, text).alignment = Alignment(wrap_text=True, vertical="top")
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(
    sheet: Any, top: int, columns: Sequence[Column], rows: Sequence[Sequence[Value]], spare: int
) -> None:
    """The `spare` rows below these get the columns' formats too."""
    sheet.freeze_panes = f"A{top + 1}"
    for number, column in enumerate(columns, 1):
        sheet.column_dimensions[get_column_letter(number)].width = column.width
        header = sheet.cell(top, number, column.header)
        header.font = Font(bold=True)
        header.fill = _HEADER_FILL
        for line in range(top + 1, top + 1 + len(rows) + spare):
            sheet.cell(line, number).number_format = column.format
    for line, row in enumerate(rows, top + 1):
        for number, value in enumerate(row, 1):
            sheet.cell(line, number).value = value
