"""A sheet laid out on pages. A row is never cut, nor a tour that a page can hold whole."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from travis.gui.planner.sheets.strips import Map, Rule, Strip, Text, glued, height_of
from travis.gui.planner.sheets.tables import GAP, TableLayout, warning_strips, wrapped
from travis.gui.planner.sheets.typesetting import BODY, LINE, Style, Typesetter
from travis.planner.sheets.contents import Section, Sheet

TEXT_POINTS = 9.5, 8.5, 8.0
"""A sheet gets the largest of these that needs no more pages than the smallest."""
_MAP_SHARE = 0.33
_MAP_HEIGHTS = 0.62, 1.0
"""The least and the greatest, as shares of its width."""
_FOOT = 1.5 * LINE
_MOST_HEAD_LINES = 3
"""Of a title or of facts, so that every page has room for more than its head."""


class Paper(NamedTuple):
    """The room inside the margins, in points."""

    width: float
    height: float


class Page(NamedTuple):
    strips: tuple[Strip, ...]
    points: float  # of one of its units


def lay_out(sheet: Sheet, day: str, paper: Paper, setter: Typesetter) -> list[Page]:
    best: list[Page] = []
    for size in TEXT_POINTS:
        pages = _Layout(sheet, day, paper, size / BODY, setter).pages()
        if not best or len(pages) < len(best):
            best = pages
        if len(best) == 1 or len(best) > 4:  # a long list is no better for small print
            break
    return best


class _Layout:
    def __init__(
        self, sheet: Sheet, day: str, paper: Paper, points: float, setter: Typesetter
    ) -> None:
        self.sheet = sheet
        self.points = points
        self.setter = setter
        self.width = paper.width / points
        self.height = paper.height / points
        self.head = self._head(day)
        self.room = self.height - height_of(self.head) - _FOOT
        self.filled: list[list[Strip]] = [[]]

    def pages(self) -> list[Page]:
        for section in self.sheet.sections:
            strips = self._section(section)
            if self._left() < height_of(strips) <= self.room:
                self.filled.append([])
            for group in _groups(strips):
                self._place(group)
        return [self._page(number, body) for number, body in enumerate(self.filled, 1)]

    def _left(self) -> float:
        return self.room - height_of(self.filled[-1])

    def _place(self, group: Sequence[Strip]) -> None:
        if height_of(group) > self._left() and self.filled[-1]:
            self._turn(group[0])
        left = self._left()
        for strip in group:  # only one that is longer than a page is cut
            if strip.height > left and self.filled[-1]:
                self._turn(strip)
                left = self._left()
            self.filled[-1].append(strip)
            left -= strip.height

    def _turn(self, first: Strip) -> None:
        has_room = height_of(first.repeated) < self.room / 2
        self.filled.append(list(first.repeated) if has_room else [])

    def _page(self, number: int, body: Sequence[Strip]) -> Page:
        count = len(self.filled)
        text = f"Page {number} of {count}" + (" · more follows" if number < count else "")
        x = self.width - self.setter.width(text, Style.SMALL)
        gap = Strip(self.room - height_of(body))
        foot = Strip(_FOOT, (Text(x, _FOOT - 3, text, Style.SMALL),))
        return Page((*self.head, *body, gap, foot), self.points)

    def _head(self, day: str) -> list[Strip]:
        sheet = self.sheet
        most = _MOST_HEAD_LINES
        facts = " · ".join(sheet.facts)
        strips = [
            *wrapped(self.setter, day, Style.SMALL, self.width)[:most],
            *wrapped(self.setter, sheet.title, Style.TITLE, self.width, line=2 * LINE)[:most],
            *wrapped(self.setter, facts, Style.PLAIN, self.width)[: 2 * most],
        ]
        for warning in sheet.warnings:
            strips += warning_strips(self.setter, warning, self.width)
        return strips

    def _section(self, section: Section) -> list[Strip]:
        strips = glued(self._heading(section.heading, section.remark))
        for warning in section.warnings:
            *first, last = warning_strips(self.setter, warning, self.width)
            strips += [*glued(first), last]
        continued = self._heading(section.heading and f"{section.heading}, continued", "")
        for index, table in enumerate(section.tables):
            if index == 0 and section.route:
                room = (1 - _MAP_SHARE) * self.width - GAP
                beside = TableLayout(table, room, self.setter).strips(continued)
                strips += self._with_map(beside, section.route)
            else:
                strips += TableLayout(table, self.width, self.setter).strips(continued)
        return strips

    def _heading(self, heading: str, remark: str) -> list[Strip]:
        strips = [Strip(LINE, (Rule(0, self.width, 0.7 * LINE, heavy=True),))]
        if heading:
            text = " · ".join(filter(None, (heading, remark)))
            strips += wrapped(self.setter, text, Style.HEADING, self.width, line=1.3 * LINE)
            strips.append(Strip(0.3 * LINE))
        return strips

    def _with_map(self, table: list[Strip], route: tuple[int, ...]) -> list[Strip]:
        """The map hangs from the first strip, so those beside it stay on its page."""
        width = _MAP_SHARE * self.width
        least, most = (share * width for share in _MAP_HEIGHTS)
        height = min(max(height_of(table), least), most)
        strips = [Strip(0, (Map(self.width - width, 0, width, height, route),), glued=True)]
        top = 0.0
        for strip in table:
            top += strip.height
            strips.append(strip._replace(glued=strip.glued or top < height))
        return [*strips, Strip(max(0, height - top) + 0.3 * LINE)]


def _groups(strips: Sequence[Strip]) -> Iterator[Sequence[Strip]]:
    """The runs of strips that are glued together."""
    start = 0
    for end, strip in enumerate(strips, 1):
        if not strip.glued or end == len(strips):
            yield strips[start:end]
            start = end
