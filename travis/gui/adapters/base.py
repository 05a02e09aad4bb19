"""What a problem supplies to the window. `catalogue` lists the adapters.

Edits are pure functions from a state to a state, or raise `InputError`. Sites count from 0, the
plant. All text is plain.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import Number, plain
from travis.gui.adapters.records import Extras
from travis.gui.document.state import Shown, State
from travis.gui.scene import Floats, Layer, Scene
from travis.problems.base import Report

TIMING = "timing"
"""The name of the choice of times, which all views share."""
TIMINGS = ("both", "earliest", "latest", "fresh")
"""Its values for every plan. It may also be "given", or a whole percentage of the way through F."""

NOW = "now"
"""The handle of the Now line."""


class Drag(NamedTuple):
    """A drag of element `index` of a layer with a `handle`.

    `part` is "start" or "end" for one end of a bar.
    """

    handle: str
    part: str
    site: int | None
    index: int  # type: ignore[assignment]
    start: tuple[float, float]
    now: tuple[float, float]


class Choice(NamedTuple):
    """A way of looking that is no edit: buttons for `texts`, or a slider over `numbers`.

    The first is the default. Two controls with one `name` set the same thing in two ways. Each then
    has a `position` that says where it stands; None leaves all buttons up, or disables a slider.
    """

    name: str
    label: str
    help: str
    texts: tuple[str, ...] = ()
    numbers: range = range(0)
    values: tuple[str, ...] = ()  # what the buttons set, if not their texts
    position: Callable[[Shown], str | int | None] | None = None
    wording: Callable[[Shown], str] | None = (
        None  # what follows a slider's label, if not its number
    )

    @property
    def offer(self) -> Sequence[str] | range:
        """What can be chosen."""
        return self.values or self.texts or self.numbers

    def value(self, shown: Shown) -> Any:
        if self.position:
            return self.position(shown)
        chosen = shown.choices.get(self.name)
        return chosen if chosen in self.offer else self.offer[0]


class Chart(NamedTuple):
    """A view. `name` is its `--view`, and its key in the arrangements that users store.

    `drag` gets what was shown when the drag began, and `edit` names it for Undo. `day` gives the
    first and last time that can be played, if any, and `moment` what lies over the scene at a time.
    """

    name: str
    title: str
    scene: Callable[[Shown], Scene]
    drag: Callable[[Shown, Drag], State] | None = None
    edit: str = "Drag"
    choices: Callable[[Shown], Sequence[Choice]] = lambda shown: ()
    day: Callable[[Shown], tuple[float, float] | None] = lambda shown: None
    moment: Callable[[Shown, float], Sequence[Layer]] = lambda shown, time: ()


class Column(NamedTuple):
    """A column of the customer table.

    `value` gives a number, a text, or None for a cell that does not apply.
    """

    name: str
    title: str
    help: str
    value: Callable[[Shown, int], Any]
    editable: bool = True
    extra: bool = False  # see `records.Extras`
    is_text: bool = False  # its entries may begin with a letter
    write: Callable[[Number], str] = plain  # a number, as the cell shows it
    research: bool = False  # it is left out while `Shown.planning`
    room_for: Callable[[Shown], str] = lambda shown: ""  # a long entry that a plan may bring


class Parameter(NamedTuple):
    """A setting of the whole instance, as text. `change` gets what the user typed or chose."""

    label: str
    help: str
    text: str
    change: Callable[[State, str], State]
    choices: tuple[str, ...] = ()
    extra: bool = False  # see `records.Extras`
    is_text: bool = False  # it takes words, so no sweep can turn it
    research: bool = False  # it is left out while `Shown.planning`


class Dial(NamedTuple):
    """A number of the whole instance that a slider or a sweep turns. `change` takes it as text."""

    label: str
    help: str
    value: float | None
    change: Callable[[State, str], State]
    reach: float = 0  # a slider goes at least this far
    usual: str = ""  # the values that a sweep suggests


class Baseline(NamedTuple):
    """A sweep's reference curve: the worth of a `simplified` instance's plan on the real one.

    `fitted(instance, plan)` makes it a plan for that.
    """

    title: str
    help: str
    simplified: Callable[[Any], Any]
    fitted: Callable[[Any, Any], Any]


class Fact(NamedTuple):
    """A figure that the user reads but does not edit."""

    label: str
    text: str
    help: str = ""


class Offer(NamedTuple):
    """An edit that takes one click."""

    label: str
    result: Callable[[], State]
    shortcut: str = ""


class Insight(NamedTuple):
    """What the inspector says about a customer."""

    title: str
    lines: Sequence[str] = ()
    offers: Sequence[Offer] = ()


class Finding(NamedTuple):
    """A row of a study's table, and the state that the user may adopt from it."""

    cells: tuple[str, ...]
    state: State | None = None


class Study(NamedTuple):
    """A comparison that takes a while.

    `run` works on a background thread, and ends soon once `stopped()`.
    """

    title: str
    help: str
    columns: tuple[str, ...]
    run: Callable[[State, Callable[[], bool]], Iterator[Finding]]


