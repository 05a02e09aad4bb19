"""Write the example kitchen's workbook. Its firms, addresses and numbers are made up.

The phone numbers are from the range that the United Kingdom keeps for fiction.
"""

from datetime import time

from travis.formats.examples import kitchen_workbook
from travis.formats.perishable.day.template import Value, filled_workbook

HOT = "Hot lunch"
SOUP = "Soup"
COLD = "Salad boxes"
KITCHEN = (52.6270, 1.2990)

# Customer, address, latitude, longitude, product, trays, window, notes.
ORDERS = (
    ("Alder Primary School", "4 Alder Road", 52.6610, 1.2710, HOT, 14, "11:00-11:45", "NUT FREE"),
    ("Birchwood Care Home", "19 Birch Lane", 52.6720, 1.2930, HOT, 10, "11:30-12:30", ""),
    ("Corner Café", "2 Market Row", 52.6480, 1.2880, COLD, 6, "07:30-09:00", ""),
    ("Daisy Nursery", "31 Green Walk", 52.6660, 1.3320, SOUP, 5, "10:30-11:30", "Ring twice"),
    ("Eastgate Offices", "1 Eastgate", 52.6350, 1.3780, COLD, 12, "08:30-10:30", "Gate code 0412"),
    ("Ferry Lane School", "8 Ferry Lane", 52.6230, 1.4010, HOT, 16, "11:00-11:45", ""),
    ("Granary Deli", "12 Mill Street", 52.6090, 1.3560, COLD, 5, "07:30-09:00", ""),
    ("Heath House", "40 Heath Road", 52.6520, 1.3900, HOT, 9, "11:30-12:30", "NO GLUTEN"),
    ("Ivy Day Centre", "6 Ivy Close", 52.5840, 1.3420, SOUP, 8, "11:00-12:00", ""),
    ("Juniper School", "22 Chapel Hill", 52.5720, 1.3080, HOT, 15, "11:15-12:00", "Side door"),
    ("Kiln Works Canteen", "3 Kiln Way", 52.5900, 1.2560, HOT, 18, "12:00-12:45", ""),
    ("Lantern Tea Room", "9 Bridge Street", 52.6020, 1.2790, COLD, 4, "08:00-10:00", ""),
    ("Meadow Nursery", "15 Meadow Rise", 52.5810, 1.2170, SOUP, 6, "10:30-11:30", "NUT FREE"),
    ("Northfield College", "1 College Road", 52.6930, 1.3090, HOT, 20, "12:00-12:45", ""),
    ("Orchard Court", "27 Orchard Way", 52.6170, 1.2040, HOT, 8, "11:30-12:30", "Ask at the desk"),
    ("Pump House Café", "5 Water Lane", 52.6300, 1.2350, COLD, 7, "07:30-09:00", ""),
    ("Quarry Road School", "60 Quarry Road", 52.6440, 1.1930, HOT, 12, "11:00-11:45", ""),
    ("Riverside Clinic", "11 River Walk", 52.6580, 1.2260, SOUP, 9, "11:00-12:00", ""),
    ("Station Kiosk", "Station Approach", 52.6260, 1.3150, COLD, 8, "07:00-08:00", "Back door"),
    ("Tollgate Library", "18 Tollgate", 52.6800, 1.2420, COLD, 5, "09:00-10:30", ""),
)
PRODUCTS: list[list[Value]] = [[HOT, 120], [SOUP, 150], [COLD, 360]]
VEHICLES: list[list[Value]] = [
    ["Blue van", "Driver A", 60, time(6, 30), time(14), 10, 0.42, 120],
    ["White van", "Driver B", 60, time(9), time(14), 10, 0.42, 110],
    ["Small van", "Driver C", 35, time(9), time(13, 30), 5, 0.25, 80],
]
LINES: list[list[Value]] = [
    ["Big oven", HOT, 60],
    ["Big oven", SOUP, 50],
    ["Prep bench", COLD, 80, None, None, 5],
    ["Prep bench", SOUP, 40],
    ["Prep bench", HOT, 30],
]


def orders() -> list[list[Value]]:
    rows: list[list[Value]] = [
        [None, "Mill Lane Kitchen", "7 Mill Lane", *KITCHEN, None, None, time(5, 30), time(14, 30)]
    ]
    rows[0] += [None, "01632 960000"]
    for number, (*order, window, notes) in enumerate(ORDERS, 1):
        opens, closes = map(time.fromisoformat, window.split("-"))
        unloading = 4 if COLD in order else 6
        phone = f"01632 960{number:03}"
        rows.append([f"{400 + number:05}", *order, opens, closes, unloading, phone, notes or None])
    return rows


if __name__ == "__main__":
    sheets = {"Orders": orders(), "Products": PRODUCTS, "Vehicles": VEHICLES, "Lines": LINES}
    title = "Mill Lane Kitchen, Monday 1 March 2027"
    kitchen_workbook().write_bytes(filled_workbook(sheets, title, "trays", "£"))
