"""The made-up kitchen that ships with Travis. `scripts/kitchen.py` writes its workbook."""

from pathlib import Path

from travis.core.files import assets
from travis.formats import catalogue
from travis.problems.perishable.instance import Instance


def kitchen_workbook() -> Path:
    return assets() / "examples" / "kitchen.xlsx"


def kitchen() -> Instance:
    """Twenty orders, three products, three vehicles and two lines, with the planner's aim."""
    instance: Instance = catalogue.read(kitchen_workbook()).instance
    return instance
