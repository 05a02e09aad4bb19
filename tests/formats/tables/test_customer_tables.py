"""Headers, the plant, clock times, degrees, matrices and the clipboard."""

import datetime
from decimal import Decimal

import pytest

from tests.formats.samples import CSV, reading, said, workbook
from travis.core.errors import InputError
from travis.core.numbers import INF
from travis.formats import catalogue
from travis.formats.perishable import clipboard
from travis.problems.catalogue import problem_named
from travis.problems.perishable.instance import Site


@pytest.mark.parametrize(
    "header",
    [
        "Demand,READY TIME,due date,XCOORD.,YCOORD.,SERVICE TIME",
        "qty,earliest,latest,X,Y,service (min)",
        "Order_Quantity,tw_start,tw_end,pos x,pos y,Unloading time",
        "Menge [kg],Frühestens,Spätestens,X-Koordinate,Y-Koordinate,Dauer",
    ],
)
def test_the_headers_that_people_write(tmp_path, header):
    assert reading(tmp_path, f"{header}\n0,0,0,0,0,0\n1,2,3,40,50,6\n").instance.sites[1] == Site(
        1, 2, 3, 40, 50, 6
    )


def test_a_table_aligned_with_spaces(tmp_path):
    text = "id  demand   x   y  closes\n 0       0   0   0  0\n 1     2,5  30  40  99\n"
    assert reading(tmp_path, text).instance.sites[1] == Site(Decimal("2.5"), 0, 99, 30, 40)


def test_the_user_corrects_the_mapping_and_supplies_the_rest(tmp_path):
    text = "Shop,Trays,weight,x,y,last\nA,3,9,10,20,70\nB,4,9,50,70,80\n"
    options = {
        "plant_at": "5 6",
        "lifespan": "60",
        "rate": "0,5",
        "capacity": "7",
        "vehicles": 2,
        "service": "4",
    }
    result = reading(tmp_path, text, columns="demand=trays,closes=6,name=none", **options)
    instance = result.instance
    assert instance.sites == (
        Site(0, 0, 0, 5, 6),
        Site(3, 0, 70, 10, 20, 4),
        Site(4, 0, 80, 50, 70, 4),
    )
    assert (instance.lifespan, instance.rate, instance.capacities) == (60, Decimal("0.5"), (7, 7))
    assert "columns ignored: 'Shop', 'weight'" in said(result)
    with pytest.raises(InputError, match="there is no column 'boxes'; the columns are 'Shop'"):
        reading(tmp_path, text, columns="demand=boxes")


def test_a_table_without_header_or_demands(tmp_path):
    instance = reading(
        tmp_path, "10,20\n50,70\n", columns="x=1,y=2", demand="5", plant="2"
    ).instance
    assert [(site.demand, site.x) for site in instance.sites] == [(0, 50), (5, 10)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("id,demand,x,y\n1,5,10,0\n0,0,77,0\n", {}),
        ("demand,x,y\n0,77,0\n5,10,0\n", {}),
        ("demand,x,y\n5,10,0\n0,77,0\n", {}),
        ("name,demand,x,y\nA,5,10,0\nDepot,,77,0\n", {}),
        ("type,demand,x,y\nshop,5,10,0\nplant,,77,0\n", {}),
        ("id,demand,x,y\n1,5,10,0\ndepot,,77,0\n", {}),
        ("id,demand,x,y\n10,5,10,0\n20,3,77,0\n", {"plant": "20"}),
        ("name,demand,x,y\nA,5,10,0\nB,3,77,0\n", {"plant": "b"}),
        ("id,demand,x,y\n2,3,77,0\n1,5,10,0\n", {"plant": "row 1"}),
    ],
)
def test_the_plant_is_found_or_picked(tmp_path, text, options):
    assert [site.x for site in reading(tmp_path, text, **options).instance.sites] == [77, 10]


def test_a_customer_is_never_taken_for_the_plant(tmp_path):
    for text in ("demand,x,y\n5,10,0\n3,77,0\n", "name,demand,x,y\nA,5,10,0\nWarehouse,3,77,0\n"):
        with pytest.raises(InputError, match=r"no row is marked as the plant.*--plant-at"):
            reading(tmp_path, text)


