"""F, the times at which production may start, and a star on the constraint that fixes each end."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from travis.core.numbers import Number
from travis.gui.adapters.names import clipped, short_name
from travis.gui.adapters.perishable import derived, timings
from travis.gui.adapters.perishable.charts import wording
from travis.gui.adapters.perishable.timetable import Stops
from travis.gui.adapters.perishable.timings import Timetables
from travis.gui.document.state import Shown
from travis.gui.scene import Layer, Marks, Segments, Texts
from travis.problems.perishable.models import traits
from travis.problems.perishable.timing import Binding
from travis.problems.speech import Speech

GROUP = "What fixes the start"
STAR = 13


class Limit(NamedTuple):
    """The constraint at one end of F.

    It lies at `time`, and belongs to a window, an expiry, a job, a tour, or the whole day. `at` is
    that stop or tour.
    """

    late: bool
    time: float
    of: str
    at: int
    name: str
    words: str


def limits(shown: Shown) -> list[Limit]:
    """The early end and the late end; none while those of a large plan are being worked out."""
    return shown.soon(_limits, len(shown.derived(Stops).sites)) or []


def _limits(shown: Shown) -> list[Limit]:
    ends = shown.derived(derived.timing).binding or ()
    return [_limit(shown, binding, bool(late)) for late, binding in enumerate(ends)]


def _limit(shown: Shown, binding: Binding, late: bool) -> Limit:
    instance = shown.instance
    stops = shown.derived(Stops)
    tables = shown.derived(Timetables)
    rule = binding.rule
    customer = binding.customer or 0
    site = instance.sites[customer]
    stop = int(stops.stop_of[customer])
    tour = (binding.tour or 1) - 1
    who = short_name(instance, customer) if site.name else f"order {customer}"

    def limit(time: Number | float, of: str, at: int, name: str) -> Limit:
        return Limit(late, float(time), of, at, name, binding.words)

    if rule == "window":
        return limit(site.closes if late else site.opens, "window", stop, f"window of {who}")
    if rule == "lifespan":
        name = f"{shown.speech.lifespan} of {who}"
        return limit(tables.earliest.times.expiry[stop], "expiry", stop, name)
    if rule == "release":
        return limit(site.release, "job", stop, f"release of {who}")
    if rule == "line-hours":
        number = int(stops.line[stop])
        line = instance.line(number)
        name = f"hours of {clipped(line.name) or f'line {number}'}"
        return limit(line.closes if late else line.opens, "job", stop, name)
    if rule == "shift":
        number = int(stops.vehicle[tour])
        shift = instance.vehicle(number)
        name = f"shift of {clipped(wording.vehicle(instance, number))}"
        return limit(shift.closes if late else shift.opens, "tour", tour, name)
    if rule == "plant":
        return limit(site.closes if late else site.opens, "tour", tour, "hours of the plant")
    if rule == "makespan":
        return limit(tables.latest.times.back[tour], "tour", tour, "makespan")
    return limit(0, "day", 0, "start of the day")


def _start_window(shown: Shown) -> tuple[Number, Number] | None:
    """F, unless the plan breaks a rule. A missing required order leaves it as it is."""
    if shown.state.now is not None:
        return None
    faults = shown.report.violations if shown.report else ()
    if any(fault.rule != "required" for fault in faults):
        return None
    return shown.derived(Timetables).start_window


def caption(shown: Shown) -> str:
    """A planner has none: the status line says when production may start."""
    if shown.planning or shown.state.now is not None:
        return ""
    at = shown.speech.moment
    if (window := _start_window(shown)) is None:
        return "The plan breaks a rule, so no start of production is feasible."
    if traits(shown.model).starts_at_zero:
        tables = shown.derived(Timetables)
        first, last = (at(times.departure[0]) for _, times in (tables.earliest, tables.latest))
        leaves = f"may leave from {first} to {last}" if first != last else f"must leave at {first}"
        return f"In this model production starts at 0. The vehicle {leaves}."
    early, late = [f" ({limit.name})" for limit in limits(shown)] or ("", "")
    first, last = map(at, window)
    if window[0] == window[1]:
        return f"F: production must start at {first}: no earlier{early} and no later{late}."
    far = " The two lie too far apart for one axis." if shown.derived(Timetables).far_apart else ""
    return f"F: production may start from {first}{early} to {last}{late}.{far}"


def layers(shown: Shown, top: float, height: Callable[[Limit], float]) -> Iterator[Layer]:
    """F as a bracket at the height `top`, and the stars. There are none where the model fixes the
    start, or the plan is infeasible, or for a planner.
    """
    window = _start_window(shown)
    if window is None or traits(shown.model).starts_at_zero or shown.planning:
        return
    first, last = map(float, window)
    speech = shown.speech
    span = f"Production may start from {speech.moment(first)} to {speech.moment(last)} (F)."
    yield Segments(first, top, last, top, 1.4, colour="binding", group=GROUP)
    yield Marks([first, last], top, 8, "tick", colour="binding", group=GROUP, tip=lambda k: span)
    yield Texts(last, top, "left", colour="binding", group=GROUP, label=lambda k: "  F")
    look, times = timings.on_show(shown)[0]
    if look not in (timings.ESS, timings.LSS):
        yield Marks(times.start.min(), top, 7, colour=look.colour, group=GROUP)
    ends = limits(shown)
    yield Marks(
        [limit.time for limit in ends],
        [top if limit.of == "day" else height(limit) for limit in ends],
        STAR,
        colour="binding",
        legend="fixes an end of F",
        group=GROUP,
        tip=lambda k: _tip(ends[k], window[k], speech),
    )


def _tip(limit: Limit, start: Number, speech: Speech) -> str:
    side = "later" if limit.late else "earlier"
    return f"Production cannot start {side} than {speech.moment(start)}:\n{limit.words}."
