"""A workbook is more than its values: merges, formulas, errors, what is hidden, its epoch, its
sheets.
"""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from tests.formats.samples import reading, said, workbook
from travis.core.errors import InputError
from travis.core.notices import is_warning

HEADER = ["name", "x", "y", "demand", "from", "to"]
DEPOT = ["Depot", 0, 0, 0, "06:00", "18:00"]
FERN = ["Fern", 30, 0, 2, "08:00", "09:00"]
OAK = ["Oak", 0, 40, 3, "08:00", "09:00"]
STOPS = [HEADER, DEPOT, FERN, OAK]
SITES = [(0, 360, 1080, 0, 0), (2, 480, 540, 30, 0), (3, 480, 540, 0, 40)]


def book(rows, merges="", edit=None):
    made = openpyxl.Workbook()
    made.active.title = "Stops"
    for row in rows:
        made.active.append(row)
    for cells in merges.split():
        made.active.merge_cells(cells)
    if edit:
        edit(made.active)
    content = io.BytesIO()
    made.save(content)
    return content.getvalue()


def rewritten(content, *changes):
    """The workbook with regular expressions applied to its XML, as another
    program would write it.
    """
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            for pattern, replacement in changes:
                text = re.sub(pattern, replacement, text)
            new.writestr(name, text)
    return result.getvalue()


def sites(result):
    return [site[:5] for site in result.instance.sites]


def warnings(result):
    return "\n".join(filter(is_warning, result.notices))


@pytest.mark.parametrize(
    ("rows", "merges"),
    [
        (STOPS, "E3:E4 F3:F4"),
        ([["Monday's round"], *STOPS], "A1:F1"),
        ([[None, "Monday's round"], *STOPS], "B1:E1"),
        (
            [
                ["name", "Position", None, "demand", "Time window"],
                [None, "x", "y", None, "from", "to"],
                *STOPS[1:],
            ],
            "A1:A2 B1:C1 D1:D2 E1:F1",
        ),
        (
            [
                ["name", "Position", None, "demand", "Window"],
                [None, "x", "y", None, "start", "end"],
                *STOPS[1:],
            ],
            "B1:C1 E1:F1",
        ),
        ([["Site", None, None, "Order"], *STOPS], "A1:C1 D1:F1"),
        (
            [["name", "x", "y", "demand", "from", "to"], [None, None, None, "kg"], *STOPS[1:]],
            "A1:A2 B1:B2 C1:C2 E1:E2 F1:F2",
        ),
        ([["name", "x / y", None, "demand", "Time window"], *STOPS[1:]], "B1:C1 E1:F1"),
        (
            [HEADER, DEPOT, [], FERN, [], OAK],
            " ".join(f"{c}{r}:{c}{r + 1}" for c in "ABCDEF" for r in (2, 4)),
        ),
        ([[*row[:4], None, *row[4:]] for row in STOPS], "D1:E1 D2:E2 D3:E3 D4:E4"),
        ([*STOPS, ["Total", None, None, 5]], "A5:C5"),
        (STOPS, "B2:D2"),
    ],
    ids=[
        "window",
        "title",
        "centred title",
        "tiers",
        "loose tiers",
        "groups",
        "units",
        "one header for two",
        "tall rows",
        "wide column",
        "totals",
        "across",
    ],
)
def test_merged_cells_read_as_they_look(tmp_path, rows, merges):
    result = reading(tmp_path, book(rows, merges))
    assert sites(result) == SITES
    assert [site.name for site in result.instance.sites] == ["Depot", "Fern", "Oak"]
    assert not warnings(result)


def test_a_header_merged_over_two_columns_of_data_is_a_warning(tmp_path):
    rows = [["x", "y", "demand"], [0, 0, 0, 0], [30, 40, 1, 2]]
    assert "'demand' is merged over 2 columns" in warnings(reading(tmp_path, book(rows, "C1:D1")))


def test_periods_under_a_merged_header(tmp_path):
    rows = [
        ["name", "x", "y", "Period"],
        [None, None, None, 1, 2, 3],
        ["Depot", 0, 0],
        ["Fern", 30, 0, 5, None, 7],
    ]
    result = reading(tmp_path, book(rows, "A1:A2 B1:B2 C1:C2 D1:F1 D4:E4"))
    assert result.instance.sites[1].demands == (5, 5, 7)


FORMULAS = [
    HEADER,
    DEPOT,
    ["Fern", 30, 0, "=1+1", "08:00", "09:00"],
    ["Oak", 0, 40, "=D3+1", "08:00", "09:00"],
]
NO_VALUE = r"<v ?/>|<v></v>"


@pytest.mark.parametrize("stored", ["", "<v/>", "<v>0</v>"])
def test_formulas_that_were_never_calculated_are_refused(tmp_path, stored):
    with pytest.raises(
        InputError, match=r"(?s)sheet 'Stops'.*never calculated, in D3 \('=1\+1'\).*save it"
    ):
        reading(tmp_path, rewritten(book(FORMULAS), (NO_VALUE, stored)), demand="9")


def test_formulas_that_are_all_zero_are_a_warning_even_after_saving(tmp_path):
    result = reading(
        tmp_path, rewritten(book(FORMULAS), (NO_VALUE, "<v>0</v>"), ('fullCalcOnLoad="1"', ""))
    )
    assert "stored as 0, in D3 ('=1+1'), D4" in warnings(result)