def test_the_tables_own_numbers_live_on_as_names(tmp_path):
    sites = reading(
        tmp_path, "customer,demand,x,y\n4711,5,10,0\n0,0,0,0\n1002,3,77,0\n"
    ).instance.sites
    assert [(site.name, site.demand) for site in sites[1:]] == [("1002", 3), ("4711", 5)]


def test_a_last_row_called_total_is_skipped_only_if_it_is_one(tmp_path):
    text = "name,demand,x,y\nDepot,0,0,0\nA,2,10,10\nB,3,20,20\nTotal,{},30,30\n"
    assert [reading(tmp_path, text.format(demand)).instance.n for demand in (5, 4)] == [2, 3]


def test_a_missing_window_never_binds(tmp_path):
    instance = reading(
        tmp_path, "demand,x,y,service\n0,0,0,0\n5,30,40,7\n5,-30,40,7\n", rate="1"
    ).instance
    assert min(site.closes for site in instance.sites[1:]) >= 2 * (5 + 100 + 7)


def windows(folder, *rows, **options):
    text = "demand;x;y;from;to\n" + "".join(f"{k};{k}0;0;{row}\n" for k, row in enumerate(rows))
    return [site[1:3] for site in reading(folder, text, **options).instance.sites]


@pytest.mark.parametrize(
    ("cells", "window"),
    [
        ("08:30;10:00", (510, 600)),
        ("8:30:30;24:00", (Decimal("510.5"), 1440)),
        ("12:15 AM;12:15 p.m.", (15, 735)),
        ("8h30;5pm", (510, 1020)),
        ("22:30;01:00", (1350, 1500)),
        ("2025-03-01 22:30;2025-03-02T01:00:00", (1350, 1500)),
        ("31.12.2024 22:30;01.01.2025 01:00", (1350, 1500)),
        ("1/31/2025 10:30 PM;2/1/2025 1:00 AM", (1350, 1500)),
        ("28 Feb 2025 22:30;Mar 1, 2025 01:00", (1350, 1500)),
        ("2025-03-01T08:30+01:00;2025-03-01T09:00Z", (510, 600)),
        ("2025-03-01;2025-03-02", (0, 2880)),
    ],
)
def test_clock_times_become_minutes(tmp_path, cells, window):
    assert windows(tmp_path, "0;0", cells) == [(0, 0), window]


@pytest.mark.parametrize(
    ("cells", "doubtful"), [("8.30;10.00", True), ("0830;1000", True), ("8;1000", False)]
)
def test_numbers_that_may_be_clock_times_are_pointed_out(tmp_path, cells, doubtful):
    result = reading(tmp_path, f"demand;x;y;from;to\n0;0;0;0;0\n1;30;40;{cells}\n")
    assert ("write clock times as 08:30" in said(result)) == doubtful


def test_a_night_shift_carries_early_windows_into_the_next_day(tmp_path):
    assert windows(tmp_path, "22:00;06:00", "01:00;03:00", "23:00;23:30") == [
        (1320, 1800),
        (1500, 1620),
        (1380, 1410),
    ]


def test_a_column_of_dates_and_a_column_of_whole_windows(tmp_path):
    text = (
        "demand,x,y,date,time window\n0,0,0,,\n1,9,9,2025-03-02,08:00-09:30\n1,9,9,2025-03-01,08:00"
        " – 09:30\n"
    )
    assert [site[1:3] for site in reading(tmp_path, text).instance.sites] == [
        (0, 0),
        (1920, 2010),
        (480, 570),
    ]


