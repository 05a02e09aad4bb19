"""The choice of times that all views follow: ESS, LSS, both, the freshest, or a start within F."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from travis.core.numbers import exact
from travis.gui.adapters.base import TIMING, TIMINGS, Choice
from travis.gui.adapters.perishable import derived
from travis.gui.adapters.perishable.timetable import Stops, Timetable
from travis.gui.document.state import Shown
from travis.gui.scene import Axis, Floats
from travis.problems.perishable.plan import Schedule
from travis.problems.perishable.problem import PROBLEM

STEPS = 100
"""The slider's positions divide F into this many parts."""
LEAST_STARTS = 20
"""A start is rounded to the fewest decimals that leave this many different ones in F."""
FAR = 8
"""The LSS is far off if both schedules together span this many times the longer one."""
MARGIN = 0.3
"""The axis grows by at most this share at each end, to take in expiries and windows."""
GIVEN = "given"


class Look(NamedTuple):
    """How a schedule is named and drawn. Its colour brings a symbol and a dash."""

    key: str
    short: str
    title: str
    colour: str


ESS = Look("earliest", "ESS", "earliest times (ESS)", "ess")
LSS = Look("latest", "LSS", "latest times (LSS)", "lss")
FRESHEST = Look("fresh", "Freshest", "freshest times", "timed")
OWN = Look(GIVEN, "Given", "the solution's own times", "timed")
AGREED = Look(GIVEN, "As agreed", "the agreed times, where they can stay", "timed")
_FOR_A_PLANNER = {
    ESS: ESS._replace(short="Earliest", title="earliest times"),
    LSS: LSS._replace(short="Latest", title="latest times"),
}


class Timed(NamedTuple):
    look: Look
    times: Timetable


class Timetables:
    """The plan's schedules, each worked out when it is first shown. Ask through `Shown.derived`."""

    def __init__(self, shown: Shown) -> None:
        self.timing = shown.derived(derived.timing)
        self.stops = shown.derived(Stops)
        self.instance = shown.instance
        self.model = shown.model
        self.speech = shown.speech
        self.start_window = window = self.timing.start_window
        self.room = window if window and window[0] < window[1] else None  # F, unless it is a point
        self._started: tuple[int, Timed] | None = None

    @cached_property
    def earliest(self) -> Timed:
        return self._timed(ESS, self.timing.earliest)

    @cached_property
    def latest(self) -> Timed:
        return self._timed(LSS, self.timing.latest)

    @cached_property
    def given(self) -> Timed | None:
        """The times that came with the plan, if they are complete and not simply the earliest.

        A day that has begun always has some: it keeps the agreed times where it can.
        """
        plan = self.timing.plan
        if plan.past:
            plan = PROBLEM.complete(self.instance, self.model, plan)
            return self._timed(AGREED, plan.schedule or self.timing.earliest)
        own = plan.schedule
        if own is None or len(own.production) != len(plan.served) or own == self.timing.earliest:
            return None
        return self._timed(OWN, own)

    def at_step(self, step: int) -> Timed:
        """The times at this position of the slider."""
        if self.room is None:
            return self.earliest
        if self._started is None or self._started[0] != step:
            low, high = self.room
            width = Decimal(high - low)
            places = max(0, -(width / LEAST_STARTS).adjusted())
            start = min(high, exact(low + round(width * step / STEPS, places)))
            words = f"start at {self.speech.moment(start)}"
            look = Look("start", words.capitalize(), words, "timed")
            self._started = step, self._timed(look, self.timing.starting_at(start))
        return self._started[1]

    @cached_property
    def far_apart(self) -> bool:
        """Whether the ESS and the LSS would be specks on an axis that held both."""
        if not self.stops.plan.tours:
            return False
        early = self.earliest.times.span
        late = self.latest.times.span
        return late[1] - early[0] > FAR * max(early[1] - early[0], late[1] - late[0])

    def _timed(self, look: Look, schedule: Schedule) -> Timed:
        return Timed(look, Timetable(self.stops, schedule))


def _freshest(shown: Shown) -> Timed:
    schedule = shown.derived(derived.timing).freshest
    return Timed(FRESHEST, Timetable(shown.derived(Stops), schedule))


def on_show(shown: Shown) -> list[Timed]:
    """The one or two schedules that the charts draw. Tables and edits take the first."""
    timed = _on_show(shown)
    if shown.planning:
        return [Timed(_FOR_A_PLANNER.get(look, look), times) for look, times in timed]
    return timed


def _on_show(shown: Shown) -> list[Timed]:
    tables = shown.derived(Timetables)
    chosen = _chosen(shown)
    if isinstance(chosen, int):
        return [tables.at_step(chosen)]
    if chosen == GIVEN and tables.given:
        return [tables.given]
    if chosen == FRESHEST.key:
        return [shown.soon(_freshest, len(tables.stops.sites)) or tables.earliest]
    if chosen == LSS.key:
        return [tables.latest]
    return [tables.earliest, tables.latest] if chosen == "both" else [tables.earliest]


def schedule(shown: Shown) -> Schedule:
    """The first on show. This waits for one that is still being worked out."""
    return on_show(replace(shown, defer=None))[0].times.schedule


def day(shown: Shown) -> tuple[float, float] | None:
    """From the first start of production to the last return, in the schedules on show."""
    tables = shown.derived(Timetables)
    if not tables.stops.plan.tours:
        return None
    return _span(on_show(shown)[: 1 if tables.far_apart else None])


