"""`travis plot`: the printed sizes are true, and each choice changes the figure."""

import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from travis.core.files import assets

EXAMPLE = [assets() / "examples" / f"deliveries.{ending}" for ending in ("txt", "json")]
POINTS_PER_MM = 72 / 25.4


@pytest.fixture
def plot(qapp, command):
    def run(flags, name="a.svg"):
        done = command(f"plot -o {name} {flags}", *EXAMPLE)
        assert (done.status, done.err) == (0, "")
        return Path(name)

    return run


def texts(path):
    return [text.text for text in ElementTree.parse(path).iterfind(".//{*}text")]


@pytest.mark.parametrize(("width", "size"), [(90, 8), (183.5, 7.5)])
def test_an_svg_has_its_width_and_real_text_of_its_size(plot, width, size):
    path = plot(f"--view orders --timing both --width-mm {width} --font-size {size}")
    root = ElementTree.parse(path).getroot()
    assert root.get("width") == f"{width}mm"
    _, _, across, down = map(float, root.get("viewBox").split())
    assert float(root.get("height")[:-2]) / width == pytest.approx(down / across, rel=1e-4)
    found = list(root.iterfind(".//{*}text"))
    assert len(found) > 20
    for text in found:
        points = float(text.get("font-size")) * width * POINTS_PER_MM / across
        assert points == pytest.approx(size, rel=1e-4)
        assert re.fullmatch("'Arial', .*, sans-serif", text.get("font-family"))
    for group in root.iterfind(".//{*}g[@transform]"):
        a, b, *_ = map(float, group.get("transform")[7:-1].split(","))
        assert a * a + b * b == pytest.approx(1)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler's pdftotext")
def test_a_pdf_has_its_width_and_text_of_its_size_within_the_page(plot):
    path = plot("--width-mm 90 --font-size 8 --font Courier", "a.pdf")
    done = subprocess.run(["pdftotext", "-bbox", path, "-"], capture_output=True, check=True)
    assert not done.stderr
    page = ElementTree.fromstring(done.stdout).find(".//{*}page")
    assert float(page.get("width")) == pytest.approx(90 * POINTS_PER_MM, abs=0.01)
    word = next(word for word in page if word.text == "plant")
    # Each letter of a typewriter's font is 0.6 of its size wide.
    assert (float(word.get("xMax")) - float(word.get("xMin"))) / 3 == pytest.approx(8, abs=0.1)
    assert max(float(word.get("xMax")) for word in page) < float(page.get("width"))
    assert max(float(word.get("yMax")) for word in page) < float(page.get("height"))


@pytest.mark.parametrize(
    ("flags", "size", "dpi"),
    [
        ("", (1200, 800), 96),
        ("--size 333x101", (333, 101), 96),
        ("--size 100x2000 --view gantt", (100, 2000), 96),
        ("--width-mm 127 --height-mm 63.5 --dpi 150", (750, 375), 150),
        ("--width-mm 127 --size 1000x700", (1000, 700), 200),
    ],
)
def test_a_png_has_its_pixels_and_carries_its_resolution(plot, flags, size, dpi):
    with Image.open(plot(flags, "a.png")) as image:
        assert image.size == size
        assert image.info["dpi"] == pytest.approx((dpi, dpi), abs=0.05)


def test_grey_has_no_colour(plot):
    with Image.open(plot("--grey --view gantt --select 3 --size 600x400", "a.png")) as image:
        picture = np.asarray(image)
    assert picture.std() > 10
    assert (picture == picture[..., :1]).all()


def test_labels_and_the_legend_can_be_left_out(plot):
    def shown(flags):
        found = texts(plot(flags))
        return "plant" in found, any(text.startswith("12") and text != "120" for text in found)

    assert shown("") == (True, True)
    assert shown("--no-legend") == (False, True)
    assert shown("--no-labels") == (True, False)


def test_each_choice_changes_the_figure(plot):
    choices = [
        *(f"--view gantt --timing {timing}" for timing in ("both", "earliest", "latest")),
        *("", "--select 3,4", "--only-vehicle 1", "--only-tour 2", "--moment 200"),
        *("--zoom 0,0,50,50", "--hide routes", "--font Times"),
    ]
    assert len({plot(flags).read_bytes() for flags in choices}) == len(choices)


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--width-mm 5", "Width (mm) must be at least 20"),
        ("--width-mm 30 --font-size 40", "no room"),
        ("--font-size nan", "Text size"),
        ("--width-mm 3000 --dpi 4800", "too large"),
        ("--font Nonesuch", "'Nonesuch' is not installed"),
        ("--timing soon", "both, earliest, latest, fresh"),
        ("--choice period=2", "no choice 'period'"),
        ("--choice period", "like period=3"),
        ("--select 99", "no customer 99"),
        ("--select 1.5", "numbers of customers"),
        ("--hide rivers", "no layer 'rivers'"),
        ("--only-vehicle 7", "no vehicle 7"),
        ("--only-tour 0", "no tour 0"),
        ("--moment soon", "--moment"),
        ("--zoom 5,5,1,1", "smaller corner first"),
    ],
)
def test_a_bad_choice_is_named_and_nothing_is_written(qapp, command, flags, reason):
    done = command(f"plot -o a.png {flags}", *EXAMPLE)
    assert done.status == 2
    assert reason in done.err
    assert not Path("a.png").exists()
