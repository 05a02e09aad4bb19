"""Values are weighed as well as headers, and a doubtful reading is a warning, not a note."""

import re

import pytest

import travis
from tests.formats.samples import CSV, reading, said
from tests.formats.tables.typed_tables import table, warned, window
from travis.cli import console
from travis.core.errors import InputError


def demands(result):
    return [site.demand for site in result.instance.sites[1:]]


def test_an_ordinary_table_has_notes_and_no_warning(tmp_path):
    result = reading(tmp_path, CSV)
    assert result.notices and not warned(result)


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("Gate A|Gate B", ["08:00|09:00"], "'Gate A' holds clock times.*--columns opens=5"),
        ("from|to|from 2|to 2", ["08:00|09:00|14:00|15:00"], "'from 2' holds clock times"),
        ("Lunch", ["11:30 am - 12:30 pm"], "'Lunch' holds clock times"),
        ("Gate A|Gate B", ["0830|1000"], "'Gate A' holds what may be clock times"),
        ("Zeitraum", ["9-11", "8.30-12"], "'Zeitraum' holds what may be clock times.*window=5"),
        ("tw_start|tw_end|tw_start2|tw_end2", ["10|20|70|80"], "'tw_end2' holds numbers"),
        ("Latest pickup", ["600"], "'Latest pickup' holds numbers"),
        ("from|to", ["202603010800|202603011000"], "write a date as"),
        ("Wait", ["10 min", "90 s"], "'Wait' holds durations.*service=5"),
        ("Frozen demand", ["4"], "'Frozen demand' is not read; if both are delivered"),
        ("Day", ["Mon", "Tue"], "'Day' names several days"),
        ("date|from|to", ["2025-03-01|30|60", "2025-03-02|30|60"], "dates was ignored"),
        ("from|to", ["morning|lunchtime"], "'from' holds words"),
        ("slot", ["9:00-5:00"], "ending at 05:00 the next morning"),
        ("from|to", ["1:00|3:00 PM"], "read as 13:00"),
        ("from (h)|to (h)", ["8.30|10"], "decimal number of hours"),
        ("from|to|service (min)", ["8|10|15"], "write clock times"),
        ("from|to|service (s)", ["480|600|300"], "the windows name no unit"),
        ("from (s)|to (s)|service", ["28800|30600|120"], "without a unit"),
        ("from|to|service", ["08:00|10:00|10:00"], "a stop takes 600 minutes"),
    ],
)
def test_a_doubtful_column_is_a_warning(tmp_path, header, rows, message):
    assert re.search(message, warned(table(tmp_path, header, *rows)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,x,y,demand\nDepot,0,0,0\nA,30,0,0\n", "every demand in 'demand' is 0"),
        ("id,x,y,load\n0,0,0,500\n1,30,0,500\n", "every demand in 'load' is 500"),
        ("name,x,y,demand\nDepot,0,0,0\n", "no customers"),
        ("x,y,trays,weight\n0,0,0,0\n30,0,2,9\n", "'trays' could be it too"),
        ("x,y,qty,uom\n0,0,0,\n30,0,2,kg\n9,9,1,t\n", "different units"),
        ("x,y,qty,from,to\n0,0,0,6:00,18:00\n30,0,2,1:00,3:00\n", "before the plant opens"),
        ("x,y,qty,to\n0,0,0,18:00\n3000,4000,2,10:00\n", "if they are metres"),
        ("lat,lon,qty,from,to\n48,11,0,0,0\n48.1,11,2,28800,29400\n", "if they are seconds"),
        ("name,x,y,qty\nFern,9,9,0\nOak,30,0,2\nMain kitchen,0,0,0\n", "may be the plant"),
    ],
)
def test_a_doubtful_table_is_a_warning(tmp_path, text, message):
    assert message in warned(reading(tmp_path, text))


def test_remarks_and_a_users_own_choice_are_no_warning(tmp_path):
    assert not warned(table(tmp_path, "Remarks", "ring the bell before 10:00"))
    assert not warned(table(tmp_path, "from|to", "08:00|09:00", columns="opens=none"))
    assert not warned(table(tmp_path, "Gate A", "08:00", problem="loading"))


