"""A cell is read whole or refused, and a unit counts wherever it is written."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.formats.samples import reading, said, workbook
from tests.formats.tables.typed_tables import table, warned, window
from travis import Site
from travis.core.errors import InputError
from travis.core.numbers import exact, plain, pretty
from travis.formats.attribute_values import typed_value
from travis.formats.perishable import clipboard
from travis.problems.attributes import attributes_of


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("1:00-3:00 PM", (780, 900)),
        ("1-3pm", (780, 900)),
        ("1 to 3 p.m.", (780, 900)),
        ("11-1pm", (660, 780)),
        ("11:30 – 1:00 PM", (690, 780)),
        ("12-2 PM", (720, 840)),
        ("8-10am", (480, 600)),
        ("9am-5", (540, 1020)),
        ("1:00 PM - 3:00", (780, 900)),
        ("10-2am", (1320, 1560)),
        ("8a-10a", (480, 600)),
        ("8.30am-1030am", (510, 630)),
        ("10am to noon", (600, 720)),
        ("9pm-midnight", (1260, 1440)),
        ("8-10:30", (480, 630)),
        ("8.30-10 Uhr", (510, 600)),
        ("8h-10h30", (480, 630)),
        ("8-10h", (480, 600)),
        ("0830-1000 hrs", (510, 600)),
        ("between 8:00 and 10:00", (480, 600)),
        ("08:00/10:00", (480, 600)),
        ("08：00～10：00", (480, 600)),
        ("08:00−10:00", (480, 600)),
        ("08:00 10:00", (480, 600)),
        ("['08:00', '10:00']", (480, 600)),
        ("2025-03-01 08:00-10:00", (480, 600)),
        ("2025-03-01T08:00/2025-03-02T10:00", (480, 2040)),
        ("2025-03-01 - 2025-03-02", (0, 2880)),
        ("before 10am", (0, 600)),
        ("-10:00", (0, 600)),
        ("[25,60]", (25, 60)),
        ("[[25, 60]]", (25, 60)),
        ("(25;60)", (25, 60)),
        ("[25 60]", (25, 60)),
        ("[25,600]", (25, 600)),
        ("[2.5,60.5]", (Decimal("2.5"), Decimal("60.5"))),
        ("2,5-60", (Decimal("2.5"), 60)),
        ("25..60", (25, 60)),
        ("600-1200 s", (10, 20)),
    ],
)
def test_a_whole_window_in_one_cell(tmp_path, cell, expected):
    result = table(tmp_path, "slot", cell)
    assert window(result) == expected
    assert not warned(result)


@pytest.mark.parametrize(
    ("cell", "opens"),
    [("after 2pm", 840), ("14:00-", 840), ("[25,inf]", 25), ("any time", 0), ("n/a", 0)],
)
def test_a_window_without_an_end(tmp_path, cell, opens):
    result = table(tmp_path, "slot", cell)
    assert window(result)[0] == opens
    assert "no end to their window" in said(result)


@pytest.mark.parametrize(
    ("header", "cell", "message"),
    [
        ("slot", "08:00-10:00, 14:00-16:00", "one range, not several"),
        ("slot", "8-10 & 14-16", "one range, not several"),
        ("slot", "08:00-10:00 back door", "a start and an end"),
        ("slot", "08:00", "a start and an end"),
        ("slot", "2025-03-01 08:00", "a start and an end"),
        ("slot", "[1,2,3]", "a start and an end"),
        ("slot", "morning", "a start and an end"),
        ("slot", "9-5", "before it opens"),
        ("from|to", "08:00-10:00|14:00-16:00", "is a range, not one time"),
        ("from|to", "8|10 h", "has no unit"),
        ("service", "8:30 PM", "nor a duration"),
        ("service", "5-10", "nor a duration"),
        ("service", "10 kg", "nor a duration"),
        ("service", "2025-03-01 00:10", "nor a duration"),
        ("date|from|to", "08:00|08:00|09:00", "is not a date"),
    ],
)
def test_a_cell_that_cannot_be_read_whole_is_refused(tmp_path, header, cell, message):
    with pytest.raises(InputError, match=f"line 3: .*{message}"):
        table(tmp_path, header, cell)


@pytest.mark.parametrize(
    "header", ["Open", "Due", "Service hours", "Delivery time", "Hours", "Opening hours"]
)
def test_a_column_of_ranges_holds_whole_windows(tmp_path, header):
    result = table(tmp_path, header, "08:00-10:00", "09:30-12:00")
    assert [window(result, i) for i in (1, 2)] == [(480, 600), (570, 720)]


@pytest.mark.parametrize("cell", ["2025-03-01T08:00-05:00", "08:00:00-05:00", "08:00+01:00"])
def test_a_zone_is_no_range(tmp_path, cell):
    result = table(tmp_path, "due", cell)
    assert window(result) == (0, 480)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("tw_start (s)|tw_end (s)", "28800|30600"),
        ("start_secs|end_secs", "28800|30600"),
        ("from [hrs]|to [hrs]", "8|8.5"),
        ("from (h)|to (mins)", "8|510"),
        ("from in hours|to", "8|8.5"),
        ("from (ms)|to (ms)", "28800000|30600000"),
        ("window (sec)", "[28800,30600]"),
        ("from|to", "8 h|510 min"),
        ("from (hhmm)|to (hhmm)", "800|830"),
        ("from (hh:mm)|to (hh:mm)", "8|8.30"),
        ("Opening hours", "0800-0830"),
        ("availableFrom|availableTo", "08:00|08:30"),
        ("Receiving start|Receiving end", "480|510"),
    ],
)
def test_windows_in_any_unit_become_minutes(tmp_path, header, cells):
    result = table(tmp_path, header, cells)
    assert window(result) == (480, 510)
    assert not warned(result)


def test_a_row_of_units_counts_for_every_column(tmp_path):
    text = (
        "name,x,y,demand,from,to,service\n,m,km,Trays,hrs,hrs,secs\n"
        "Depot,0,0,0,6,18,0\nA,3000,4,3,8,10,300\n"
    )
    assert reading(tmp_path, text, speed=30).instance.sites[1][:6] == (3, 480, 600, 6, 8, 5)


@pytest.mark.parametrize(
    ("header", "cell", "minutes"),
    [
        ("Service (secs)", "300", 5),
        ("serviceTimeSeconds", "300", 5),
        ("Unloading hrs", "0.25", 15),
        ("Service (m)", "5", 5),
        ("Minutes on site", "5", 5),
        ("Stop mins", "5", 5),
        ("service (mm:ss)", "05:30", Decimal("5.5")),
        ("service (h)", "10 min", 10),
        ("service", "90s", Decimal("1.5")),
        ("service", "1h30", 90),
        ("service", "1 hr 5 mins", 65),
        ("service", "PT10M", 10),
        ("service", "10'", 10),
        ("service", "0:10:30", Decimal("10.5")),
        ("service", "-", 0),
    ],
)
def test_service_times_in_any_unit_become_minutes(tmp_path, header, cell, minutes):
    assert (
        table(tmp_path, f"from|to|{header}", f"08:00|10:00|{cell}").instance.sites[1].service
        == minutes
    )


@pytest.mark.parametrize("header", ["service (ticks)", "from (ticks)", "service (km)"])
def test_an_unknown_unit_gets_a_note(tmp_path, header):
    assert "is unknown as a time" in said(table(tmp_path, header, "30"))


@pytest.mark.parametrize(
    ("header", "cells", "x"),
    [
        ("easting (m),northing (m)", "3000,4000", 6),
        ("x_m,y_m", "3000,4000", 6),
        ("x [metres],y", "3000,4000", 6),
        ("x,y", "3000 m,4 km", 6),
        ("x (mi),y (mi)", "3,4", Decimal("9.656")),
    ],
)
def test_positions_in_any_unit_become_minutes_at_the_speed(tmp_path, header, cells, x):
    site = reading(tmp_path, f"demand,{header}\n0,0,0\n1,{cells}\n", speed=30).instance.sites[1]
    assert site.x == x
    assert float(site.y) == pytest.approx(float(x) * 4 / 3, abs=0.001)


def test_metres_without_a_speed_are_not_minutes(tmp_path):
    result = reading(tmp_path, "demand,x (m),y (m),to\n0,0,0,18:00\n1,3000,4000,10:00\n")
    assert result.instance.travel(0, 1) == 5
    assert "--speed" in warned(result)


@pytest.mark.parametrize(
    ("header", "cells", "demands"),
    [
        ("demand", ("12 kg", "500 g"), [12, Decimal("0.5")]),
        ("demand (kg)", ("1.5 t", "20"), [1500, 20]),
        ("demand", ("1 box", "3 boxes"), [1, 3]),
        ("demand", ("1e3", "2"), [1000, 2]),
        ("demand", ("2,5 kg", "1.250 kg"), [Decimal("2.5"), 1250]),
    ],
)
def test_demands_with_units(tmp_path, header, cells, demands):
    text = f"x;y;{header}\n0;0;-\n" + "".join(f"10;0;{cell}\n" for cell in cells)
    assert [site.demand for site in reading(tmp_path, text).instance.sites[1:]] == demands


@pytest.mark.parametrize(
    "cells", [("3 trays", "2 kg"), ("3 dozen",), ("2k",), ("1 t", "20 kg", "5")]
)
def test_demands_in_no_common_unit_are_refused(tmp_path, cells):
    with pytest.raises(InputError, match="the demand"):
        reading(tmp_path, "x;y;demand\n0;0;0\n" + "".join(f"10;0;{cell}\n" for cell in cells))


@pytest.mark.parametrize("zeros", ["", "000"])
def test_unix_time_becomes_minutes_after_midnight(tmp_path, zeros):
    result = table(tmp_path, "tw_start|tw_end", f"1772352000{zeros}|1772352600{zeros}")
    assert window(result) == (480, 490)
    assert "Unix time" in warned(result)


@pytest.mark.parametrize(
    "dates", [("46085", "46086"), ("20260304", "20260305"), ("Wed 4 Mar 2026", "46086.0")]
)
def test_dates_as_numbers(tmp_path, dates):
    result = table(tmp_path, "date|from|to", *(f"{date}|08:00|09:00" for date in dates))
    assert [window(result, i) for i in (1, 2)] == [(480, 540), (1920, 1980)]


@pytest.mark.parametrize("cells", ["800|1030", "0800|1030", "8.00|10.30", "8|10,30"])
def test_clock_times_without_a_colon_are_pointed_out_and_can_be_read(tmp_path, cells):
    assert "write clock times as 08:30" in warned(table(tmp_path, "from|to", cells, speed=30))
    assert window(table(tmp_path, "from|to", cells, times="clock")) == (480, 630)


def test_a_workbook_drops_the_last_zero_of_a_dotted_time(tmp_path):
    content = workbook(
        a=[["demand", "x", "y", "from", "to"], [0, 0, 0, 6, 18], [1, 9, 9, 8.3, 10.45]]
    )
    assert window(reading(tmp_path, content, times="clock")) == (510, 645)


@pytest.mark.parametrize(
    ("header", "plant", "customer"),
    [
        ("latlong", "48.10,11.50", "48.20,11.60"),
        ("Lat/Lon", "48,10; 11,50", "48,20, 11,60"),
        ("GPS", "(48.10, 11.50)", "48.2 11.6"),
        ("Location", "48.10° N, 11.50° E", "11.6E 48.2N"),
        ("Coordinates", "48°06'N 11°30'E", "48° 12' 00'' N, 11° 36' 00'' E"),
        ("lon,lat", "[11.5,48.1]", "11.6,48.2"),
        ("geometry", "POINT (11.50 48.10)", "POINT(11.60 48.20)"),
    ],
)
def test_both_degrees_in_one_cell(tmp_path, header, plant, customer):
    apart = reading(tmp_path, "demand,lat,lon\n0,48.1,11.5\n2,48.2,11.6\n").instance
    text = f"demand|{header}\n0|{plant}\n2|{customer}\n"
    assert reading(tmp_path, text, separator="bar").instance == apart


def test_both_plane_coordinates_in_one_cell(tmp_path):
    assert reading(tmp_path, "demand;position\n0;(0, 0)\n2;(30, 40)\n").instance.travel(0, 1) == 50


def test_one_column_may_be_named_for_both_degrees(tmp_path):
    text = "id;demand;where\n0;0;48.1, 11.5\n1;2;{}\n"
    options = {"columns": "latitude=where,longitude=where", "speed": 60}
    assert reading(tmp_path, text.format("48.2, 11.5"), **options).instance.travel(0, 1) == 12
    with pytest.raises(InputError, match="line 3: the position is not two numbers"):
        reading(tmp_path, text.format("48,2"), **options)


def test_a_compass_letter_in_the_wrong_column_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"the latitude points E.*swapped"):
        reading(tmp_path, "demand,lat,lon\n0,11.5 E,48.1 N\n")


def test_flags_take_units_and_the_decimal_mark(tmp_path):
    options = {"lifespan": "3h", "service": "90 s", "capacity": "1,250", "decimal_mark": "point"}
    instance = table(tmp_path, "to", "10:00", **options).instance
    assert (instance.lifespan, instance.sites[1].service, instance.capacities) == (
        180,
        Decimal("1.5"),
        (1250,),
    )


def test_pasted_cells_follow_the_rules_of_a_file():
    (site,) = clipboard.sites_from_text(
        "demand\tslot\tx\ty\tservice (s)\n12 kg\t1-3pm\t4\t5\t300\n"
    )
    assert site[:6] == (12, 780, 900, 4, 5, 5)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,250.5", "1250.5"),
        ("1.250,5", "1250.5"),
        ("1 250", "1250"),
        ("1.250", "1.25"),
        ("0,125", "0.125"),
    ],
)
def test_a_typed_number_is_read_as_a_file_has_it(text, value):
    assert exact(text) == Decimal(value)


def test_a_typed_number_with_two_readings_is_refused():
    with pytest.raises(InputError, match=r"'1,250' is ambiguous; write 1250 or 1\.25$"):
        exact("1,250")


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.decimals(-(10**9), 10**9, places=2) | st.integers(-(10**7), 10**7))
def test_what_is_printed_is_never_misread_when_typed_back(value):
    assert exact(plain(value)) == value
    printed = pretty(value)
    if printed.count(",") == 1 and "." not in printed:
        with pytest.raises(InputError, match="ambiguous"):
            exact(printed)
    else:
        assert exact(printed) == value


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.integers(0, 1439),
    st.integers(1, 719),
    st.sampled_from(["-", " - ", "–", " to "]),
    st.integers(0, 2),
)
def test_a_window_of_under_half_a_day_needs_its_half_only_once(
    tmp_path_factory, start, length, dash, bare
):
    def dial(minutes, named):
        half = " AM" if minutes % 1440 < 720 else " PM"
        return f"{minutes // 60 % 12 or 12}:{minutes % 60:02}{half if named else ''}"

    cell = dial(start, bare != 0) + dash + dial(start + length, bare != 1)
    assert window(table(tmp_path_factory.getbasetemp(), "slot", cell)) == (start, start + length)


@pytest.mark.parametrize(("text", "demand"), [("12 kg", 12), (" 3 trays ", 3), ("7", 7)])
def test_a_typed_demand_may_name_its_unit_as_a_cell_may(text, demand):
    assert typed_value(attributes_of(Site)["demand"], text) == demand


@pytest.mark.parametrize("text", ["2k", "3 dozen", "1,250 kg", "kg"])
def test_a_typed_demand_is_read_whole_or_refused(text):
    with pytest.raises(InputError):
        typed_value(attributes_of(Site)["demand"], text)
