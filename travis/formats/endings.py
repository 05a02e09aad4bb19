"""The endings of files that hold neither an instance nor a solution."""

from pathlib import Path

from travis.core.errors import InputError

FIGURES = (".png", ".svg", ".pdf")
GEOJSON = ".geojson"
FOREIGN = (*FIGURES, ".travisrun", ".xls", ".xlsm", ".ods")
"""Text under one of these would be a file that no program opens."""


def figure_ending(path: Path) -> str:
    if (ending := path.suffix.lower()) not in FIGURES:
        raise InputError(f"{path}: the name must end in one of {', '.join(FIGURES)}")
    return ending


def sheets_ending(path: Path) -> str:
    if (ending := path.suffix.lower()) not in (".pdf", ".xlsx"):
        raise InputError(f"{path}: the name must end in .pdf or .xlsx")
    return ending


def has_geojson_ending(path: str | Path) -> bool:
    return Path(path).suffix.lower() == GEOJSON
