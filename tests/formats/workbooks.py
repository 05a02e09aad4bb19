"""Small workbooks as kitchens keep them."""

from datetime import time

import openpyxl

ORDERS = [
    ["Order no", "Customer", "Latitude", "Longitude", "Product", "Trays", "From", "To", "Price £"],
    [None, "Kitchen", 53.78, -1.5, None, None, time(5), time(15), None],
    ["007", "School", 53.81, -1.56, "Hot meals", 25, time(11), time(11, 45), 252],
    ["008", "Café", 53.75, -1.48, "Soup", 10, time(8), time(10, 30), 72],
]
VANS = [
    ["Van", "Driver", "Capacity (trays)", "Shift start", "Shift end", "Loading (min)"],
    ["Van 1", "A", 110, time(6), time(14), 15],
    ["Van 2", "B", 50, time(9), time(13, 30), 10],
]
VANS = [
    [*row, *costs]
    for row, costs in zip(
        VANS, [["Cost per km", "Cost per day"], [0.45, 140], [0.3, 95]], strict=True
    )
]
OVENS = [["Oven", "Trays per hour"], ["Big", 90], ["Small", 50]]
PRODUCTS = [["Product", "Shelf life (min)"], ["Hot meals", 120], ["Soup", 180]]


def write(path, formats=None, **sheets):
    """A sheet for each keyword that is not None. `formats` has number formats by (sheet, cell)."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        if rows is not None:
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
    for (title, cell), code in (formats or {}).items():
        book[title][cell].number_format = code
    book.save(path)
    return path


def kitchen(path, **changed):
    usual = {"Orders": ORDERS, "Vans": VANS, "Ovens": OVENS, "Products": PRODUCTS}
    return write(path, **(usual | changed))


def with_column(rows, *cells):
    return [[*row, cell] for row, cell in zip(rows, cells, strict=True)]