def test_python_and_the_command_line_tell_a_warning_from_a_note(tmp_path, capsys):
    (path := tmp_path / "a.csv").write_text("name,x,y,demand\nDepot,0,0,0\n")
    with pytest.warns(travis.Notice) as caught:
        travis.read(path)
    assert [
        "no customers" in str(one.message) for one in caught if one.category is travis.DataWarning
    ] == [True]
    assert travis.Notice in {one.category for one in caught}
    console.notify(reading(tmp_path, path.read_text()).notices)
    printed = capsys.readouterr().err
    assert "warning: the table has no customers" in printed and "note: the plant is" in printed


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Pickup amount,Delivery amount,Profit", "0,12,0"),
        ("Pickup amount,Delivery amount,Profit", "3,12,50"),
        ("Demand,Pallets,Cost", "0,12,5"),
        ("Size,Number of meals,Cost", "large,12,5"),
        ("车辆载重/kg,需求量,a1", "500,12,5"),
        ("Грузоподъёмность kg,Спрос,€/kg", "500,12,5"),
        ("备注,订单 Qty,成本", "500,12,5"),
    ],
)
def test_the_demand_is_the_column_that_has_the_demands(tmp_path, header, cells):
    assert demands(
        reading(tmp_path, f"name,X坐标,Y坐标,{header}\nDepot,0,0,,,\nA,30,0,{cells}\n")
    ) == [12]


@pytest.mark.parametrize("header", ["车辆载重/kg", "Χωρητικότητα kg", "€/kg", "سعة kg"])
def test_a_unit_alone_does_not_make_a_foreign_header_the_demand(tmp_path, header):
    with pytest.raises(InputError, match="a column for demand is missing"):
        reading(tmp_path, f"name,x,y,{header}\nDepot,0,0,500\nA,30,0,500\n")


@pytest.mark.parametrize(
    "cells", [("high", "low"), ("1", "urgent"), ("A", "B"), ("P1", "P2"), ("1 - High", "2")]
)
def test_priorities_in_words_are_left_out_with_a_note(tmp_path, cells):
    result = table(tmp_path, "priority", *cells)
    assert [site.priority for site in result.instance.sites] == [1, 1, 1]
    assert "every priority is 1" in said(result)


def test_a_problem_without_times_is_not_refused_for_them(tmp_path):
    assert (
        table(tmp_path, "priority|slot|service", "high|morning|5-10", problem="loading").instance.n
        == 1
    )


def test_an_empty_column_yields_to_a_filled_one(tmp_path):
    assert window(table(tmp_path, "opens|closes|from|to", "||08:00|09:00")) == (480, 540)


def week(folder, header):
    count = header.count(",") + 1
    demands = ",".join(map(str, range(5, 5 + count)))
    text = f"name,x,y,{header}\nPlant,0,0{',' * count}\nA,30,0,{demands}\n"
    return reading(folder, text, problem="production-routing")


@pytest.mark.parametrize(
    "header",
    [
        "Mon,Tues,Weds,Thurs,Fri",
        "Mo,Di,Mi,Do,Fr",
        "lun.,mar.,mer.,jeu.,ven.",
        "Sat,Sun,Mon,Tue,Wed",
        "Mon 2/3,Tue 3/3,Wed 4/3,Thu 5/3,Fri 6/3",
        "Demand Mon,Demand Tue,Demand Wed,Demand Thu,Demand Fri",
        "Day 1 (kg),Day 2 (kg),Day 3 (kg),Day 4 (kg),Day 5 (kg)",
        "Demand (1),Demand (2),Demand (3),Demand (4),Demand (5)",
        "Nov-25,Dec-25,Jan-26,Feb-26,Mar-26",
        "2026-01,2026-02,2026-03,2026-04,2026-05",
        "03/02/2026,03/03/2026,03/04/2026,03/05/2026,03/06/2026",
        "23 Feb,2 Mar,9 Mar,16 Mar,23 Mar",
        "M,T,W,T,F",
    ],
)
def test_periods_as_people_head_them(tmp_path, header):
    result = week(tmp_path, header)
    assert result.instance.sites[1].demands == (5, 6, 7, 8, 9)
    assert not warned(result)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("Mon,Tue,Thu", "'Thu' does not directly follow 'Tue'"),
        ("Mon,Wed,Tue", "'Wed' does not directly follow 'Mon'"),
        ("Jan,Feb,Apr", "'Apr' does not directly follow 'Feb'"),
        ("2026-03-02,2026-03-03,2026-03-05", "does not directly follow"),
        ("Mon,Tue,Wensday,Thu", "'Wensday' stands by the periods"),
        ("Day 1,Day 2,Dya 3", "'Dya 3' stands by the periods"),
    ],
)
def test_a_hole_in_a_run_of_periods_is_a_warning(tmp_path, header, message):
    assert message in warned(week(tmp_path, header))


