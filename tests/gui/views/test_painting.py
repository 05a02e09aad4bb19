"""What the painter puts on the screen, and the legend beside it."""

from itertools import combinations
from typing import get_args

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter

from tests.gui.hands import painted, pixels, settle
from travis.gui import theme
from travis.gui.scene import SERIES, Bars, Box, Dash, Marks, Scene, Segments, Shape, series
from travis.gui.views.canvas import Canvas
from travis.gui.views.frame import Frame
from travis.gui.views.legend import Legend
from travis.gui.views.paint.brush import Brush, Look
from travis.gui.views.paint.painter import paint_layers
from travis.gui.views.paint.projection import Projection

pytestmark = pytest.mark.usefixtures("qapp")
SIDE = 100
MANY = 40


def darkness(*layers, ratio=1, vector=False):
    """Each pixel's, from 0 to 1."""
    image = QImage(SIDE * ratio, SIDE * ratio, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill("white")
    frame = Frame(SIDE, SIDE, Box(0, 0, SIDE, SIDE), inverted=True)
    with QPainter(image) as painter:
        paint_layers(Brush(painter, frame, Look(vector=vector)), Projection(layers, frame))
    return 1 - pixels(image).mean(axis=2) / 255


def test_each_shape_and_each_dash_has_a_look_of_its_own():
    shapes = [darkness(Marks(50, 50, 20, shape, turn=0.3)) for shape in get_args(Shape)]
    dashes = [darkness(Segments(0, [50] * MANY, 100, 50, dash=dash)) for dash in get_args(Dash)]
    assert min(abs(a - b).sum() for a, b in combinations([*shapes, *dashes], 2)) > 3


def test_the_smallest_mark_can_be_seen_and_one_of_size_0_cannot():
    assert darkness(Marks(50, 50, 0.01)).sum() > 12
    assert darkness(Marks(50, 50, 0)).sum() == 0


@pytest.mark.parametrize("ratio", [1, 2])
def test_quick_painting_is_as_heavy_and_as_sharp_as_outlines(ratio):
    x = np.linspace(-300, 400, MANY)
    for layer in (Segments(x, 0, x + 30, 100, 2, colour="cursor"), Marks(x.round(), 50, 11)):
        quick, exact = (darkness(layer, ratio=ratio, vector=vector) for vector in (False, True))
        assert quick.sum() == pytest.approx(exact.sum(), rel=0.2)
        assert (quick > 0.1).sum() < 1.3 * (exact > 0.1).sum()


def test_an_infinite_bar_is_a_band_across_the_view():
    band = darkness(Bars(20, -np.inf, 30, np.inf, "wash")) > 0.05
    assert band[:, 21:29].all()
    assert not band[:, 32:].any()


def test_faded_elements_are_paler():
    picture = darkness(Marks([25, 75], 50, 12, faded=np.array([True, False])))
    assert 0 < picture[50, 25] < picture[50, 75] / 3


# Viénot, Brettel and Mollon (1999): what protanopes and deuteranopes see, in linear RGB.
DICHROMATS = [
    [[0.11238, 0.88762, 0], [0.11238, 0.88762, 0], [0.00401, -0.00401, 1]],
    [[0.29275, 0.70725, 0], [0.29275, 0.70725, 0], [-0.02234, 0.02234, 1]],
]


@pytest.mark.parametrize("mode", ["light", "dark"])
@pytest.mark.parametrize(
    "names",
    [("ess", "lss"), ("added", "removed"), ("selected", "bad"), tuple(map(series, range(SERIES)))],
)
def test_colours_that_meet_differ_for_the_colour_blind(mode, names):
    linear = np.array([theme.shade(name, mode).getRgbF()[:3] for name in names]) ** 2.2
    for matrix in DICHROMATS:
        seen = 255 * (linear @ np.transpose(matrix)).clip(0, 1) ** (1 / 2.2)
        gap, pair = min(
            (np.linalg.norm(seen[a] - seen[b]), (names[a], names[b]))
            for a, b in combinations(range(len(names)), 2)
        )
        assert gap > 40, pair


def test_the_legend_shows_the_symbol_of_a_detail_too(qtbot):
    qtbot.addWidget(strip := Legend())
    strip.show_layers([Marks(0, 0, colour="lss", legend="LSS", needs=100)])
    assert painted(strip, "lss") > 10


def test_a_long_legend_entry_ends_before_the_edge(qtbot):
    qtbot.addWidget(strip := Legend())
    strip.show_layers([Marks(0, 0, legend="M" * 60)])
    strip.resize(120, strip.height())
    picture = pixels(strip.grab().toImage())
    inked = (picture != picture[0, 0]).any(axis=2)
    assert inked[:8, 30:80].any()
    assert not inked[:8, -8:].any()


def test_a_crowded_legend_drops_routes_keeps_its_symbols_and_leaves_the_room(qtbot):
    routes = [Segments(0, 0, 1, k, colour=series(k), legend=f"route {k + 1}") for k in range(30)]
    qtbot.addWidget(canvas := Canvas())
    canvas.resize(300, 200)
    canvas.show()
    canvas.show_scene(Scene([*routes, Marks(0, 0, shape="square", legend="plant")]))
    settle()
    *kept, plant, rest = (layer.legend for layer in canvas.legend.entries())
    assert (kept[0], plant, rest) == ("route 1", "plant", f"+{30 - len(kept)} more")
    assert canvas.plot.height() > 0.85 * canvas.height()
    assert canvas.legend.geometry().bottom() < canvas.plot.geometry().top()


def test_a_note_lies_under_the_picture_and_axes_follow_the_font(qtbot):
    qtbot.addWidget(canvas := Canvas())
    canvas.resize(400, 400)
    canvas.show()
    canvas.show_scene(Scene([Marks([0, 1], [0, 1])], note="A note of many words. " * 5))
    settle()
    plot = canvas.plot
    note = plot.axes.note.sceneBoundingRect()
    assert note.top() > plot.box.sceneBoundingRect().bottom()
    assert note.height() > 1.5 * canvas.fontMetrics().height()
    assert pixels(plot.grab().toImage())[round(note.top()) + 1 :].std() > 10
    before = plot.axes.bottom.height()
    font = canvas.font()
    font.setPointSize(2 * font.pointSize())
    canvas.setFont(font)
    settle()
    assert plot.axes.bottom.height() > 1.5 * before


def test_no_number_on_the_axis_is_cut_short(qtbot):
    qtbot.addWidget(canvas := Canvas())
    canvas.resize(400, 300)
    canvas.show()
    canvas.show_scene(Scene([Marks([0, 5e6], [0, 1])]))
    settle()
    under = pixels(canvas.plot.grab().toImage())[-12:].min(axis=2) < 200
    assert under.any()
    assert not under[:, -2:].any()


def test_a_change_of_theme_reaches_every_pane(window):
    try:
        window.set_theme("dark")
        settle()
        assert (pixels(window.workspace.grab().toImage()).min(axis=2) > 230).mean() < 0.03
    finally:
        window.set_theme("system")
