"""Telling a planner, once, that a plan without margins has no time to spare."""

from functools import partial

from PySide6.QtCore import QObject

from travis.gui.adapters.perishable import timings
from travis.gui.forms import sentence
from travis.gui.planner.host import Host
from travis.gui.planner.terms.actions import set_terms
from travis.gui.shell import settings
from travis.planner.terms.close_calls import caution, lacks_margins
from travis.problems.perishable.instance import Instance

_ANSWERED = "margins-offered"


def watch(host: Host) -> None:
    if not settings.store().contains(_ANSWERED) and not host.window.findChild(MarginHint):
        MarginHint(host)


class MarginHint(QObject):
    """Waits for a finished plan and a free banner. Unanswered, it returns at the next start."""

    def __init__(self, host: Host) -> None:
        super().__init__(host.window)
        self._host = host
        self._said = ""
        host.document.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        banner = self._host.banner
        shown = self._host.document.shown
        applies = isinstance(shown.instance, Instance) and lacks_margins(shown.instance)
        if self._said:
            if not applies and not banner.isHidden() and banner.label.text() == self._said:
                banner.hide()
            return
        is_planned = shown.planning and shown.state.solution and shown.state.now is None
        if not (applies and is_planned and banner.isHidden()):
            return
        if text := caution(shown.instance, timings.on_show(shown)[0].times.schedule):
            self._said = sentence(text)
            set_margins = partial(_set_margins, self._host)
            banner.say(self._said, {"Set margins…": set_margins, "No margins": _remember})


def _set_margins(host: Host) -> None:
    _remember()
    set_terms(host)


def _remember() -> None:
    settings.store().setValue(_ANSWERED, True)