def test_calculated_formulas_are_their_values(tmp_path):
    rows = [[*HEADER, "service"], DEPOT, [*FORMULAS[2], '=""'], FORMULAS[3]]
    changes = [
        (f"(1\\+1</f>)(?:{NO_VALUE})", r"\1<v>2</v>"),
        (f"(D3\\+1</f>)(?:{NO_VALUE})", r"\1<v>3</v>"),
    ]
    changes += [('r="G3"', 'r="G3" t="str"'), ('fullCalcOnLoad="1"', "")]
    result = reading(tmp_path, rewritten(book(rows), *changes))
    assert sites(result) == SITES
    assert "formula" not in said(result)


def test_a_formula_or_an_error_in_a_spare_column_is_only_a_warning(tmp_path):
    result = reading(
        tmp_path, book([[*HEADER, "remark"], DEPOT, [*FERN, "=D3*2"], [*OAK, "#REF!"]])
    )
    assert sites(result) == SITES
    assert "G3 ('=D3*2')" in warnings(result)
    assert "G4 ('#REF!')" in warnings(result)


@pytest.mark.parametrize("problem", ["perishable", "loading", "production-routing"])
def test_a_fault_names_the_sheet_and_the_error_cell(tmp_path, problem):
    amount = "period 1" if problem == "production-routing" else "demand"
    rows = [["name", "x", "y", amount], ["Depot", 0, 0, 0], ["Fern", 30, 0, "#DIV/0!"]]
    with pytest.raises(InputError, match=r"(?s)sheet 'Stops': row 3: .*errors, in D3"):
        reading(tmp_path, book(rows), problem=problem)


def test_what_is_hidden_or_struck_out_is_read_with_a_note(tmp_path):
    def edit(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet.column_dimensions["D"].hidden = True
        sheet["A4"].font = Font(strike=True)

    result = reading(tmp_path, book(STOPS, edit=edit))
    assert sites(result) == SITES
    assert "1 hidden row(s) were read like the others: 3;" in said(result)
    assert "1 struck-out row(s) were read like the others: 4;" in said(result)
    assert "hidden column(s) count like the others: D ('demand')" in said(result)


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.parametrize(
    ("value", "code", "minutes"),
    [
        (1.0625, "hh:mm", 1530),
        (1, "h:mm", 1440),
        (2.5, "[h]:mm", 3600),
        (0.75, "h:mm AM/PM", 1080),
        (0.5, "[mm]", 720),
        (1030, r"00\:00", 630),
    ],
)
def test_a_time_is_the_same_in_either_epoch(tmp_path, epoch, value, code, minutes):
    def edit(sheet):
        sheet.parent.epoch = epoch
        sheet["F3"] = value
        sheet["F3"].number_format = code

    assert reading(tmp_path, book(STOPS, edit=edit)).instance.sites[1].closes == minutes


@pytest.mark.parametrize("iso", [False, True])
@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_stored_dates_agree_with_typed_ones(tmp_path, epoch, iso):
    def edit(sheet):
        sheet.parent.epoch = epoch
        sheet.parent.iso_dates = iso

    day = datetime.datetime(2025, 3, 2, 8)
    rows = [
        HEADER,
        ["Depot", 0, 0, 0, "2025-03-01 06:00", None],
        ["Fern", 30, 0, 2, day, day.date()],
    ]
    assert sites(reading(tmp_path, book(rows, edit=edit)))[1][1:3] == (1920, 2880)


def test_a_unit_that_only_the_number_format_shows_is_a_warning(tmp_path):
    def edit(sheet):
        sheet["G3"].number_format = '0.0 "h"'

    rows = [[*HEADER, "service"], DEPOT, [*FERN, 0.5]]
    assert "G3 shows the unit 'h'" in warnings(reading(tmp_path, book(rows, edit=edit)))


VEHICLES = [["id", "type", "capacity", "start", "end"], [1, "van", 100, "06:00", "18:00"]]


@pytest.mark.parametrize("problem", [None, "perishable", "loading"])
@pytest.mark.parametrize(
    "first", [VEHICLES, [HEADER], [["name", "x", "y"], ["Depot", 0, 0]], [["Read me"]], []]
)
def test_the_sheet_with_the_customers_is_chosen(tmp_path, first, problem):
    result = reading(tmp_path, workbook(First=first, Stops=STOPS), problem=problem)
    assert [site.demand for site in result.instance.sites] == [0, 2, 3]
    is_whole = first is VEHICLES and problem != "loading"
    assert ("'Stops' as orders" if is_whole else "sheet 'Stops' of 2 was read") in said(result)


def test_the_columns_that_the_user_names_choose_the_sheet(tmp_path):
    content = workbook(Vehicles=VEHICLES, Stops=[["Ost", "Nord", "Körbe"], [0, 0, 0], [30, 40, 7]])
    assert (
        reading(tmp_path, content, columns="x=Ost,y=Nord,demand=Körbe").instance.sites[1].demand
        == 7
    )


def test_a_second_sheet_that_fits_as_well_is_a_warning(tmp_path):
    assert "'Tuesday' would fit too" in warnings(
        reading(tmp_path, workbook(Monday=STOPS, Tuesday=STOPS))
    )


def test_a_refusal_names_the_sheet_and_the_others(tmp_path):
    with pytest.raises(
        InputError, match=r"(?s)sheet 'Vehicles': row 1.*also has 'Notes'; .*--sheet"
    ):
        reading(tmp_path, workbook(Notes=[["Read me"]], Vehicles=VEHICLES))


def test_cells_without_addresses_under_a_namespace_prefix(tmp_path):
    tags = "worksheet|sheetData|row|c|v"
    changes = [(r'(<(?:c|row)) r="\w+"', r"\1"), (rf"<(/?)({tags})\b", r"<\1x:\2")]
    changes += [(r'(<x:worksheet) xmlns="([^"]*)"', r'\1 xmlns="\2" xmlns:x="\2"')]
    assert sites(reading(tmp_path, rewritten(book(STOPS), *changes))) == SITES
