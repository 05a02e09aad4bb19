"""The Unserved pane: who is left out of the plan, and why. The inspector has the remedies."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import (
    QAbstractListModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QFont, QPainter, QPalette
from PySide6.QtWidgets import (
    QFrame,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from travis.core.words import counted
from travis.gui import theme
from travis.gui.adapters.base import Adapter, Insight
from travis.gui.adapters.fields import heading
from travis.gui.background import Refresher, Worker
from travis.gui.document.document import Document
from travis.gui.document.state import Shown
from travis.gui.forms import plain_label, sentence

if TYPE_CHECKING:
    from travis.gui.panels.notes import Notes

Index = QModelIndex | QPersistentModelIndex
REASON = Qt.ItemDataRole.UserRole
_REST_MILLISECONDS = 150
_LINES = 3
_ROOT = QModelIndex()


class _Customers(QAbstractListModel):
    def __init__(self, shown: Shown) -> None:
        super().__init__()
        self.shown = shown
        self.sites: Sequence[int] = ()
        self.reasons: dict[int, str] = {}

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.sites)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        site = self.sites[index.row()]
        reason = self.reasons.get(site, "…")
        if role == Qt.ItemDataRole.DisplayRole:
            return heading(self.shown.instance, site)
        if role == Qt.ItemDataRole.ToolTipRole:
            return theme.tooltip(reason)
        return reason if role in (REASON, Qt.ItemDataRole.AccessibleDescriptionRole) else None


class _Row(QStyledItemDelegate):
    """The customer in bold, and its reason on the two lines below."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, _LINES * option.fontMetrics.lineSpacing() + 6)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        chosen = bool(option.state & QStyle.StateFlag.State_Selected)
        role = QPalette.ColorRole.HighlightedText if chosen else QPalette.ColorRole.Text
        metrics = option.fontMetrics
        room = option.rect.adjusted(6, 3, -4, -3)
        bold = QFont(option.font)
        bold.setBold(True)
        painter.save()
        if chosen:
            painter.fillRect(option.rect, option.palette.highlight())
        painter.setPen(theme.colour("grid"))
        painter.drawLine(option.rect.bottomLeft(), option.rect.bottomRight())
        painter.setPen(option.palette.color(role))
        painter.setFont(bold)
        painter.drawText(room, Qt.TextFlag.TextSingleLine, index.data())
        painter.setFont(option.font)
        room.setTop(room.top() + metrics.lineSpacing())
        width = round(0.9 * (_LINES - 1) * room.width())  # wrapping leaves ragged ends
        reason = metrics.elidedText(index.data(REASON), Qt.TextElideMode.ElideRight, width)
        painter.drawText(room, Qt.TextFlag.TextWordWrap, reason)
        painter.restore()


class UnservedPanel(QWidget):
    """Reasons are found in the background, and only for the rows in view."""

    picked = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.model = _Customers(document.shown)
        self.worker = Worker(self)
        self.summary = plain_label()
        self.view = QListView(uniformItemSizes=True)
        self.notes: Notes | None = None  # made when there first are any
        self._listed = False
        self._following = False  # the list's selection is being set from the document's
        self.summary.setContentsMargins(6, 3, 6, 3)
        self.view.setModel(self.model)
        self.view.setItemDelegate(_Row(self.view))
        self.view.setFrameShape(QFrame.Shape.NoFrame)
        self.view.setAccessibleName("Unserved customers")
        self._column = column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.summary)
        column.addWidget(self.view, 1)
        self._refresher = Refresher(self, self._refresh, _REST_MILLISECONDS)
        self._explainer = Refresher(self, self._explain, _REST_MILLISECONDS // 3)
        document.changed.connect(self._changed)
        self.worker.produced.connect(self._found)
        self.worker.failed.connect(lambda reason: self.summary.setText(sentence(reason)))
        self.view.selectionModel().selectionChanged.connect(self._chosen)
        self.view.verticalScrollBar().valueChanged.connect(self._explainer.request)
        self.view.verticalScrollBar().rangeChanged.connect(self._explainer.request)

    def _current(self) -> bool:
        return self._listed and self.model.shown.state is self.document.shown.state

    def _changed(self) -> None:
        """The reasons of another plan go at once."""
        if self._current():
            self._follow_selection()
            return
        self.worker.cancel()
        if self.model.reasons:
            self.model.reasons = {}
            self.view.viewport().update()
        self.document.turns.request(self._refresher)

    def _refresh(self) -> None:
        model = self.model
        shown = self.document.shown
        sites = self.document.adapter.unserved(shown)
        notes = self.document.adapter.notes(shown)
        scrolled = self.view.verticalScrollBar().value()
        model.beginResetModel()
        model.shown = shown
        model.sites = sites
        model.reasons = {}
        model.endResetModel()
        self._listed = True
        self.view.verticalScrollBar().setValue(scrolled)
        self.summary.setText(
            f"{counted(len(sites), 'customer')} left out. Click one for remedies."
            if sites
            else f"Nobody{' else' if notes else ''} is left out."
        )
        self._follow_selection()
        self._explainer.request()
        self._list_notes(shown, notes)

    def _list_notes(self, shown: Shown, notes: Sequence[Insight]) -> None:
        if notes and self.notes is None:
            from travis.gui.panels.notes import Notes

            self.notes = Notes(self.document)
            self._column.insertWidget(0, self.notes)
        if self.notes is not None:
            self.notes.list_notes(shown, notes)

    def _explain(self) -> None:
        if not self._current():
            return
        if self.document.dragging:
            self._explainer.request()
            return
        first = max(0, self.view.indexAt(QPoint(1, 1)).row())
        count = self.view.height() // max(1, self.view.sizeHintForRow(0)) + 2
        sites = self.model.sites[first : first + count]
        if missing := [site for site in sites if site not in self.model.reasons]:
            self.worker.stream(partial(_reasons, self.document.adapter, self.model.shown, missing))

    def _found(self, found: tuple[int, str]) -> None:
        site, reason = found
        self.model.reasons[site] = reason
        self.view.viewport().update()

    def _follow_selection(self) -> None:
        selection = self.document.selection
        sites = self.model.sites
        self._following = True
        if len(selection) == 1 and min(selection) in sites:
            self.view.setCurrentIndex(self.model.index(sites.index(min(selection))))
        else:
            self.view.clearSelection()
        self._following = False

    def _chosen(self) -> None:
        if self._following:
            return
        for index in self.view.selectedIndexes():
            if (site := self.model.sites[index.row()]) <= self.document.state.instance.n:
                self.document.select({site})
                self.picked.emit()


def _reasons(
    adapter: Adapter, shown: Shown, sites: Sequence[int], stopped: Callable[[], bool]
) -> Iterator[tuple[int, str]]:
    return ((site, sentence(adapter.reason(shown, site))) for site in sites)