@pytest.mark.parametrize(
    ("cells", "message", "options", "window"),
    [
        (
            "01/02/2025 08:00;02/02/2025 08:00",
            "--dates day-first",
            {"dates": "day-first"},
            (480, 1920),
        ),
        (
            "01/02/2025 08:00;02/02/2025 08:00",
            "--dates month-first",
            {"dates": "month-first"},
            (480, 45120),
        ),
        ("45717,354166667;45718,25", "--times days", {"times": "days"}, (510, 1800)),
    ],
)
def test_ambiguous_dates_are_refused_until_settled(tmp_path, cells, message, options, window):
    with pytest.raises(InputError, match=message):
        windows(tmp_path, "0;0", cells)
    assert windows(tmp_path, "0;0", cells, **options)[1] == window


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("8;10:00", "other cells hold clock times"),
        ("08:61;10:00", "is not a time"),
        ("2025-02-30 08:00;10:00", "is not a time"),
        ("2025-03-02 08:00;2025-03-01 10:00", "before it opens"),
    ],
)
def test_bad_times_are_refused(tmp_path, cells, message):
    with pytest.raises(InputError, match=f"line 3: .*{message}"):
        windows(tmp_path, "0;0", cells)


def test_a_workbooks_own_times_and_numbers_on_the_sheet_that_has_the_table(tmp_path):
    rows = [
        ["Monday"],
        ["demand", "x", "y", "opens", "closes", "service (h)"],
        [0, 0, 0, datetime.time(6), datetime.timedelta(hours=26), 0],
        [1.234, "2,5", 0.1 + 0.2, datetime.time(8, 30), datetime.time(10), 0.25],
    ]
    content = workbook(Notes=[["Read me"]], Orders=rows)
    sites = reading(tmp_path, content).instance.sites
    assert sites == (
        Site(0, 360, 1560, 0, 0),
        Site(Decimal("1.234"), 510, 600, Decimal("2.5"), Decimal("0.3"), 15),
    )
    with pytest.raises(InputError, match="no sheet 'Sunday'; the sheets are 'Notes', 'Orders'"):
        reading(tmp_path, content, sheet="Sunday")


GEO = "name,demand,lat,lon\nDepot,0,60,10\nNorth,1,61,10\nEast,1,60,11\n"


def test_degrees_become_kilometres_and_then_minutes(tmp_path):
    result = reading(tmp_path, GEO, speed=30, distance_rule="exact")
    assert [float(result.instance.travel(0, k)) for k in (1, 2)] == pytest.approx(
        [2 * 111.195, 2 * 55.597], abs=0.01
    )
    assert "km from Oslo" in said(result)
    assert "at 50 km/h" in said(reading(tmp_path, GEO))


def test_the_date_line_is_no_wall(tmp_path):
    text = "demand,lat,lon\n0,0,179.9\n1,0,179.9° W\n"
    assert reading(tmp_path, text, speed=60).instance.travel(0, 1) == 23


def test_degrees_are_never_taken_for_plane_coordinates(tmp_path):
    with pytest.raises(InputError, match=r"line 2: the latitude 139\.7 .* swapped"):
        reading(tmp_path, "demand,lat,lon\n0,139.7,35.7\n")
    text = "demand,x,y\n0,13.405,52.520\n1,13.405,52.620\n"
    with pytest.raises(InputError, match=r"look like degrees.*--columns longitude=2,latitude=3"):
        reading(tmp_path, text)
    assert (
        reading(tmp_path, text, columns="longitude=2,latitude=3", speed=60).instance.travel(0, 1)
        == 12
    )
    assert reading(tmp_path, text, columns="x=2,y=3").instance.sites[0].x == Decimal("13.405")


def test_rounding_that_distorts_a_small_map_is_pointed_out(tmp_path):
    small = "demand,x,y\n0,0,0\n1,0.3,0.1\n1,-0.2,0.4\n"
    assert "distorts" in said(reading(tmp_path, small))
    assert "distorts" not in said(reading(tmp_path, small, distance_rule="exact")) + said(
        reading(tmp_path, CSV)
    )


THREE = "name,demand,x,y\nWorks,0,0,0\nA,1,30,40\nB,1,60,80\n"
UNEVEN = [[0, 4, INF], [5, 0, Decimal("1.5")], [7, 2, 0]]
EVEN = [[0, 4, 6], [4, 0, 2], [6, 2, 0]]


