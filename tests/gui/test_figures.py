import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import Qt

from tests.gui.hands import pixels
from tests.support import ROOT
from travis.core.files import assets
from travis.gui import figures
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document import opening
from travis.gui.document.state import Shown
from travis.gui.scene import Axis, Marks, Scene
from travis.gui.views.annotations import scene_of
from travis.gui.views.switches import Switches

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
        assert {layer.legend for layer in Switches().apply(scene).legend} <= set(root.itertext())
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


def test_a_figure_has_the_note_but_not_the_hint(tmp_path):
    figures.save(Scene([Marks(0, 0)], note="Period 2", hint="Click"), path := tmp_path / "a.svg")
    assert {"Period 2", "Click"} & set(ElementTree.parse(path).getroot().itertext()) == {"Period 2"}


def test_text_stays_text_in_svg(tmp_path):
    scene = Scene([Marks([0, 1], [0, 1], label=lambda k: "<b>x</b> & y")], Axis("</text>"))
    figures.save(scene, path := tmp_path / "figure.svg")
    assert {"<b>x</b> & y", "</text>"} <= set(ElementTree.parse(path).getroot().itertext())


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
