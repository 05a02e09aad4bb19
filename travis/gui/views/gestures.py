"""What a press, a drag and a release of the mouse do on any canvas."""

from collections.abc import Callable

Point = tuple[float, float]


class Gesture:
    """Points are pixels of the frame.

    `move` is called only once the pointer has really moved; else `click` ends it.
    """

    outline: list[Point] = []  # noqa: RUF012

    def move(self, point: Point) -> None:
        """The pointer is now here."""

    def finish(self) -> None:
        """The button was released after a move."""

    def click(self) -> None:
        """The button was released where it was pressed."""

    def cancel(self) -> None:
        """Escape was pressed."""


class Pan(Gesture):
    def __init__(
        self, start: Point, shift: Callable[[float, float], None], click: Callable[[], None]
    ) -> None:
        self._last = start
        self._shift = shift
        self._click = click

    def move(self, point: Point) -> None:
        self._shift(point[0] - self._last[0], point[1] - self._last[1])
        self._last = point

    def click(self) -> None:
        self._click()


class Outline(Gesture):
    """A rectangle or a lasso. A click gives an empty outline."""

    def __init__(self, start: Point, free: bool, done: Callable[[list[Point]], None]) -> None:
        self.outline = [start]
        self._free = free
        self._done = done

    def move(self, point: Point) -> None:
        start = self.outline[0]
        corners = [start, (point[0], start[1]), point, (start[0], point[1])]
        self.outline = [*self.outline, point] if self._free else corners

    def finish(self) -> None:
        self._done(self.outline)

    def click(self) -> None:
        self._done([])