def times(instance):
    return [[instance.travel(i, j) for j in range(3)] for i in range(3)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("0,4,inf\n5,0,1.5\n7,2,0\n", UNEVEN),
        ("0 4 INF\n5 0 1,5\n7 2 0\n", UNEVEN),
        ("Minutes\n\n;0;1;2\n0;;4;inf\n1;5;;1,5\n2;7;2;\n", UNEVEN),
        ("from/to,1,2,3\n1,0,4,inf\n2,5,0,1.5\n3,7,2,0\n", UNEVEN),
        (",B,Works,A\nA,1.5,5,-\nB,-,7,2\nWorks,∞,-,4\n", UNEVEN),
        ("Works,A,B\n0,4,inf\n5,0,1.5\n7,2,0\n", UNEVEN),
        ("A,0,5,1.5\nWorks,4,0,inf\nB,2,7,0\n", UNEVEN),
        ("from,to,minutes\n0,1,4\n1,0,5\n0,2,inf\n2,0,7\n1,2,1.5\n2,1,2\n", UNEVEN),
        (workbook(a=[[None, 0, 1, 2], [0, 0, 4, "inf"], [1, 5, 0, 1.5], [2, 7, 2, 0]]), UNEVEN),
        (",0.0,１,2E+00\n00,0,4,6\n01,4,0,2\n02,6,2,0\n", EVEN),
        ("0\n4,0\n6,2,0\n", EVEN),
        ("0,4,6\n,0,2\n,,0\n", EVEN),
    ],
    ids=range(12),
)
def test_a_matrix_in_the_shapes_that_people_keep(tmp_path, content, expected):
    (path := tmp_path / "matrix").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    assert times(reading(tmp_path, THREE, matrix=str(path)).instance) == expected
    assert (
        times(catalogue.with_matrix(reading(tmp_path, THREE).instance, path).instance) == expected
    )


def test_a_matrix_follows_the_tables_order_when_the_plant_is_not_first(tmp_path):
    (path := tmp_path / "matrix").write_text("0,5,1.5\n4,0,inf\n2,7,0\n")
    assert (
        times(reading(tmp_path, "name,demand\nA,1\nDepot,0\nB,1\n", matrix=str(path)).instance)
        == UNEVEN
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,4\n5,0\n", "has 2 rows.*need 3 rows"),
        ("0,4,6\n5,0,-1\n7,2,0\n", "line 2: the travel time is negative"),
        ("0,4,6\n5,0,far\n7,2,0\n", "line 2: the travel time is not a number"),
        ("0,4,6\n5,0,1\n7\n", "line 3: the row is cut short"),
        ("0,4,6,1\n5,0,1,1\n7,2,0,1\n1,1,1,0\n", "line 1: the label '4' is not"),
        (",Works,A,C\nWorks,0,1,1\nA,1,0,1\nC,1,1,0\n", "line 1: the label 'C' is not"),
    ],
)
def test_a_matrix_that_does_not_fit_is_refused(tmp_path, text, message):
    (path := tmp_path / "matrix").write_text(text)
    with pytest.raises(InputError, match=f"matrix: .*{message}"):
        reading(tmp_path, THREE, matrix=str(path))


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_a_table_with_periods_opens_as_production_routing(tmp_path, format):
    instance = problem_named("production_routing").sample()
    assert (
        reading(tmp_path, catalogue.render(instance, format).content).instance.sites
        == instance.sites
    )


def test_the_clipboard_carries_sites_both_ways():
    sites = [Site(Decimal("1.234"), 2, 3, -4, 5, 6, 2, "=1+1"), Site(0, 0, 0, 0, 0, name="Total")]
    text = clipboard.sites_to_text(sites)
    assert "\n'=1+1\t" in text
    assert clipboard.sites_from_text(text) == sites
    assert clipboard.sites_from_text("2,5\t08:00\t09:00\t4\t5\r\n") == [
        Site(Decimal("2.5"), 480, 540, 4, 5)
    ]
    for other in ("", "hello", "1\t2\t3"):
        with pytest.raises(InputError, match="the clipboard"):
            clipboard.sites_from_text(other)
