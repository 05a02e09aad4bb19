"""Putting the task of a run or of an example into the document."""

from collections.abc import Callable
from dataclasses import replace

from travis.gui.debugger.control.run import Run
from travis.gui.debugger.control.runs import Runs
from travis.gui.debugger.live import Live
from travis.gui.document.document import Document, opening_state
from travis.solvers.protocol import Task


class TaskSwitch:
    """A task on another instance replaces the document only if `may_discard()`."""

    def __init__(
        self, document: Document, runs: Runs, live: Live, may_discard: Callable[[], bool]
    ) -> None:
        self._document = document
        self._runs = runs
        self._live = live
        self._may_discard = may_discard

    def return_to(self, run: Run) -> bool:
        runs = self._runs
        if task := self.bring(
            run.task, run.task.instance.name, related=run.document == runs.document
        ):
            run.trace.request = replace(run.trace.request, task=task)
            run.document = runs.document
        return task is not None

    def bring(self, task: Task, title: str, related: bool = False) -> Task | None:
        """Make the task the document's, and return it on the document's own instance.

        None if the user declines. Another version of this document comes back as an edit.
        """
        document = self._document
        state = self._document.state
        wanted = replace(opening_state(task.instance, task.model), pins=task.pins)
        if task.instance is state.instance or task.instance == state.instance:
            document.set_model(task.model)
            if task.pins != document.state.pins:
                document.apply("Take the run's pins", document.state.edited(pins=task.pins))
        elif related:
            document.apply("Return to the run's instance", wanted)
        elif self._may_discard():
            document.load(wanted, title=title)
        else:
            return None
        self._live.rest()
        if document.state.model != task.model:
            return None
        return replace(task, instance=document.state.instance)
