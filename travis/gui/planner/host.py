"""What the Day menu's commands may use of the window."""

from typing import NamedTuple

from PySide6.QtWidgets import QMainWindow

from travis.gui.debugger.assembly import Debugger
from travis.gui.document.document import Document
from travis.gui.panels.banner import Banner
from travis.gui.shell.files import Files
from travis.gui.workspace.workspace import Workspace


class Host(NamedTuple):
    window: QMainWindow  # the parent of dialogs and workers; `findChild` finds what lasts
    document: Document
    files: Files
    workspace: Workspace
    debugger: Debugger
    banner: Banner
