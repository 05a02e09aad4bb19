from decimal import Decimal

import pytest

from travis.formats.text import units


@pytest.mark.parametrize(
    ("header", "title", "unit"),
    [
        ("Service (secs)", "Service", "secs"),
        ("duration [in Mins.]", "duration", "mins"),
        ("travel_time_s", "travel_time", "s"),
        ("Fahrzeit in Std.", "Fahrzeit", "std"),
        ("durationSeconds", "duration", "seconds"),
        ("distance/km", "distance", "km"),
        ("x (furlongs)", "x", "furlongs"),
        ("service time", "service time", ""),
    ],
)
def test_a_header_is_parted_from_its_unit(header, title, unit):
    assert units.split_header(header) == (title, unit)


def test_m_is_minutes_or_metres_by_the_quantity():
    assert units.unit_named("m", "time") == units.MINUTES
    assert units.unit_named("m", "length") == units.METRES
    assert units.unit_named("km", "time") is None


@pytest.mark.parametrize(
    ("cell", "kind", "value"),
    [("600 s", "time", 10), ("1.5hrs", "time", 90), ("10 mi", "length", Decimal("16.09344"))],
)
def test_a_cell_is_converted(cell, kind, value):
    number, text = units.split_cell(cell)
    target = units.MINUTES if kind == "time" else units.KILOMETRES
    assert units.convert(Decimal(number), units.unit_named(text, kind), target) == value
