"""What views show over their scenes: the solver's move, violations, and two plans' differences."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from travis.gui.adapters.base import Chart
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.adapters.differences import differences
from travis.gui.adapters.moves import anchors, move_layers, quietened
from travis.gui.document.state import Shown
from travis.gui.scene import Layer, Marks, Scene, Segments


def scene_of(chart: Chart, shown: Shown) -> Scene:
    scene = chart.scene(shown)
    adapter = adapter_for(shown.problem)
    is_map = chart is adapter.charts[0]
    if is_map:
        scene = quietened(scene, shown)
    layers = [*move_layers(adapter, scene, shown, is_map), *_violations(scene, shown)]
    if shown.other is not None and shown.plan is not None and is_map:
        layers += differences(shown, adapter.positions(shown.instance))
    return replace(scene, layers=[*scene.layers, *layers]) if layers else scene


def moment_of(chart: Chart, scene: Scene, shown: Shown, time: float) -> list[Layer]:
    """What moves over the chart's scene while the day is played."""
    cursor = Segments(time, -np.inf, time, np.inf, 1.5, colour="cursor")
    return [*([cursor] if scene.x.clock else []), *chart.moment(shown, time)]


def _violations(scene: Scene, shown: Shown) -> Iterator[Layer]:
    messages: dict[int, list[str]] = {}
    for violation in shown.report.violations if shown.report else ():
        if scene.period is None or violation.period in (None, scene.period):
            messages.setdefault(violation.customer or 0, []).append(violation.message)
    sites, x, y = anchors(scene, messages)
    if sites:
        size = (17 if scene.equal_aspect else 10) if len(sites) < 100 else 7
        tips = ["\n".join(messages[site][:6]) for site in sites]
        yield Marks(x, y, size, "cross", colour="bad", legend="violation", tip=tips.__getitem__)
