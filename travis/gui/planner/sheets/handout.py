"""The sheets of the plan on show, with their maps. It needs no window."""

from collections.abc import Collection

from travis.core.errors import InputError
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document.state import Shown
from travis.gui.planner.sheets.route_maps import route_map
from travis.gui.scene import Scene
from travis.planner.sheets import wording
from travis.planner.sheets.catalogue import maker_for
from travis.planner.sheets.contents import Sheets


class Handout:
    """Has the times and the violations that the window's views have for `shown`.

    `title` names the day if the instance does not. The user's columns in `left_out` stay off it.
    """

    def __init__(self, shown: Shown, title: str, left_out: Collection[str] = ()) -> None:
        make = maker_for(shown.instance)
        if shown.report is None:
            raise InputError("there is no plan to make sheets of")
        plan = adapter_for(shown.problem).timed(shown)
        self.shown = shown
        self.violations = shown.report.violations
        sheets = tuple(make(shown.instance, shown.model, plan, self.violations, left_out))
        if not sheets:
            raise InputError("the day has no orders, so there is nothing to hand out")
        self.sheets = Sheets(wording.day_of(shown.instance, title, shown.state.now), sheets)
        self._maps: dict[tuple[int, ...], Scene] = {}

    def map_of(self, route: tuple[int, ...]) -> Scene:
        if route not in self._maps:
            self._maps[route] = route_map(self.shown, route)
        return self._maps[route]
