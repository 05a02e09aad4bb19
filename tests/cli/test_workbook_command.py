"""`travis workbook` writes a planner's workbook, and never over one that exists."""

from pathlib import Path

import openpyxl


def test_the_example_converts_and_is_not_overwritten(command):
    assert command("workbook -o day.xlsx --example").status == 0
    before = Path("day.xlsx").read_bytes()
    refused = command("workbook -o day.xlsx")
    assert (refused.status, Path("day.xlsx").read_bytes()) == (2, before)
    converted = command("convert day.xlsx --no-lines-open-with-plant").out
    assert "\nline 2 changeover 5\n" in converted and "\nobjective cost\n" in converted

    assert command("workbook -o new.xlsx").status == 0
    assert openpyxl.load_workbook("new.xlsx")["Vehicles"]["A1"].value == "Vehicle"
