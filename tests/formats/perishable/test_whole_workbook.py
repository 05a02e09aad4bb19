"""A planner's workbook opens whole, in whatever words and layout its kitchen keeps it."""

import math
from dataclasses import replace
from datetime import time
from decimal import Decimal
from fractions import Fraction

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.formats.workbooks import ORDERS, OVENS, PRODUCTS, VANS, kitchen, with_column, write
from travis.core.errors import InputError
from travis.core.notices import is_warning
from travis.core.numbers import INF
from travis.formats import catalogue, examples
from travis.formats.base import ImportOptions
from travis.formats.perishable.day.template import empty_workbook
from travis.formats.text.rates import PER_HOUR, Pace, per_minute
from travis.problems.perishable.production_time import production_time
from travis.problems.perishable.resources import Vehicle
from travis.problems.units import Units

PLAIN_TABLE = """Name,x,y,Quantity,From,To,Service,Phone
Plant,0,0,0,06:00,17:00,10,
A,3,4,4,07:00,10:00,20,0113
"""


@pytest.fixture
def read(tmp_path):
    def reading(options=None, **sheets):
        path = kitchen(tmp_path / "day.xlsx", **sheets)
        return catalogue.read(path, ImportOptions(**options or {}))

    return reading


def warnings(reading):
    return [notice for notice in reading.notices if is_warning(notice)]


def fleet(instance):
    pairs = zip(instance.capacities, instance.vehicles, strict=True)
    return [(capacity, *vehicle[:6]) for capacity, vehicle in pairs]


def lifespans(instance):
    return [instance.lifespan_of(i) for i in instance.customers]


FLEET = [
    (110, 360, 840, 15, None, 140, Decimal("0.375")),
    (50, 540, 810, 10, None, 95, Decimal("0.25")),
]


def test_every_sheet_is_read_and_saving_loses_nothing(read):
    reading = read(Orders=[["Deliveries, Mon 4 Jan 2027"], [], *ORDERS])
    day = reading.instance
    assert fleet(day) == FLEET
    assert day.vehicles[1].name == "Van 2" and day.vehicles[1].details == (("Driver", "B"),)
    assert [(line.name, line.opens) for line in day.lines] == [("Big", 300), ("Small", 300)]
    assert day.making_times == ((0, 17, 7), (0, 30, 12))
    assert lifespans(day) == [120, 180]
    assert day.sites[1].details == (("Order no", "007"), ("Price £", "252"))
    assert day.units == Units(clock=True, load="trays", money="£", day="2027-01-04")
    assert day.name == "Deliveries, Mon 4 Jan 2027"
    assert day.terms.serve_most and day.prize_of(1) * 10 == day.prize_of(2) * 25
    assert not warnings(reading)
    assert catalogue.loads(catalogue.dumps(day)) == day


@settings(max_examples=150, derandomize=True)
@given(st.integers(1, 200_000), st.integers(1, 5000), st.integers(0, 600))
def test_a_rate_per_hour_gives_the_true_production_time(tenths, demand, minutes):
    hourly = Fraction(tenths, 10)
    rate = per_minute(hourly, PER_HOUR)
    assert production_time(demand, rate, True) == math.ceil(demand * 60 / hourly)
    assert production_time(tenths * minutes, rate, True) == 600 * minutes
    assert production_time(demand, per_minute(hourly, Pace(Fraction(1), True)), True) == math.ceil(
        demand * hourly
    )


