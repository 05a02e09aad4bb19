"""A strip that says what an opened file left to the defaults, with the alternative as a button."""

from travis.gui.document.document import Document
from travis.gui.forms import sentence
from travis.gui.panels.banner import Banner
from travis.problems.base import Assumption


class Advice(Banner):
    """It goes once it is answered, no longer applies, or another document opens."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        document.replaced.connect(self.hide)
        document.task_changed.connect(self._withdraw)

    def offer(self) -> None:
        if assumption := self._assumption():
            text = f"{sentence(assumption.text)} You may mean {assumption.alternative}."
            self.say(text, {assumption.remedy: self._take, "Keep": self.hide})

    def _assumption(self) -> Assumption | None:
        own = self.document.own
        return own.problem.assumption(own.instance)

    def _take(self) -> None:
        """It starts from the document as it is now, which may have been edited since the offer."""
        if assumption := self._assumption():
            shown = self.document.shown
            instance = shown.problem.adjust(shown.instance, assumption.settings)
            self.document.apply(assumption.remedy, shown.state.edited(instance=instance))

    def _withdraw(self) -> None:
        if self._assumption() is None:
            self.hide()
