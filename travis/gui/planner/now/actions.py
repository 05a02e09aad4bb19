"""The Day menu's commands for a day that has begun."""

from travis.gui.planner.host import Host
from travis.gui.planner.now.pane import NowPane


def pane(host: Host) -> NowPane:
    """The window's Now pane, which is made when it is first wanted."""
    return host.window.findChild(NowPane) or NowPane(host)


def set_now(host: Host) -> None:
    pane(host).ask_time()


def replan(host: Host) -> None:
    pane(host).replan()


def add_rush_order(host: Host) -> None:
    pane(host).events.rush_order()


def cancel_order(host: Host) -> None:
    pane(host).events.cancel_order()


def take_out(host: Host) -> None:
    pane(host).events.take_out()


def report_late(host: Host) -> None:
    pane(host).events.report_late()
