"""The main window. It lays the parts out and introduces them to each other; they do the work."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QVBoxLayout, QWidget

from travis.gui import icons, theme
from travis.gui.adapters.base import Study
from travis.gui.background import Worker
from travis.gui.debugger.assembly import Debugger
from travis.gui.dialogs.study import StudyDialog
from travis.gui.document import recovery
from travis.gui.document.document import Document
from travis.gui.document.opening import Opened
from travis.gui.forms import resize_within_screen, scrolling
from travis.gui.panels.advice import Advice
from travis.gui.panels.banner import Banner
from travis.gui.panels.inspector import Inspector
from travis.gui.panels.instance import InstancePanel
from travis.gui.panels.records import RecordsPanel
from travis.gui.panels.reshape import ReshapePanel
from travis.gui.panels.result import ResultBar
from travis.gui.panels.status import StatusBar
from travis.gui.panels.table import SiteTable
from travis.gui.panels.unserved import UnservedPanel
from travis.gui.planner.host import Host
from travis.gui.shell import commands, settings
from travis.gui.shell.files import Files
from travis.gui.shell.keyboard import TypingFirst
from travis.gui.shell.menus import Commands, Menus, Parts
from travis.gui.shell.planning import Planning
from travis.gui.shell.rescue import Rescue
from travis.gui.shell.top import Top, text_font
from travis.gui.sweep.pane import SweepPane
from travis.gui.views.player import PlayerBar
from travis.gui.workspace.group import Pane
from travis.gui.workspace.workspace import Workspace
from travis.solvers.search import Request

if TYPE_CHECKING:
    from travis.gui.roads.bar import RoadsBar


class Window(QMainWindow):
    def __init__(self, opened: Opened) -> None:
        super().__init__()
        self.document = document = Document(opened.state, self)
        document.path = opened.path
        document.title = opened.title
        document.fingerprint = opened.fingerprint
        self.files = Files(document, self)
        self.recovery = recovery.Recovery(document, self)
        self.debugger = Debugger(document, self)
        self.debugger.may_discard = lambda: self.files.may_replace()
        self.banner = Banner()
        self.rescue = Rescue(self.recovery, self.files)
        self.advice = Advice(document)
        self.parameters = InstancePanel(document)
        self.table = SiteTable(document)
        self.records = RecordsPanel(document)
        self._records_pane = Pane("Products, lines, vehicles", scrolling(self.records))
        self.inspector = Inspector(document)
        self.unserved = UnservedPanel(document)
        self.reshape = ReshapePanel(document, self.debugger.panel.live_mode)
        self.sweep = SweepPane(document)
        self.status = StatusBar(document)
        self.laboratory: Any = None
        self._roads: RoadsBar | None = None
        self.result = ResultBar(document)
        self.top = Top(self.result, self.debugger)
        self.workspace = Workspace(document, self._panels())
        self.player = PlayerBar(document, self)
        self.host = Host(self, document, self.files, self.workspace, self.debugger, self.banner)
        self._lay_out()
        TypingFirst(self, self.table)
        self.menus = self._make_menus()
        self.planning = Planning(document, self.workspace, self.menus, self.debugger)
        self.setAcceptDrops(True)
        self._connect()
        self._retitle()
        self._rearranged()
        self._follow_roads()
        self.rescue.offer()
        self.workspace.map.plot.setFocus()

    def _panels(self) -> dict[str, Pane]:
        return {
            "customers": Pane("Customers", self.table),
            "instance": Pane("Instance", scrolling(self.parameters)),
            "inspector": Pane("Inspector", self.inspector),
            "unserved": Pane("Unserved", self.unserved),
            "reshape": Pane("Reshape", scrolling(self.reshape)),
            "sweep": Pane("Sweep", self.sweep),
        } | {key: Pane(*pane) for key, pane in self.debugger.panes.items()}

    def _make_menus(self) -> Menus:
        parts = Parts(
            self.document,
            self.files,
            self.workspace,
            self.host,
            self.top,
            self.debugger.actions,
            self.player.entries,
        )
        asks = Commands(
            take_typing=self.take_typing,
            generate=self.generate,
            adopt_order=self.adopt_order,
            study=self.study,
            experiments=self.experiments,
            export_figure=self.export_figure,
            set_theme=self.set_theme,
            choose_roads=lambda: self.roads().ask(),
            export_geojson=lambda: self.roads().export(),
        )
        return Menus(self, parts, asks)

    def _connect(self) -> None:
        self.document.changed.connect(self._retitle)
        self.document.task_changed.connect(self._follow_roads)
        self.files.noticed.connect(self.banner.say)
        self.files.offered.connect(self.banner.say)
        self.files.file_opened.connect(self.advice.offer)
        switch = self.parameters.extras
        switch.switched.connect(self._offer_records)
        switch.clicked.connect(lambda on: on and self.workspace.reveal("records"))
        self._offer_records(switch.isChecked())
        driver = self.debugger.driver
        for progress in (driver.changed, driver.ticked, driver.runs.changed):
            progress.connect(self.recovery.request)
        self.debugger.take_typing = self.take_typing
        self.files.run_wanted.connect(self.debugger.open_run)
        self.workspace.rearranged.connect(self._rearranged)
        self.debugger.wanted.connect(self.workspace.reveal)
        self.debugger.suggested.connect(self.workspace.offer)
        self.debugger.stepped.connect(self.menus.layout.stepped)
        self.unserved.picked.connect(partial(self.workspace.offer, "inspector"))
        self.result.verdict_clicked.connect(self._explain_verdict)
        self.table.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.view.customContextMenuRequested.connect(self._table_menu)

    def _offer_records(self, offered: bool) -> None:
        self.workspace.set_panel("records", self._records_pane, offered)

    def _lay_out(self) -> None:
        middle = QWidget()
        self._column = column = QVBoxLayout(middle)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for row in (self.top, self.rescue, self.banner, self.advice):
            column.addWidget(row)
        column.addWidget(self.workspace, 1)
        column.addWidget(self.player)
        self.setCentralWidget(middle)
        self.setStatusBar(self.status)
        resize_within_screen(self, 1600, 960)
        store = settings.store()
        if isinstance(geometry := store.value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        arrangements = self.workspace.arrangements
        arrangements.read(store, self.workspace.low)
        self.workspace.arrange(arrangements.name)

    def _remember_layout(self) -> None:
        store = settings.store()
        store.setValue("geometry", self.saveGeometry())
        self.workspace.note_floating()
        self.planning.leave()
        self.workspace.arrangements.write(store)

    def _rearranged(self) -> None:
        layout = self.workspace.arranged
        self.top.follow(layout)
        self.player.keep(layout.day)
        self.workspace.setFont(text_font(layout.large))

    def _explain_verdict(self) -> None:
        """With nothing selected, the inspector lists the violations."""
        if (report := self.document.shown.report) and report.violations:
            self.document.select(())
            self.workspace.reveal("inspector")

    def _retitle(self) -> None:
        document = self.document
        edited = "*" if document.dragging or document.modified or document.plan_unsaved else ""
        self.setWindowTitle(f"{document.title.replace('[*]', '[*][*]')}{edited} - Travis")

    def take_typing(self) -> bool:
        """Take an entry that is still being typed. False if it is refused."""
        taken = self.parameters.commit()
        return self.table.commit() and self.records.commit() and taken

    def generate(self) -> None:
        from travis.gui.dialogs.generate import ask_generate

        if (instance := ask_generate(self, like=self.document.state.instance)) is not None:
            self.files.start(instance, unsaved=True)

    def roads(self) -> "RoadsBar":
        """It is made when a document first has to do with roads."""
        if self._roads is None:
            from travis.gui.roads.bar import RoadsBar

            self._roads = RoadsBar(self.document, self)
            self._column.insertWidget(self._column.indexOf(self.workspace), self._roads)
        return self._roads

    def _follow_roads(self) -> None:
        if self._roads is None and self.document.state.instance.geometry.roads:
            self.roads()

    def adopt_order(self) -> None:
        commands.reorder(self.document, self.table.order())
        self.table.unsort()

    def study(self, study: Study) -> StudyDialog:
        for old in self.findChildren(StudyDialog):
            if not old.worker.busy:
                old.deleteLater()
        dialog = StudyDialog(study, self.document, self)
        dialog.open()
        return dialog

    def experiments(self) -> None:
        from travis.gui.experiments import ExperimentWindow

        if self.laboratory is None:
            self.laboratory = ExperimentWindow(self)
            self.laboratory.run_chosen.connect(self._replay)
        self.laboratory.show()
        self.laboratory.raise_()
        self.laboratory.activateWindow()

    def _replay(self, request: Request, objective: float | None) -> None:
        self.raise_()
        self.activateWindow()
        self.debugger.run(request, objective)

    def export_figure(self, title: str) -> None:
        from travis.gui.dialogs.export_figure import export_figure

        page = self.workspace.figures()[title]
        subject = page.subject() if hasattr(page, "subject") else page.figure()
        export_figure(self, subject, title, self.document.title)

    def set_theme(self, name: str) -> None:
        settings.store().setValue("theme", name)
        theme.use(name)

    def _table_menu(self, where: QPoint) -> None:
        self.menus.pop_up(self.table.view.viewport().mapToGlobal(where))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            for entry in self.findChildren(QAction):
                if name := entry.property("icon_name"):
                    entry.setIcon(icons.icon(name))
            QTimer.singleShot(0, self, partial(theme.restyle, self))
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open(
            next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        )

    def closeEvent(self, event: QCloseEvent) -> None:
        self.take_typing()
        if not self.files.may_replace():
            event.ignore()
            return
        self._remember_layout()
        self.shutdown()

    def shutdown(self) -> None:
        """Cancel all background work, and wait for it."""
        self.player.stop()
        self.document.turns.shutdown()
        self.debugger.shutdown()
        self.result.shutdown()
        if self.laboratory is not None:
            self.laboratory.shutdown()
            self.laboratory.close()
        for worker in self.findChildren(Worker):
            worker.shutdown()
        self.recovery.close()