class Adapter(ABC):
    """`charts[0]` is the map.

    Build it with `adapters.maps`; the window then moves sites and drops customers on it.
    """

    charts: tuple[Chart, ...]
    studies: tuple[Study, ...] = ()
    baselines: tuple[Baseline, ...] = ()
    takes_travel_times = False
    extras: Extras | None = None

    @property
    def has_periods(self) -> bool:
        return type(self).with_demands is not Adapter.with_demands

    @abstractmethod
    def blank(self) -> Any:
        """An instance with a plant and no customers, for File > New."""

    @abstractmethod
    def positions(self, instance: Any) -> Floats:
        """Where each site is drawn: shape (n + 1, 2)."""

    @abstractmethod
    def columns(self, instance: Any) -> Sequence[Column]:
        """The customer table."""

    @abstractmethod
    def parameters(self, instance: Any) -> Sequence[Parameter]:
        """The instance panel's fields."""

    @abstractmethod
    def dials(self, instance: Any) -> Sequence[Dial]:
        """The sliders of the Reshape pane. A sweep offers them first."""

    @abstractmethod
    def unserved(self, shown: Shown) -> Sequence[int]:
        """The customers who do not get what they ordered."""

    def notes(self, shown: Shown) -> Sequence[Insight]:
        """What stands above the list of the unserved. Each note has one offer."""
        return ()

    def reason(self, shown: Shown, customer: int) -> str:
        """Why that is so, in a sentence. This runs on a background thread."""
        violations = shown.report.violations if shown.report else ()
        faults = (fault.message for fault in violations if fault.customer == customer)
        return next(faults, "there is no plan yet")

    @abstractmethod
    def headline(self, shown: Shown, report: Report) -> Sequence[Fact]:
        """The result bar's figures of a plan, the objective first."""

    def figures(self, shown: Shown) -> Sequence[Fact]:
        """The `headline`, worked out once for each plan. There is none without customers."""
        return shown.derived(self._figures)

    def _figures(self, shown: Shown) -> Sequence[Fact]:
        return self.headline(shown, shown.report) if shown.report and shown.instance.n else ()

    def facts(self, shown: Shown) -> Sequence[Fact]:
        """The instance panel's figures: measures, and the split of the value."""
        return ()

    @abstractmethod
    def set_cells(self, state: State, cells: Mapping[tuple[int, str], str]) -> State:
        """Put typed text into cells, given by site and column name.

        Dragging sets the columns "x" and "y".
        """

    @abstractmethod
    def add_site(self, state: State, x: str, y: str) -> State:
        """Append a typical customer at this position."""

    @abstractmethod
    def rearrange(self, state: State, order: Sequence[int]) -> State:
        """Keep these customers, in this order: it deletes, reorders and, by a repeat, duplicates.

        The plan follows.
        """

    @abstractmethod
    def copy(self, instance: Any, sites: Sequence[int]) -> str:
        """The customers as tab-separated text with a header."""

    @abstractmethod
    def paste(self, state: State, text: str, notices: list[str] | None = None) -> State:
        """Append the customers in text from `copy` or from a spreadsheet."""

    @abstractmethod
    def place(self, shown: Shown, customer: int, place: Any) -> State:
        """Put the customer at one of the map's `places`. None, the plant, opens a new tour."""

    @abstractmethod
    def offers(self, shown: Shown) -> Sequence[Offer]:
        """The Plan menu for the selection. Listing is cheap; the work is in each `result`."""

    @abstractmethod
    def inspect(self, shown: Shown, site: int) -> Insight:
        """Explain one site. This runs on a background thread."""

    def insights(self, shown: Shown, site: int, stopped: Callable[[], bool]) -> Iterator[Insight]:
        """The same in stages, each fuller than the last. It ends soon once `stopped()`."""
        yield self.inspect(shown, site)

    @abstractmethod
    def travel(self, shown: Shown) -> Number:
        """How far the plan's vehicles drive.

        Of two plans of equal value, the one with less is better.
        """

    def arcs(self, shown: Shown, plan: Any, period: int | None) -> frozenset[tuple[int, int]]:
        """The legs that a plan drives on the map, which may show one period only."""
        return shown.problem.arcs(plan)

    def with_model(self, state: State, model: str) -> State:
        return state.edited(model=model)

    def with_demands(self, state: State, path: Path) -> tuple[State, Sequence[str]]:
        """The state with a table's demands by customer and period, and what was assumed."""
        raise InputError("a table of demands by period applies to production routing only")

    def timed(self, shown: Shown) -> Any:
        """The plan with the times that the charts are set to show, for an exported table."""
        return shown.plan

    def bound(self, instance: Any, model: str) -> float | None:
        """A value that no plan beats, if one can be had without a search.

        This runs on a background thread.
        """
        return None

    def status(self, shown: Shown) -> Sequence[str]:
        """The finer points of the plan, for the status line."""
        return ()

    def worked_out(self, shown: Shown) -> Shown:
        """Check and time the plan now, so that the views find it done. Any thread may do this."""
        if shown.report is not None:
            self.status(shown)
            self.figures(shown)
        return shown