def time_axis(shown: Shown, wanted: Sequence[Floats] = ()) -> Axis:
    """An axis that holds the ESS and the LSS, so that it stays still whichever times are shown.

    It takes in those of the `wanted` times that are near.
    """
    tables = shown.derived(Timetables)
    timed = on_show(shown)
    hours = shown.speech.clock
    title = "time" if len(timed) > 1 else f"time · {timed[0].look.title}"
    if hours and shown.planning:
        title = ""  # the ticks and the buttons say it
    if _chosen(shown) == FRESHEST.key != timed[0].look.key:
        title = title and f"{title}, until the freshest are worked out"
    axis = Axis(title, clock=True, hours=hours)
    if not tables.stops.plan.tours:
        return axis
    low, high = _span(timed[:1] if tables.far_apart else [tables.earliest, tables.latest, *timed])
    reach = MARGIN * (high - low)
    times = np.concatenate([(low, high), *wanted])
    near = times[(times >= low - reach) & (times <= high + reach)]
    return axis._replace(span=(float(near.min()), float(near.max())), only_span=True)


def _span(timed: Sequence[Timed]) -> tuple[float, float]:
    starts, ends = zip(*(times.span for _, times in timed), strict=True)
    return min(starts), max(ends)


def _chosen(shown: Shown) -> str | int:
    """The choice as far as it applies to this plan. The slider's ends are the ESS and the LSS."""
    chosen = shown.choices.get(TIMING)
    if isinstance(chosen, int):
        return ESS.key if chosen <= 0 else LSS.key if chosen >= STEPS else chosen
    if chosen in TIMINGS or (chosen == GIVEN and shown.derived(Timetables).given):
        return str(chosen)
    if not shown.planning:
        return TIMINGS[0]
    if shown.state.now is not None:
        return GIVEN
    # A violation is one of the plan's own times, so those are the ones to look at.
    broken = shown.report is not None and not shown.report.feasible
    return GIVEN if broken and shown.derived(Timetables).given else FRESHEST.key


def _slider_position(shown: Shown) -> int | None:
    if (room := shown.derived(Timetables).room) is None:
        return None
    if isinstance(chosen := _chosen(shown), int):
        return chosen
    low, high = map(float, room)
    start = float(on_show(shown)[0].times.start.min())
    return min(max(round(STEPS * (start - low) / (high - low)), 0), STEPS)


def _slider_wording(shown: Shown) -> str:
    starts = on_show(shown)[0].times.start
    return shown.speech.moment(float(starts.min())) if len(starts) else "–"


_BUTTONS = Choice(
    TIMING,
    "",
    "Which times the charts, tables and tooltips show. The routes stay the same.\n"
    "ESS: the earliest start schedule, with everything as early as the plan allows.\n"
    "LSS: the latest start schedule, with everything as late.\n"
    "Fresh: the times at which the orders are youngest when they are delivered.",
    ("Both", "ESS", "LSS", "Fresh"),
    values=TIMINGS,
    position=_chosen,
)
_WITH_GIVEN = _BUTTONS._replace(
    help=f"{_BUTTONS.help}\nGiven: the times in the solution.",
    texts=(*_BUTTONS.texts, OWN.short),
    values=(*TIMINGS, GIVEN),
)
_SLIDER = Choice(
    TIMING,
    "Start",
    "Move the start of production through F, from the earliest start to the latest.",
    numbers=range(STEPS + 1),
    position=_slider_position,
    wording=_slider_wording,
)


_PLANNERS_BUTTONS = Choice(
    TIMING,
    "",
    "Which times are shown. The routes stay the same.\n"
    "Freshest: the orders are as young as they can be when they are delivered.\n"
    "Earliest: everything is as early as the plan allows.\n"
    "Latest: everything is as late.",
    ("Freshest", "Earliest", "Latest"),
    values=(FRESHEST.key, ESS.key, LSS.key),
    position=_chosen,
)
_PLANNERS_WITH_GIVEN = _PLANNERS_BUTTONS._replace(
    help=f"{_PLANNERS_BUTTONS.help}\nGiven: the times that came with the plan.",
    texts=(*_PLANNERS_BUTTONS.texts, OWN.short),
    values=(*_PLANNERS_BUTTONS.values, GIVEN),
)
_PLANNERS_UNDER_WAY = _PLANNERS_BUTTONS._replace(
    help=f"{_PLANNERS_BUTTONS.help}\nAs agreed: no time moves that need not.",
    texts=(AGREED.short, *_PLANNERS_BUTTONS.texts),
    values=(GIVEN, *_PLANNERS_BUTTONS.values),
)


def _is_freshest(shown: Shown, timed: Timed) -> bool:
    """True while the freshest times are still being worked out."""
    freshest = shown.soon(_freshest, len(timed.times.end))
    return freshest is None or (
        np.allclose(freshest.times.end, timed.times.end)
        and np.allclose(freshest.times.delivery, timed.times.delivery)
    )


def choices(shown: Shown) -> list[Choice]:
    if shown.planning and shown.state.now is not None:
        return [_PLANNERS_UNDER_WAY]
    given = shown.derived(Timetables).given
    if shown.planning:
        own = given and (_chosen(shown) == GIVEN or not _is_freshest(shown, given))
        return [_PLANNERS_WITH_GIVEN if own else _PLANNERS_BUTTONS]
    return [_WITH_GIVEN if given else _BUTTONS, _SLIDER]
