import os
import subprocess
import sys
from itertools import product
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF

from tests.gui.hands import pixels
from tests.support import ROOT
from travis.core.files import assets
from travis.gui import figures
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document import opening
from travis.gui.document.state import Shown
from travis.gui.scene import Axis, Bars, Box, Marks, Scene
from travis.gui.views.annotations import scene_of
from travis.gui.views.frame import Frame, fitted
from travis.gui.views.labels import RING, place_labels

pytestmark = pytest.mark.usefixtures("qapp")


def scenes(title=opening.START):
    shown = Shown(opening.example(title).state)
    return [scene_of(chart, shown) for chart in adapter_for(shown.problem).charts]


@pytest.mark.parametrize("title", [opening.START, *list(opening.EXAMPLES)[-2:]])
def test_every_view_exports_as_true_vectors_with_its_legend(title, tmp_path):
    for scene in scenes(title):
        figures.save(scene, svg := tmp_path / "figure.svg")
        figures.save(scene, pdf := tmp_path / "figure.pdf")
        root = ElementTree.parse(svg).getroot()
        assert {layer.legend for layer in scene.legend} <= set(root.itertext())
        assert not list(root.iterfind(".//{*}image"))
        assert pdf.read_bytes().startswith(b"%PDF")
        assert b"/Subtype /Image" not in pdf.read_bytes()


def test_a_figure_has_the_same_proportions_at_any_size():
    small, large = (figures.render_image(scenes()[2], size) for size in ((900, 600), (2700, 1800)))
    shrunk = (
        image.scaled(150, 100, mode=Qt.TransformationMode.SmoothTransformation)
        for image in (small, large)
    )
    ours, theirs = map(pixels, shrunk)
    assert ours.std() > 10
    assert abs(ours - theirs).mean() < 1


def test_text_stays_text_in_svg(tmp_path):
    scene = Scene([Marks([0, 1], [0, 1], label=lambda k: "<b>x</b> & y")], Axis("</text>"))
    figures.save(scene, path := tmp_path / "figure.svg")
    assert {"<b>x</b> & y", "</text>"} <= set(ElementTree.parse(path).getroot().itertext())


def test_labels_thin_out_instead_of_overlapping():
    scene = Scene(
        [Marks(*np.random.default_rng(1).normal(size=(2, 200)), label=lambda k: f"{k} (50)")]
    )
    labels = place_labels(scene, fitted(scene, 700, 450), QFontMetricsF(QFont()), set())
    boxes = [QRectF(*box) for box, *_ in labels]
    assert 20 < len(boxes) < 200
    assert not any(a.intersects(b) for k, a in enumerate(boxes) for b in boxes[:k])


def test_the_label_of_a_selected_mark_stands_clear_of_its_ring():
    scene = Scene([Marks([0, 1, 2], [0, 1, 2], sites=[1, 2, 3], size=12, label=str)])
    frame = fitted(scene, 700, 450)
    (left, top, _, height), *_ = next(place_labels(scene, frame, QFontMetricsF(QFont()), {2}))
    assert np.hypot(left - frame.px(1), top + height - frame.py(1)) > (12 + RING) / 2 + 1


def test_plot_needs_no_display(tmp_path):
    bare = {
        name: value
        for name, value in os.environ.items()
        if name not in ("DISPLAY", "QT_QPA_PLATFORM")
    }
    files = [assets() / "examples" / f"deliveries.{ending}" for ending in ("txt", "json")]
    command = [
        sys.executable,
        ROOT / "main.py",
        "plot",
        *files,
        "--view",
        "gantt",
        "-o",
        tmp_path / "gantt.png",
    ]
    subprocess.run(command, env=bare, check=True)
    assert (tmp_path / "gantt.png").read_bytes().startswith(b"\x89PNG")


def test_the_label_of_a_mark_leaves_the_label_of_a_bar_readable():
    bars = Bars([0], [0], [2], [2], fill="light", label=lambda k: "777")
    frame = Frame(400, 400, Box(0, 0, 2, 2))
    for x, y in product(np.linspace(0.85, 1.15, 7), repeat=2):
        scene = Scene([bars, Marks([x], [y], size=2, label=lambda k: "12")])
        boxes = [
            QRectF(*box) for box, *_ in place_labels(scene, frame, QFontMetricsF(QFont()), set())
        ]
        assert not any(box.intersects(QRectF(192, 197, 16, 6)) for box in boxes)
        assert boxes or (abs(x - 1) < 0.1 and abs(y - 1) < 0.1)