@pytest.mark.parametrize(
    "rows",
    [
        [
            [
                "Fahrzeug",
                "Kapazität",
                "Schichtbeginn",
                "Schichtende",
                "Ladezeit (h)",
                "€/km",
                "Fixkosten",
            ],
            ["A", 110, "6:00 Uhr", "14:00 Uhr", 0.25, "0,45 €", "140,00 €"],
            ["B", 50, "9:00 Uhr", "13:30 Uhr", "10 min", "0,30 €", "95,- €"],
        ],
        [
            ["Our fleet"],
            [],
            ["Day rate", "Reg", "Max trays", "Shift", "Load time", "Fuel (p/km)", "In use"],
            ["£140", "A", 110, "06:00-14:00", time(0, 15), 45, "yes"],
            ["£99", "In the garage", 80, "06:00-14:00", time(0, 15), 45, "no"],
            ["£95", "B", "50 trays", "9am - 1:30pm", time(0, 10), 30, "yes"],
            ["Total", None, 240],
        ],
        [list(column) for column in zip(*VANS, strict=True)],
        [
            ["Truck", "Payload", "Available from", "Back by", "Loading", "Cost per hour", "Hire"],
            [None, "(trays)", None, None, "(s)", "€", "€"],
            ["A", 110, 6, "14:00", 900, 22.5, 140],
            ["B", 50, 0.375, "13:30", 600, 15, 95],
        ],
    ],
    ids=["German", "titles and ranges", "on its side", "row of units"],
)
def test_vehicles_in_other_words_and_layouts(read, rows):
    reading = read(Vans=None, Sheet7=rows)
    assert fleet(reading.instance) == FLEET
    assert not warnings(reading)


BY_PRODUCT = ((0, 30, 5), (0, INF, 20))


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Ovens": [
                ["Oven", "Hot meals per hour", "Soup (trays/h)", "Pies per hour"],
                ["A", 50, 120, 7],
                ["B", None, 30, 7],
            ]
        },
        {"Ovens": [["Line", "Trays per hour", "Soup"], ["A", 50, 120], ["B", 0, 30]]},
        {
            "Ovens": [
                ["Line", "Product", "Min per tray"],
                ["A", "hot meal", 1.2],
                ["A", "Soup", 0.5],
                ["B", "Soup", 2],
            ]
        },
        {
            "Ovens": [
                ["Oven", "Makes", "Output"],
                ["A", "all", "50/h"],
                ["A", "Soup", "2 per min"],
                ["B", "Soup, Pies", "30 trays an hour"],
            ]
        },
        {
            "Ovens": [
                ["Oven", "Opens", "Closes"],
                ["A", time(5), time(12)],
                ["B", time(6), time(12)],
            ],
            "Rates": [
                ["Trays per hour"],
                ["Product", "A", "B"],
                ["Hot meals", 50, "-"],
                ["Soup", 120, 30],
            ],
        },
        {
            "Ovens": [["Oven", "Hours"], ["Big", "5:00-12:00"], ["Small", "6:00-12:00"]],
            "Products": [
                ["Dish", "Keeps (h)", "Big per hour", "Small per hour"],
                ["Hot meals", 2, 50, None],
                ["Soup", 3, 120, 30],
            ],
        },
    ],
    ids=["wide", "exceptions", "long", "lists", "own sheet", "with the products"],
)
def test_rates_by_product_in_any_layout(read, sheets):
    reading = read(**sheets)
    assert reading.instance.making_times == BY_PRODUCT
    assert lifespans(reading.instance) == [120, 180]
    assert not warnings(reading)


def test_the_sheets_order_and_sharing_a_sheet_change_nothing(read, tmp_path):
    shared = [["Vans"], *VANS, [], ["Ovens"], *OVENS, [], *PRODUCTS]
    shared[-len(PRODUCTS) : -len(PRODUCTS)] = [["Details", "Values"]]  # a header in two tiers
    notes = [["Remember", "the keys"], ["Call", "the baker"]]
    path = write(tmp_path / "other.xlsx", Notes=notes, Resources=shared, Monday=ORDERS)
    usual = read().instance
    assert catalogue.read(path).instance == usual
    beside = [[*van, None, *oven] for van, oven in zip(VANS, OVENS, strict=True)]
    assert read(Vans=beside, Ovens=None).instance == usual


def test_yesterday_s_plan_is_no_fleet_and_no_list_of_lines(tmp_path):
    routes = [["Van", "Stop", "Trays"], ["A", "School", 5], ["A", "Café", 3]]
    made = [["Oven", "From", "To"], ["Big", time(7), time(8)], ["Big", time(8), time(9)]]
    path = write(tmp_path / "day.xlsx", Orders=ORDERS, Routes=routes, Production=made)
    assert catalogue.read(path).instance == catalogue.read(write(path, Orders=ORDERS)).instance


