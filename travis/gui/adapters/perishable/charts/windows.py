"""The time-window chart (Viergutz and Knust, Figure 6.1(b)): a row per customer."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial

import numpy as np

from travis.core.numbers import exact
from travis.gui.adapters.base import Drag
from travis.gui.adapters.names import named_rows
from travis.gui.adapters.perishable import edits, timings
from travis.gui.adapters.perishable.charts import binding, time_marks, wording
from travis.gui.adapters.perishable.timetable import Stops
from travis.gui.document.state import Shown, State
from travis.gui.scene import NO_TOUR, Axis, Layer, Scene

MOST_ON_PATH = 200


def scene(shown: Shown) -> Scene:
    instance = shown.instance
    stops = shown.derived(Stops)
    unserved = np.flatnonzero(stops.stop_of[1:] < 0) + 1
    layers: list[Layer] = [
        time_marks.windows(shown, stops.sites, stops.sites, tours=stops.tour),
        time_marks.windows(shown, unserved, unserved, served=False, tours=NO_TOUR),
    ]
    note = "" if instance.n else wording.NO_CUSTOMERS
    if stops.plan.tours:
        note = binding.caption(shown)
        layers += _deliveries(shown)
        layers += binding.layers(shown, 0, partial(_height, stops))
    return Scene(
        layers,
        timings.time_axis(shown)._replace(only_span=False),
        Axis("customer", named_rows(instance), (-0.5, instance.n + 0.5), inverted=True, whole=True),
        note=note,
        tours=shown.derived(wording.tours),
    )


def _height(stops: Stops, limit: binding.Limit) -> float:
    return 0 if limit.of == "tour" else float(stops.sites[limit.at])


def _deliveries(shown: Shown) -> Iterator[Layer]:
    """One tour is also drawn as a path from the plant, row 0. Several would tangle, so their paths
    are hidden at first.
    """
    stops = shown.derived(Stops)
    y = stops.sites.astype(float)
    size = time_marks.mark_size(shown.instance.n)
    tangled = len(stops.first) > 1 or len(y) > MOST_ON_PATH
    on_show = timings.on_show(shown)
    for timed in on_show:
        yield time_marks.path(timed, y, 0.0, None, 1.1, group="Paths of the tours", off=tangled)
    yield from time_marks.extremes(shown, y, size)
    for timed in reversed(on_show):
        # Where both deliver at once, the diamond shows around the circle.
        behind = timed is not on_show[0]
        yield time_marks.deliveries(shown, timed, y, 1.4 * size if behind else size)


def drag(shown: Shown, drag: Drag) -> State:
    """Move the selected windows, or one end of each.

    An end stops at the other, and none goes below 0.
    """
    sites = list(shown.instance.sites)
    chosen = [i for i in (shown.selection if drag.site in shown.selection else {drag.site}) if i]
    whole = all(isinstance(time, int) for i in chosen for time in (sites[i].opens, sites[i].closes))
    shift = exact(round(Decimal(drag.now[0] - drag.start[0]), 0 if whole else 1))
    for i in chosen:
        site = sites[i]
        if drag.part == "start":
            sites[i] = site._replace(opens=min(site.closes, max(0, site.opens + shift)))
        elif drag.part == "end":
            sites[i] = site._replace(closes=max(site.opens, site.closes + shift))
        else:
            moved = max(shift, -site.opens)
            sites[i] = site._replace(opens=site.opens + moved, closes=site.closes + moved)
    return edits.with_instance(shown.state, replace(shown.instance, sites=tuple(sites)))
