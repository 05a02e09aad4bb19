"""The Now line over a chart of times, the past behind it, and the waste on the lines."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np

from travis.core.numbers import exact
from travis.gui.adapters.base import NOW, Chart, Drag
from travis.gui.adapters.perishable import now
from travis.gui.adapters.perishable.charts.lanes import Lanes
from travis.gui.adapters.perishable.timetable import floats
from travis.gui.document.state import Shown, State
from travis.gui.scene import Bars, Layer, Marks, Scene, Segments, Texts
from travis.problems.speech import capitalised

_HEADROOM = 0.05
"""The chart grows by this share at the top, for the line's knob and its label."""
_WASTE_HEIGHT = 0.25
"""From the middle of a strip to a bar's edge."""


def with_now(chart: Chart, more: Callable[[Shown], Iterator[Layer]] | None = None) -> Chart:
    """The chart with a Now line that can be dragged, once the day has begun."""

    def scene(shown: Shown) -> Scene:
        plain = chart.scene(shown)
        return (
            _over(plain, shown, list(more(shown)) if more else []) if now.past_of(shown) else plain
        )

    def drag(shown: Shown, drag: Drag) -> State:
        assert chart.drag is not None
        return _dragged(shown, drag) if drag.handle == NOW else chart.drag(shown, drag)

    return chart._replace(scene=scene, drag=drag)


def waste(shown: Shown) -> Iterator[Layer]:
    """For the Gantt chart."""
    past = now.past_of(shown)
    assert past is not None
    speech = shown.speech
    sites = shown.instance.sites
    lost = [
        (job, sites[job.customer].product, speech.goods(job.customer)) for job in shown.plan.waste
    ]
    lost += [
        (order.job, order.product, f"the order for {order.name}")
        for order in past.cancelled
        if order.job
    ]
    lanes = shown.derived(Lanes)
    y = floats(lanes.height_of(job.line, product) for job, product, _ in lost)

    def tip(k: int) -> str:
        job, _, goods = lost[k]
        return f"{capitalised(goods)}: wasted\nMade {speech.span(job.start, job.end)}"

    yield Bars(
        floats(job.start for job, _, _ in lost),
        y - _WASTE_HEIGHT,
        floats(job.end for job, _, _ in lost),
        y + _WASTE_HEIGHT,
        "hatched",
        colour="bad",
        legend="waste",
        tip=tip,
    )


def _over(scene: Scene, shown: Shown, more: list[Layer]) -> Scene:
    moment = shown.state.now
    assert moment is not None
    time = float(moment)
    top, bottom = scene.y.span or (0.0, 1.0)
    room = _HEADROOM * (bottom - top)
    knob = top - room / 2
    label = f"now {shown.speech.moment(moment)}"
    tip = f"{capitalised(label)}\nWhat began earlier stays as it is. Drag the line to move it."
    past = Bars(-np.inf, -np.inf, time, np.inf, "wash", colour="muted", legend="the past")
    line: list[Layer] = [
        Segments(time, -np.inf, time, np.inf, 1.8, colour="now"),
        Bars(time, top, time, bottom, "none", colour="now", handle=NOW, tip=lambda _: tip),
        Marks(time, knob, 11, "diamond", colour="now", handle=NOW, tip=lambda _: tip),
        Texts(time, knob, "left", colour="now", label=lambda _: f"   {label}"),
    ]
    across = scene.x
    if across.span:
        starts = [time, *(layer.box[0].min() for layer in more if layer.count)]
        across = across._replace(span=(min(across.span[0], *starts), max(across.span[1], time)))
    down = scene.y._replace(span=(top - room, bottom))
    return replace(scene, layers=[past, *scene.layers, *more, *line], x=across, y=down)


def _dragged(shown: Shown, drag: Drag) -> State:
    """To a whole minute, or in a short day without a clock to a tenth."""
    before = shown.state.now
    assert before is not None
    places = 0 if shown.speech.clock or before >= 100 else 1
    time = Decimal(before) + Decimal(drag.now[0] - drag.start[0])
    return now.at(shown, max(0, exact(round(time, places))))
