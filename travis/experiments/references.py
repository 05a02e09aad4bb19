"""Known values from a CSV table, matched to a case by its instance, model and settings."""

import csv
import io
import math
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from travis.core.errors import InputError, place
from travis.core.numbers import exact
from travis.experiments.plan import ReferenceTable, read_text


class References:
    """A row applies where its `instance`, and any column named `model` or like a setting, agree
    with the case.
    """

    def __init__(self, table: ReferenceTable, base: Path) -> None:
        self._path = base / table.file
        self._rows: dict[str, list[tuple[int, dict[str, Any]]]] = {}
        self._columns = list(dict.fromkeys([*filter(None, [table.column]), *table.compare]))
        text = read_text(self._path)
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        reader = csv.DictReader(
            io.StringIO(text), delimiter=delimiter, restval="", skipinitialspace=True
        )
        try:
            for column in ("instance", *self._columns):
                if column not in (header := reader.fieldnames or ()):
                    raise InputError(
                        f"{self._path}: has no column '{column}', only"
                        f" {', '.join(header) or 'none'}"
                    )
            for row in reader:
                name = row["instance"].strip()
                for column in self._columns:
                    with place(f"{self._path}, line {reader.line_num}, column {column}"):
                        row[column] = _value(row[column])
                self._rows.setdefault(name, []).append((reader.line_num, row))
        except csv.Error as error:
            raise InputError(f"{self._path}, line {reader.line_num}: {error}") from None

    def values(self, instance: str, conditions: Mapping[str, Any]) -> dict[str, float]:
        """The table's values for a case, by column. Empty cells are left out."""
        names = instance, PurePosixPath(instance).name, PurePosixPath(instance).stem
        rows = next((self._rows[name] for name in names if name in self._rows), [])
        rows = [
            (line, row)
            for line, row in rows
            if all(_agrees(row.get(k, ""), v) for k, v in conditions.items())
        ]
        found = [
            {column: row[column] for column in self._columns if row[column] is not None}
            for _, row in rows
        ]
        for (line, _), other in zip(rows, found, strict=True):
            if other != found[0]:
                raise InputError(
                    f"{self._path}: lines {rows[0][0]} and {line} give different values for"
                    f" {instance}"
                )
        return found[0] if found else {}


def _value(cell: str) -> float | None:
    if not cell.strip():
        return None
    if not math.isfinite(value := float(exact(cell))):
        raise InputError(f"'{cell}' is not a finite number")
    return value


def _agrees(cell: object, value: object) -> bool:
    text = str(cell).strip()
    try:
        return exact(text) == value
    except InputError:
        return text.lower() in ("", str(value).lower())
