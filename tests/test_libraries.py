"""A short use of every dependency.

`scripts/test-lowest` runs this file with their lowest versions.
"""

import csv
import io
import shlex
import sys

import numpy as np
import psutil
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

import travis
from tests.roads.towns import Town, table
from tests.support import EXAMPLE_1
from travis.cli import commands
from travis.cli.progress import Meter
from travis.core.files import cache_folder
from travis.gui import app, icons
from travis.gui.debugger.animation.export import export as animate
from travis.gui.debugger.animation.script import Script
from travis.gui.document import opening
from travis.gui.experiments import draft
from travis.gui.shell.window import Window
from travis.programs.command import Command
from travis.programs.solver import install
from travis.solvers import catalogue
from travis.solvers.perishable.mip.solver import export
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request
from travis.solvers.trace.recorder import record

pytestmark = pytest.mark.filterwarnings("ignore::travis.Notice")
PLAN = """
model = "fixed"
solvers = ["mip", {solver = "mip", label = "none", iterations = 0}]
[generate]
n = 5
count = 10
"""


def colours(image):
    image = image.convertToFormat(QImage.Format.Format_ARGB32)
    return len(np.unique(np.frombuffer(image.constBits(), np.uint32)))


def test_highs_and_pulp_solve_and_export_a_mip(tmp_path):
    solution = travis.solve(EXAMPLE_1, "svesp", "mip")
    assert (solution.status, solution.objective) == ("optimal", 17)
    assert travis.solve(travis.generate("pidrp", n=3, periods=2), solver="mip").status == "optimal"
    export(Task(EXAMPLE_1, "fixed"), tmp_path / "model.mps")
    assert "Y_0_1" in (tmp_path / "model.mps").read_text()


def test_psutil_ends_a_program(tmp_path):
    code = "import time; print('{\"tours\": []}'); time.sleep(60)"
    entry = install(Command(shlex.join([sys.executable, "-c", code]), str(tmp_path)))
    try:
        assert travis.solve(EXAMPLE_1, solver=entry.name, iterations=1).iterations == 1
    finally:
        catalogue._ENTRIES.remove(entry)
    assert not [child for child in psutil.Process().children(True) if code in child.cmdline()]


def test_numba_compiles_a_kernel():
    instance = travis.generate("loading", n=8, seed=1)
    assert len(travis.solve(instance, solver="savings").plan.routes) < instance.n


def test_qt_pyqtgraph_and_qtawesome_draw_the_window(qtbot):
    app.application()
    window = Window(opening.example(opening.START))
    window.files.may_replace = lambda: True
    qtbot.addWidget(window)
    window.resize(1366, 740)
    with qtbot.waitExposed(window):
        window.show()
    view = window.workspace.views["map"]
    qtbot.waitUntil(lambda: colours(view.grab().toImage()) > 200, timeout=30_000)
    group = window.workspace.group_of("instance")
    qtbot.mouseClick(group.bar, Qt.MouseButton.LeftButton, pos=group.bar.tabRect(1).center())
    assert group.current == group.keys[1]
    assert colours(window.workspace.reveal("gantt").grab().toImage()) > 200
    assert "play" in icons._font()[1]
    assert colours(icons.icon("play").pixmap(32).toImage()) > 1


def test_pillow_writes_an_animation(qapp, tmp_path):
    trace = record(Request(Task(EXAMPLE_1, "fixed"), "mip", limits=Limits(iterations=2)))
    list(animate(trace, tmp_path / "run.gif", Script(), {}))
    with Image.open(tmp_path / "run.gif") as image:
        assert image.n_frames > 1


def test_rich_draws_a_progress_bar(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    with Meter() as meter:
        meter.show("half way", 0.5)
    assert "half way" in terminal.getvalue()


def test_platformdirs_names_the_cache(monkeypatch):
    monkeypatch.delenv("TRAVIS_CACHE", raising=False)
    assert "travis" in cache_folder().parts


def test_openpyxl_writes_and_reads_a_workbook(tmp_path):
    instance = travis.generate(n=5, seed=1)
    travis.write(instance, tmp_path / "day.xlsx")
    assert travis.read(tmp_path / "day.xlsx").sites == instance.sites


def test_charset_normalizer_finds_a_code_page(tmp_path):
    names = ["東京の倉庫", "さくら商店", "ひまわりベーカリー"]
    rows = [f"{name},{number},0,99,{number},0" for number, name in enumerate(names)]
    (tmp_path / "day.csv").write_bytes(
        "\n".join(["name,demand,opens,closes,x,y", *rows]).encode("cp932")
    )
    assert [site.name for site in travis.read(tmp_path / "day.csv").sites] == names


def test_shapely_keeps_customers_in_a_region():
    instance = travis.generate(n=20, fill="POLYGON ((0 0, 40 0, 0 40, 0 0))")
    assert all(site.x + site.y <= 40 for site in instance.sites[1:])


def test_tomlkit_edits_a_plan_and_keeps_its_comments():
    assert draft.edited("seeds = [1]  # few\n", "seeds", [1, 2]) == "seeds = [1, 2]  # few\n"


def test_dask_scipy_and_jinja_run_an_experiment_and_report_it(tmp_path):
    distributed = pytest.importorskip("distributed")
    (tmp_path / "plan.toml").write_text(PLAN)
    settings = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, **settings
    ) as local:
        words = [
            tmp_path / "plan.toml",
            "-o",
            tmp_path / "out",
            "--scheduler",
            local.scheduler_address,
        ]
        assert commands.run(["experiment", *map(str, words)]) == 0
    rows = csv.DictReader(io.StringIO((tmp_path / "out" / "results.csv").read_text()))
    assert [row["status"] for row in rows] == ["optimal", "feasible"] * 10
    assert (
        "mip ranks best and is significantly better than none"
        in (tmp_path / "out" / "report.html").read_text()
    )


def test_osmium_and_scipy_find_the_way_round_a_one_way_street(tmp_path):
    town = Town()
    town.way((0, 0), (1000, 0), oneway="yes")
    town.way((1000, 0), (1000, 500), (0, 500), (0, 0))
    stops = table(tmp_path / "stops.csv", (0, 0), (1000, 0))
    geometry = travis.read(stops, roads=town.write(tmp_path / "town.osm.pbf")).geometry
    assert (geometry.kilometres(0, 1), geometry.kilometres(1, 0)) == (1, 2)