def test_customers_and_the_plant_on_sheets_of_their_own(tmp_path):
    path = write(
        tmp_path / "day.xlsx",
        Accounts=[
            ["Customer", "Lat", "Lon", "Phone"],
            ["Café", 53.75, -1.48, "01"],
            ["Pub", 53, -1, "02"],
            ["School", 53.81, -1.56, "03"],
        ],
        Today=[
            ["Order", "Customer", "Item", "Trays", "From", "To"],
            [7, "School", "Soup", 5, "11:00", "12:00"],
            [7, "school", "Hot meals", 9, "11:00", "12:00"],
            [9, "Café", "Soup", 2, "08:00", "09:00"],
        ],
        Settings=[
            ["Kitchen", "Mill"],
            ["Latitude", 53.78],
            ["Longitude", -1.5],
            ["Opens", time(5)],
            ["Closes", time(15)],
            ["Speed (km/h)", 30],
            ["Loading (min)", 12],
        ],
        Menu=PRODUCTS,
    )
    day = catalogue.read(path).instance
    assert [(site.name, site.demand) for site in day.sites] == [
        ("Mill", 0),
        ("School", 5),
        ("school", 9),
        ("Café", 2),
    ]
    assert day.geometry.degrees(3) == (Decimal("53.75"), Decimal("-1.48"))
    assert (day.sites[0][1:3], day.georeference.speed) == ((300, 900), 30)
    assert lifespans(day) == [180, 120, 180]
    assert day.vehicles == (Vehicle(loading=12),)
    assert day.sites[3].details == (("Order", "9"), ("Phone", "01"))


def test_an_order_s_own_shelf_life_wins_and_keeps_its_product_s_rates(read):
    orders = with_column([*ORDERS, ORDERS[2]], "Shelf life (h)", None, 1.5, None, None)
    day = read(Orders=orders, Ovens=[["Oven", "Hot meals/h", "Soup/h"], ["A", 50, 60]]).instance
    assert lifespans(day) == [90, 180, 120]
    assert day.making_times == ((0, 30, 10, 30),)


def test_the_released_flags_override_the_sheets(read):
    flags = {"lifespan": "45", "rate": "50/h", "capacity": "30", "vehicles": 3, "speed": 30}
    day = read(flags).instance
    assert lifespans(day) == [45, 45]
    assert day.making_times == ((0, 30, 12), (0, 30, 12))
    assert day.capacities == (30, 30, 30)
    assert [each.travel_cost for each in day.vehicles] == [
        Decimal(x) for x in (".225", ".15", ".15")
    ]


def test_options_correct_the_sheets_and_their_columns(read):
    odd = [["Wheels", "Big number", "Small number"], ["A", 70, 7]]
    flags = {"sheets": "vehicles=odd,lines=none", "sheet_columns": "vehicles.capacity=Big number"}
    day = read(flags, Odd=odd).instance
    assert (day.capacities, day.production_times) == ((70,), (0, 0, 0))
    plain = read({"planner": False}).instance
    assert (plain.rules, plain.units, plain.sites[1].details) == ((), Units(), ())


