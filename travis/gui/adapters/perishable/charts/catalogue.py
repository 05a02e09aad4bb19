"""The charts, in the order of their tabs."""

from functools import partial

from travis.gui.adapters.base import Chart
from travis.gui.adapters.perishable import timings
from travis.gui.adapters.perishable.charts import day, gantt, gantt_drag, orders, route_map, windows
from travis.gui.adapters.perishable.charts.now_line import waste, with_now

_timed = partial(Chart, choices=timings.choices, day=timings.day)

CHARTS = (
    Chart("map", "Map", route_map.scene, day=timings.day, moment=day.on_map),
    with_now(
        _timed(
            "orders", "Orders", orders.scene, windows.drag, "Change a window", moment=day.in_orders
        )
    ),
    with_now(
        _timed(
            "windows",
            "Time windows",
            windows.scene,
            windows.drag,
            "Change a window",
            moment=day.in_windows,
        )
    ),
    with_now(
        _timed("gantt", "Gantt", gantt.scene, gantt_drag.drag, "Replan", moment=day.in_gantt), waste
    ),
)
