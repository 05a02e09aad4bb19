"""The strip that offers the unsaved work of a window that was killed."""

from functools import partial
from pathlib import Path

from travis.core.errors import InputError
from travis.gui.document import recovery
from travis.gui.document.opening import Opened
from travis.gui.forms import complain
from travis.gui.panels.banner import Banner
from travis.gui.shell.files import Files


class Rescue(Banner):
    def __init__(self, copies: recovery.Recovery, files: Files) -> None:
        super().__init__()
        self._copies = copies
        self._files = files

    def offer(self) -> None:
        """The newest copy, if there is any."""
        if orphans := self._copies.orphans():
            answers = {
                "Recover": partial(self._recover, orphans[0]),
                "Discard": partial(self._discard, orphans[0]),
            }
            self.say(f"Travis ended without saving {recovery.describe(orphans[0])}.", answers)

    def _recover(self, orphan: Path) -> None:
        try:
            copy = recovery.read(orphan)
        except InputError as error:
            complain(self.window(), "The copy was not opened.", str(error))
            return
        state = copy.earlier or copy.state
        first = Opened(state, copy.title, copy.path, (), copy.fingerprint, copy.project)
        if self._files.show(first, unsaved=True):
            if copy.earlier:
                self._copies.document.apply("Recover", copy.state)
                self._files.noticed.emit("The copy holds two plans. Undo shows the other one.")
            self._copies.adopt(orphan)
        self.offer()

    def _discard(self, orphan: Path) -> None:
        orphan.unlink(missing_ok=True)
        self.offer()
