"""A small kitchen's workbook for any day, and a plan for it that needs no solver."""

from dataclasses import replace
from datetime import time

import openpyxl

from travis.formats import catalogue
from travis.planner.project.contents import Day, Project
from travis.problems.base import Solution
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.problem import PROBLEM

HEADER = (
    *("Order no", "Customer", "Address", "Latitude", "Longitude", "Product", "Trays"),
    *(
        "Deliver from",
        "Deliver by",
        "Unload (min)",
        "Shelf life (min)",
        "Price £",
        "Phone",
        "Notes",
    ),
)
KITCHEN = (None, "Mill Kitchen", "1 Mill Way", 53.78, -1.5, None, None, time(5), time(15))
FORMULA = '=HYPERLINK("x","<b>y</b>")'


def order(number, name, north, product, trays, note=None):
    hot = product == "Hot meals"
    window = (time(11), time(12, 30)) if hot else (time(7), time(9))
    place = (f"{int(number)} High Street", 53.78 + north, -1.5 + north * north * 20)
    return (
        number,
        name,
        *place,
        product,
        trays,
        *window,
        5,
        120 if hot else 360,
        25,
        "0113 1",
        note,
    )


ORDERS = (
    order("0041", "Oak School", 0.01, "Hot meals", 12, "NUT FREE"),
    order("0042", "Elm Home", 0.02, "Hot meals", 9),
    order("0043", "Ash Café", -0.01, "Sandwiches", 6, FORMULA),
    order("0044", "Кафе Берёза", -0.02, "Sandwiches", 4),
    order("0045", "Yew Deli", 0.03, "Sandwiches", 3),
)
VANS = (
    (
        "Van",
        "Driver",
        "Capacity (trays)",
        "Shift start",
        "Shift end",
        "Loading (min)",
        "Cost per km",
    ),
    ("Van 1", "Driver A", 40, time(6), time(14), 10, 0.45),
    ("Van 2", "Driver B", 22, time(6), time(13), 10, 0.3),
)
OVENS = (("Oven", "Trays per hour"), ("Big oven", 90), ("Small oven", 60))


def workbook(path, day="Mon 4 Jan 2027", orders=ORDERS, vans=VANS, ovens=OVENS, header=HEADER):
    book = openpyxl.Workbook()
    book.remove(book.active)
    listing = ([f"Mill Kitchen - delivery list {day}"], [], header, KITCHEN, *orders)
    for title, rows in (("Orders", listing), ("Vans", vans), ("Ovens", ovens)):
        if rows:
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
            for cell in (cell for row in sheet for cell in row if cell.value == FORMULA):
                cell.data_type = "s"
    book.save(path)
    return path


PLAN = Plan((Tour(1, (3, 4)), Tour(2, (1, 2))), (3, 4, 1, 2), lines=(2, 2, 1, 1))
"""It leaves Yew Deli out."""


def planned(path, plan=PLAN, **options):
    """The day of a workbook, with the plan at its freshest times."""
    reading = catalogue.read(path, catalogue.ImportOptions(**options))
    timed = PROBLEM.timed(reading.instance, "mvmtp", plan, "fresh")
    value = PROBLEM.check(reading.instance, "mvmtp", timed).objective
    return Day(reading.instance, Solution("mvmtp", timed, value), Project.read_as(reading, path))


def with_vehicle(instance, number, **changes):
    vehicles = list(instance.vehicles)
    vehicles[number - 1] = vehicles[number - 1]._replace(**changes)
    return replace(instance, vehicles=tuple(vehicles))
