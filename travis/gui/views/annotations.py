"""What views show over their scenes: the solver's move, violations, and two plans' differences."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from travis.gui.adapters.base import Chart
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.adapters.differences import differences
from travis.gui.document.state import Shown
from travis.gui.scene import Layer, Marks, Scene, Segments


def scene_of(chart: Chart, shown: Shown) -> Scene:
    scene = chart.scene(shown)
    layers = [*_move(scene, shown), *_violations(scene, shown)]
    if (
        shown.other is not None
        and shown.plan is not None
        and chart is adapter_for(shown.problem).charts[0]
    ):
        layers += differences(shown, adapter_for(shown.problem).positions(shown.instance))
    return replace(scene, layers=[*scene.layers, *layers]) if layers else scene


def moment_of(chart: Chart, scene: Scene, shown: Shown, time: float) -> list[Layer]:
    """What moves over the chart's scene while the day is played."""
    cursor = Segments(time, -np.inf, time, np.inf, 1.5, colour="cursor")
    return [*([cursor] if scene.x.clock else []), *chart.moment(shown, time)]


def _anchors(scene: Scene, sites: Iterable[int]) -> tuple[list[int], list[float], list[float]]:
    """Each place where one of the sites is drawn: the site, x and y."""
    wanted = list(sites)
    found = []
    xs = []
    ys = []
    for layer in scene.layers:
        if layer.anchors and wanted:
            at = np.flatnonzero(layer.owned_by(wanted))
            x0, y0, x1, y1 = layer.box[:, at]
            found += layer.owners[at].tolist()
            xs += ((x0 + x1) / 2).tolist()
            ys += ((y0 + y1) / 2).tolist()
    return found, xs, ys


def _rings(scene: Scene, sites: Iterable[int], **style: Any) -> Marks:
    _, x, y = _anchors(scene, sites)
    size = (23 if scene.equal_aspect else 15) if len(x) < 50 else 9
    return Marks(x, y, size, filled=False, **style)


def _move(scene: Scene, shown: Shown) -> Iterator[Layer]:
    if step := shown.step:
        yield _rings(scene, step.inserted, colour="added", legend="inserted")
        yield _rings(scene, step.removed, colour="removed", legend="removed")
        yield _rings(scene, step.moved, colour="moved", legend="moved")


def _violations(scene: Scene, shown: Shown) -> Iterator[Layer]:
    messages: dict[int, list[str]] = {}
    for violation in shown.report.violations if shown.report else ():
        if scene.period is None or violation.period in (None, scene.period):
            messages.setdefault(violation.customer or 0, []).append(violation.message)
    sites, x, y = _anchors(scene, messages)
    if sites:
        size = (17 if scene.equal_aspect else 10) if len(sites) < 100 else 7
        tips = ["\n".join(messages[site][:6]) for site in sites]
        yield Marks(x, y, size, "cross", colour="bad", legend="violation", tip=tips.__getitem__)