@pytest.mark.parametrize("header", ["day 1,day 2,day 3", "Mon,Tue,Wed", "1,2,3"])
def test_periods_in_place_of_a_demand_name_the_problem(tmp_path, header):
    with pytest.raises(InputError, match="--problem production-routing"):
        reading(tmp_path, f"name,x,y,{header}\nPlant,0,0,,,\nA,30,0,5,6,7\n")


@pytest.mark.parametrize(("caption", "doubtful"), [("time", True), ("time (s)", False)])
def test_a_matrix_without_a_unit_beside_windows_in_seconds(tmp_path, caption, doubtful):
    (path := tmp_path / "times.csv").write_text(f"from,to,{caption}\nDepot,C1,600\n")
    result = table(tmp_path, "from (s)|to (s)", "28800|30600", matrix=str(path))
    assert ("the matrix names no unit" in warned(result)) == doubtful


@pytest.mark.parametrize(
    ("time", "doubtful"), [("600", True), ("25", False), ("600 min", False), ("10:00", False)]
)
def test_a_matrix_without_a_unit_whose_drives_take_hours(tmp_path, time, doubtful):
    (path := tmp_path / "times.csv").write_text(f"from,to,time\nDepot,C1,{time}\n")
    result = table(tmp_path, "from|to", "08:00|09:00", matrix=str(path))
    assert ("a drive then takes 10 hours" in warned(result)) == doubtful


@pytest.mark.parametrize(
    ("header", "cells"), [("Postcode", ["01067", "01159"]), ("House", ["1-3", "12-14"])]
)
def test_codes_are_not_taken_for_times(tmp_path, header, cells):
    assert not warned(table(tmp_path, header, *cells))


def test_any_abbreviation_of_a_month_is_a_period(tmp_path):
    result = reading(
        tmp_path,
        "name,x,y,Jan,Febr,Marc\nPlant,0,0,,,\nA,30,0,5,6,7\n",
        problem="production-routing",
    )
    assert result.instance.sites[1].demands == (5, 6, 7)


@pytest.mark.parametrize(
    "rows", ["Bakery,1,2,0,0\nA,30,0,0,6", "A,30,0,,6\nBakery,1,2,0,0", "Bakery,1,2,,\nA,30,0,0,6"]
)
def test_a_row_without_demand_in_any_period_is_the_plant(tmp_path, rows):
    plant, customer = reading(tmp_path, f"name,x,y,period 1,period 2\n{rows}\n").instance.sites
    assert plant.name == "Bakery"
    assert customer.demands == (0, 6)


KITCHEN = "name,hot qty,slot,x,y,{}\nDepot,0,6am-6pm,0,0,\nFern,120,8-9am,30,40,1\n{}\n"


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        ("cold qty", "Oak,3,8-9am,60,80,9", "'cold qty' is not read"),
        ("floor", "Oak,3,10-12am,60,80,9", "line 4 starts at 22:00, after the plant closes"),
        ("floor", "Oak,2 t,8-9am,60,80,9", "taken as tonnes too, the first on line 3"),
        ("price by qty", "Oak,3 trays,8-9am,60,80,9", "^$"),
        ("kerb", "Oak,3,8-9am,60,80,20 m\nElm,3,8-9am,80,80,30 m", "^$"),
    ],
)
def test_a_kitchen_s_doubtful_row_is_a_warning(tmp_path, header, row, message):
    assert re.search(message, warned(reading(tmp_path, KITCHEN.format(header, row))))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("North,,,,,", "'North' stands alone like a heading; delete the row"),
        ("Subtotal,120,,,,", "'Subtotal' has no position, and looks like a total"),
        ("name,hot qty,slot,x,y,floor", "'name' begins the header again"),
        ("Elm,1,2026-09-10 00:00:00,5,5,1", "the window is a date.*write 09:00-10:00"),
    ],
)
def test_a_row_that_is_no_customer_is_one_fault_with_its_cause(tmp_path, row, message):
    with pytest.raises(InputError, match=f"^[^\n]*line 4: {message}[^\n]*$"):
        reading(tmp_path, KITCHEN.format("floor", f"{row}\nOak,3,8-9am,60,80,9"))


def test_a_french_duration_is_the_service_time(tmp_path):
    assert table(tmp_path, "Durée", "10 mn").instance.sites[1].service == 10


def test_a_lone_unit_among_the_demands_of_periods_is_a_warning(tmp_path):
    text = "name,x,y,period 1,period 2\nDepot,0,0,0,0\nFern,30,40,120,2 t\n"
    assert "taken as tonnes too" in warned(reading(tmp_path, text, capacity="500"))