def test_a_plain_table_reads_as_before_and_says_what_it_could_do(tmp_path):
    (path := tmp_path / "day.csv").write_text(PLAIN_TABLE)
    day, notices, _ = catalogue.read(path)
    assert (day.lines, day.vehicles, day.units) == ((), (), Units())
    assert day.sites[1].details == (("Phone", "0113"),)
    assert all(flag in " ".join(notices) for flag in ("--lines-open-with", "--plant-service-as"))
    options = ImportOptions(lines_open_with_plant=True, plant_service_as_loading=True, vehicles=2)
    day = catalogue.read(path, options).instance
    assert (day.line(1).opens, day.vehicles) == (360, (Vehicle(loading=10),) * 2)


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (
            {"Vans": [*VANS, ["Van 3", "C", "lots"]]},
            "'Vans': row 4: the capacity is not a number: 'lots'",
        ),
        (
            {"Vans": [VANS[0], ["A", "A", 9, "7:00", "1:00"]]},
            "row 2: the shift ends at '1:00', before",
        ),
        (
            {"Vans": [["Van", "A", "B"], ["Capacity", 4, -4]]},
            "'Vans': column 3: the capacity is negative",
        ),
        (
            {"Ovens": [["Oven", "Soup/h"], ["A", 5]]},
            "'Ovens': no line has a rate for 'Hot meals', which row 3",
        ),
        (
            {"Products": [*PRODUCTS, ["soup", 20]]},
            "'Products': row 4: 'soup' is given twice, first in row 3",
        ),
    ],
)
def test_a_fault_names_its_sheet_its_place_and_its_cause(read, sheets, message):
    with pytest.raises(InputError) as refusal:
        read(**sheets)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("sheets", "warning"),
    [
        (
            {"Ovens": [["Oven", "Rate"], ["A", 50]]},
            "name no unit of time, and were taken as per hour",
        ),
        ({"Products": PRODUCTS[:2]}, "no shelf life is given for 'Soup' on line 4"),
        ({"Vans": [*VANS, ["Van 3", "C", 9]]}, "'Van 3' has no cost of driving"),
        ({"Vans": VANS[:1]}, "'Vans' has a header but no vehicles"),
        ({"Products": [["What", "How long"], ["Soup", 9]]}, "'Products' is not read"),
        ({"Spare": VANS}, "but 'Spare' would fit too"),
        ({"Vans": [["Van", "Capacity (kg)"], ["A", 900]]}, "counts kg, but the orders count trays"),
    ],
)
def test_a_doubtful_reading_is_warned_of(read, sheets, warning):
    (said,) = warnings(read(**sheets))
    assert warning in said


def test_own_columns_stay_as_they_are_shown_through_every_format(read, tmp_path):
    orders = with_column(
        with_column(ORDERS, "Phone", None, 1134960001, 42), "Priority", None, '=1+1 "#"', "<b>"
    )
    day = read(
        Orders=orders, formats={("Orders", "J3"): r"0000\ 000\ 0000", ("Orders", "J4"): "00000"}
    ).instance
    assert [dict(site.details)["Phone"] for site in day.sites[1:]] == ["0113 496 0001", "00042"]
    for name in ("again.txt", "again.csv", "again.xlsx"):
        catalogue.write(day, tmp_path / name)
        again = catalogue.read(tmp_path / name).instance
        assert [site.details for site in again.sites] == [site.details for site in day.sites]
        assert again.has_prizes == (name == "again.txt")


@settings(max_examples=25, derandomize=True)
@given(st.text(st.characters(codec="utf-8")), st.text(st.characters(codec="utf-8"), min_size=1))
def test_any_text_survives_saving(header, text):
    day = catalogue.loads(PLAIN_TABLE)
    sites = tuple(site._replace(details=((header, text),)) for site in day.sites)
    day = replace(
        day, sites=sites, vehicles=(Vehicle(details=((text, text),)),), units=Units(load=text)
    )
    assert catalogue.loads(catalogue.dumps(day)) == day


def test_the_empty_workbook_opens_once_it_is_filled_in(tmp_path):
    (path := tmp_path / "new.xlsx").write_bytes(empty_workbook())
    with pytest.raises(InputError, match=r"'Orders': row 2: 'Our kitchen' .* fill it in"):
        catalogue.read(path)
    book = openpyxl.load_workbook(path)
    filled = [
        ("Orders", 2, [None, None, None, 53.78, -1.5, None, None, time(5), time(15)]),
        ("Orders", 3, ["01", "A", None, 53.8, -1.5, "Soup", 25, time(9), time(10)]),
        ("Products", 2, ["Soup", 90]),
        ("Vehicles", 2, ["Van", None, 40]),
        ("Lines", 2, ["Pot", None, 50]),
    ]
    for sheet, row, values in filled:
        for column, value in enumerate(values, 1):
            book[sheet].cell(row, column, value)
    book.save(path)
    reading = catalogue.read(path)
    day = reading.instance
    assert (day.capacities, day.production_times, lifespans(day)) == ((40,), (0, 30), [90])
    assert not warnings(reading)


def test_the_example_kitchen_opens_without_a_warning():
    reading = catalogue.read(examples.kitchen_workbook())
    day = reading.instance
    assert (day.n, len(day.capacities), day.line_count, len(day.products)) == (20, 3, 2, 3)
    assert day.units == Units(True, "trays", "£", "2027-03-01")
    assert not warnings(reading)
