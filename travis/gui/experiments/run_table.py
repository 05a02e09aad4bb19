"""The finished runs of a campaign, as a table's model."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from travis.core.numbers import pretty
from travis.experiments.campaign import Campaign, Run
from travis.experiments.folder import Result
from travis.gui import theme

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_ROLE = Qt.ItemDataRole


class RunTable(QAbstractTableModel):
    """Rows join at the end as their runs finish."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.rows: list[tuple[Run, Result, list[Any]]] = []
        self._campaign = Campaign("", "", [], None, [])
        self._header: list[str] = []
        self._waiting: dict[str, list[Run]] = {}
        self.show_campaign(self._campaign, {})

    def show_campaign(self, campaign: Campaign, results: Mapping[str, Result]) -> None:
        self.beginResetModel()
        self._campaign = campaign
        self._parameters = campaign.parameters
        self._waiting = defaultdict(list)
        self._header = [
            "Instance",
            "Method",
            "Seed",
            "Objective",
            "Seconds",
            "Status",
            *self._parameters,
        ]
        self.rows = [
            self._row(run, results[run.key]) for run in campaign.runs if run.key in results
        ]
        for run in campaign.runs:
            self._waiting[run.key].append(run)
        self.endResetModel()

    def add(self, key: str, result: Result) -> None:
        if runs := self._waiting.pop(key, []):
            self.beginInsertRows(_ROOT, len(self.rows), len(self.rows) + len(runs) - 1)
            self.rows += [self._row(run, result) for run in runs]
            self.endInsertRows()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._header)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole
    ) -> Any:
        named = orientation == Qt.Orientation.Horizontal and role == _ROLE.DisplayRole
        return self._header[section] if named and section < len(self._header) else None

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        _, result, cells = self.rows[index.row()]
        cell = cells[index.column()]
        if role == _ROLE.DisplayRole:
            return "" if cell is None else pretty(cell, 3) if _is_number(cell) else str(cell)
        if role == _ROLE.TextAlignmentRole and _is_number(cell):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == _ROLE.ToolTipRole:
            return theme.tooltip(
                result.error or f"{cells[0]}, {cells[1]}: double-click to replay this run."
            )
        return theme.colour("bad") if role == _ROLE.ForegroundRole and result.error else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if 0 <= column < len(self._header):
            self.beginResetModel()
            self.rows.sort(
                key=lambda row: _order(row[2][column]),
                reverse=order == Qt.SortOrder.DescendingOrder,
            )
            self.endResetModel()

    def _row(self, run: Run, result: Result) -> tuple[Run, Result, list[Any]]:
        case = self._campaign.cases[run.case]
        cells = [
            case.instance,
            run.label,
            run.seed,
            result.objective,
            result.seconds,
            result.status,
        ]
        return run, result, [*cells, *map(case.parameters.get, self._parameters)]


def _is_number(cell: object) -> bool:
    return type(cell) in (int, float)


def _order(cell: Any) -> tuple[bool, Any]:
    return (False, cell) if _is_number(cell) else (True, str(cell))
