"""The Edit menu's work on the selected customers."""

import re
from collections.abc import Callable, Sequence

from PySide6.QtGui import QGuiApplication

from travis.core.notices import is_warning, reworded
from travis.gui.document.document import Document
from travis.gui.document.state import State
from travis.gui.forms import sentence

_FLAG_ADVICE = re.compile(r", or use --.*|;(?:(?!, or use)[^;])*--.*")


def _chosen(document: Document) -> list[int]:
    chosen = sorted(document.selection - {0})
    if not chosen:
        document.refused.emit("select a customer first")
    return chosen


def _customers(document: Document) -> range:
    return range(1, document.state.instance.n + 1)


def _grow(document: Document, label: str, edit: Callable[[], State]) -> None:
    """Add customers, and select them."""
    before = document.state.instance.n
    if document.attempt(label, edit):
        document.select(_customers(document)[before:])


def reorder(document: Document, order: Sequence[int], label: str = "Reorder") -> None:
    """Keep these customers in this order. The selection follows them to their new numbers."""
    selected = document.selection
    if document.attempt(label, lambda: document.adapter.rearrange(document.shown.state, order)):
        document.select(new for new, old in enumerate(order, 1) if old in selected)


def delete(document: Document) -> None:
    if _chosen(document):
        reorder(
            document, [i for i in _customers(document) if i not in document.selection], "Delete"
        )


def duplicate(document: Document) -> None:
    if chosen := _chosen(document):
        order = [*_customers(document), *chosen]
        _grow(
            document, "Duplicate", lambda: document.adapter.rearrange(document.shown.state, order)
        )


def copy(document: Document) -> None:
    if chosen := _chosen(document):
        QGuiApplication.clipboard().setText(document.adapter.copy(document.state.instance, chosen))
        document.said.emit(f"Copied {len(chosen)} as a table")


def cut(document: Document) -> None:
    copy(document)
    delete(document)


def paste(document: Document) -> None:
    text = QGuiApplication.clipboard().text()
    notices: list[str] = []
    _grow(document, "Paste", lambda: document.adapter.paste(document.shown.state, text, notices))
    if warning := next(filter(is_warning, notices), None):
        # A paste has no flags, so the advice that names one is left out.
        document.said.emit(sentence(reworded(warning, _FLAG_ADVICE.sub("", warning))))


def shift(document: Document, step: int) -> None:
    """Move the selection one place up (-1) or down (1) in the fixed order."""
    order = list(_customers(document))[::-step]
    chosen = set(_chosen(document))
    for index in range(1, len(order)):
        if order[index] in chosen and order[index - 1] not in chosen:
            order[index - 1 : index + 1] = order[index], order[index - 1]
    reorder(document, order[::-step])


def select_all(document: Document) -> None:
    document.select(_customers(document))


def select_next(document: Document, step: int) -> None:
    last = max(document.selection, default=0)
    document.select({(last + step) % (document.state.instance.n + 1)})
