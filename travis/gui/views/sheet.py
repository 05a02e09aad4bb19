"""The sheet on which an instance is drawn from nothing, and its grid."""

from dataclasses import replace

from travis.gui.adapters.dials import rounded_up
from travis.gui.document.document import Document
from travis.gui.scene import Bars, Layer, Scene, Texts
from travis.gui.views.frame import Frame

_LEAST_GRID_PIXELS = 12
_BEGIN = (
    "Double-click to add a customer,",
    "or choose Add (A) and click.",
    "Then Run (F5) finds a plan.",
)
_LINE = 7
"""Between the lines of that advice, in the sheet's units."""


def on_sheet(document: Document, scene: Scene) -> Scene:
    """The map with all of the sheet in view, so that it holds still while customers are added."""
    if (sheet := document.sheet) is None:
        return scene
    under: list[Layer] = [Bars(*sheet, "none", colour="faint")]
    if not document.state.instance.n:
        heights = [sheet.y1 - _LINE * line for line in range(2, 2 + len(_BEGIN))]
        under.append(Texts((sheet.x0 + sheet.x1) / 2, heights, label=_BEGIN.__getitem__))
    return replace(
        scene,
        layers=[*under, *scene.layers],
        x=scene.x._replace(span=(sheet.x0, sheet.x1)),
        y=scene.y._replace(span=(sheet.y0, sheet.y1)),
    )


def grid_step(frame: Frame) -> float:
    """What positions snap to: a round number of units, finer as the map is zoomed in."""
    return rounded_up(_LEAST_GRID_PIXELS * (frame.view.x1 - frame.view.x0) / frame.width)
