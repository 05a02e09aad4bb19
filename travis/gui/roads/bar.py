"""The window's strip about its roads: what is missing, who lies off them, and how to mend it."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from travis.core.words import counted
from travis.gui.document.document import Document
from travis.gui.forms import complain, sentence
from travis.gui.panels.banner import Banner
from travis.gui.roads import extracts, source
from travis.gui.roads.dialog import RoadsDialog
from travis.gui.roads.export import ask_geojson
from travis.gui.roads.form import shortened
from travis.gui.roads.keeper import RoadKeeper, with_instance
from travis.gui.roads.progress import RoadProgress
from travis.gui.roads.road_map import RoadMap, attached
from travis.gui.roads.source import Measured
from travis.problems.geometry.globe import project
from travis.problems.geometry.plane import Geometry
from travis.problems.travel import takes_roads

_SAME_TOWN = 20
"""Kilometres between two plants."""


class RoadsBar(QWidget):
    """A document's file never leads to an address: only the dialog makes a server."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.document = document
        self.keeper = RoadKeeper(document, self)
        self.banner = Banner()
        self.progress = RoadProgress()
        self.writing = RoadProgress()
        self._last_extract: RoadMap | None = None
        self._followed: Geometry = document.state.instance.geometry  # as of the last edit
        self._last_driven = self._followed  # the same, while it had roads
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.banner)
        for progress in (self.progress, self.writing):
            progress.setContentsMargins(8, 4, 6, 4)
            column.addWidget(progress)
        self.writing.produced.connect(lambda text: document.said.emit(text))
        self.writing.failed.connect(partial(complain, self, "Nothing was written."))
        self.keeper.noticed.connect(self._tell)
        self.progress.produced.connect(lambda finish: finish())
        self.progress.failed.connect(self._offer)
        document.replaced.connect(self._opened)
        document.changed.connect(self._follow)
        self._opened()

    def ask(self) -> RoadsDialog:
        """File > Roads and traffic."""
        instance = self.document.state.instance
        dialog = RoadsDialog(self.window(), instance, self.document.adapter.takes_travel_times)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: self._adopt("Roads and traffic", instance, dialog.outcome))
        dialog.open()
        return dialog

    def attach(self, extract: Path | None = None) -> None:
        """Read an extract for the stored times, which stay as they are."""
        if not (extract := extract or extracts.ask_extract(self)):
            return
        instance = self.document.state.instance
        self.progress.start(
            lambda watch: partial(
                self._attached, extract, instance, source.reattached(instance, extract, watch)
            )
        )

    def export(self) -> None:
        """File > Export the plan as GeoJSON."""
        if write := ask_geojson(self.window(), self.document):
            self.writing.start(write, "writing the plan")

    def _attached(self, extract: Path, before: Any, outcome: Measured) -> None:
        extracts.remember(extract)
        if self.document.state.instance is before:
            self._adopt("Measure road times", before, outcome)
        elif outcome.road_map:  # the keeper measures what was edited meanwhile
            self._keep(before, outcome.road_map)

    def _adopt(self, label: str, before: Any, outcome: Measured | None) -> None:
        document = self.document
        if outcome is None or document.state.instance is not before:
            document.refused.emit("the instance changed while the roads were read; try again")
            return
        if outcome.road_map:
            self._keep(outcome.instance, outcome.road_map)
        if outcome.instance is not before:
            document.apply(label, with_instance(document, document.shown.state, outcome.instance))
        self._tell(outcome.notices)

    def _keep(self, instance: Any, road_map: RoadMap) -> None:
        self.keeper.attach(instance.geometry.roads.source, road_map)
        if road_map.router.streets is not None:
            self._last_extract = road_map

    def _opened(self) -> None:
        """Take what has just measured the document, or the last extract if it is the same."""
        self.progress.cancel()
        self.banner.say("")
        instance = self.document.state.instance
        geometry = instance.geometry
        before = self._last_driven
        self._followed = self._last_driven = geometry
        if not geometry.roads or not geometry.georeference:
            self._offer_like(before)
            return
        last = self._last_extract
        left = source.left_for(instance)
        if left.road_map:
            self._keep(instance, left.road_map)
            self._tell(left.notices)
        elif last is None or last.router.name != geometry.roads.source:
            self._offer()
        elif last.suits(geometry.georeference):
            self._keep(instance, last)
        else:
            self.progress.start(
                lambda _: partial(self._keep, instance, RoadMap(last.router, geometry.georeference))
            )

    def _follow(self) -> None:
        """Without the roads at hand, say how many estimates the edits have left."""
        document = self.document
        if document.dragging:
            return
        before = self._followed
        now = self._followed = document.state.instance.geometry
        if not now.roads:
            if before.roads:
                self.banner.say("")
            return
        self._last_driven = now
        if not (attached(document.shown) or self.progress.busy):
            changed = len(now.estimated) != len(before.estimated)
            if changed and (self.banner.isVisible() or not before.estimated):
                self._offer()

    def _offer_like(self, before: Geometry) -> None:
        """Another day at the same plant should not fall back to straight lines unnoticed."""
        instance = self.document.state.instance
        here = instance.geometry.degrees(0) if takes_roads(instance) else None
        there = before.degrees(0)
        if not (before.roads and here and there) or instance.geometry.roads:
            return
        if math.hypot(*project(here, there)) > _SAME_TOWN:
            return
        name = before.roads.source

        def ask() -> None:
            form = self.ask().form
            form.show_traffic(before.traffic)
            if extract := extracts.named(name, None):
                form.set_extract(extract)

        text = f"The last document had road times from {shortened(name)}. This one has none."
        self.banner.say(text, {"Use roads…": ask, "Later": lambda: None})

    def _offer(self, failure: str = "") -> None:
        geometry = self.document.state.instance.geometry
        if not geometry.roads:
            return
        name = geometry.roads.source
        text = f"Trips go by the roads of {shortened(name)}, which are not attached."
        if count := len(geometry.estimated):
            text += f" So the times are only estimates for {counted(count, 'marked site')}."
        else:
            text += " Attach them to see them, and to measure new customers."
        answers: dict[str, Callable[[], object]] = {}
        if not failure and (extract := extracts.named(name, self.document.path)):
            answers["Attach the extract"] = partial(self.attach, extract)
        else:
            answers["Choose the extract…"] = self.attach
            answers["Use a server…"] = self._ask_for_server
        self.banner.say(sentence(failure) if failure else text, answers | {"Later": lambda: None})

    def _ask_for_server(self) -> None:
        form = self.ask().form
        form.by_server.click()
        form.address.setFocus()

    def _tell(self, notices: Sequence[str]) -> None:
        self.banner.say("\n".join(map(sentence, notices)))
