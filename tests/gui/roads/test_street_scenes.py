"""The map of an instance that is driven by road: its layers, its figures, and its GeoJSON."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from PySide6.QtGui import QFont, QImage, QPainter

import travis
from tests.gui.hands import pixels
from tests.gui.roads.blocks import METRES, Blocks, corner, on_streets, planned, unmeasured
from travis.core.errors import InputError
from travis.formats import solution_file
from travis.gui import theme
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.adapters.perishable import timings
from travis.gui.document.opening import solution_of
from travis.gui.document.state import Shown, State
from travis.gui.figure_style import FigureStyle
from travis.gui.figures import Figure
from travis.gui.scene import SERIES, Box, Curve, Paths, Scene, Streets, nth_dash, series
from travis.gui.views.annotations import scene_of
from travis.gui.views.frame import fitted
from travis.gui.views.paint.grey import dashed
from travis.gui.views.picking import nearest_place
from travis.gui.views.picture import Picture
from travis.gui.views.switches import Switches
from travis.problems.loading.plan import Plan

PROBLEMS = ("perishable", "loading")


def map_of(shown):
    return scene_of(adapter_for(shown.problem).charts[0], shown)


def painted(scene, frame):
    image = QImage(round(frame.width), round(frame.height), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        picture = Picture(scene, frame, ([], []), frozenset(), QFont())
        picture.paint(painter, Box(0, 0, frame.width, frame.height), (), None)
    return pixels(image)


def is_coloured(picture, frame, x, y):
    left, top = round(frame.px(x)) - 6, round(frame.py(y)) - 6
    return np.ptp(picture[top : top + 13, left : left + 13], axis=2).max() > 50


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_leg_is_drawn_and_picked_round_its_corner(qapp, problem):
    state = planned(problem)
    x, y = corner(state, 0, 1)
    for shown, by_road in ((on_streets(state), True), (Shown(state), False)):
        scene = map_of(shown)
        frame = fitted(scene, 400, 400)
        gap, place = nearest_place(scene, frame, frame.px(x), frame.py(y))
        assert is_coloured(painted(scene, frame), frame, x, y) == by_road
        assert (gap < 4 and place == (0, 0)) == by_road


def test_a_vehicle_drives_round_the_corner():
    shown = on_streets(planned())
    times = timings.on_show(shown)[0].times
    x, y = corner(shown.state, 0, 1)
    driving = times.arrival[0] - times.departure[0]
    moment = adapter_for(shown.problem).charts[0].moment
    for share, place, turn in ((1 / 3, (x / 2, y), 0), (5 / 6, (x, x / 4), 0.25)):
        vehicle = moment(shown, times.departure[0] + share * driving)[-1]
        assert vehicle.box[:2, 0] == pytest.approx(place, abs=0.01)
        assert vehicle.turn[0] == pytest.approx(turn, abs=0.01)


def test_streets_move_with_a_pan_and_stay_under_a_faded_tour(qapp):
    scene = map_of(on_streets(planned()))
    assert isinstance(Switches(tour=0).apply(scene).layers[0], Streets)
    bare = replace(scene, layers=scene.layers[:1], kilometres=0, credit="")
    frame = fitted(scene, 600, 400)
    step = 37 * (frame.view.x1 - frame.view.x0) / frame.width
    view = frame.view._replace(x0=frame.view.x0 + step, x1=frame.view.x1 + step)
    before = painted(bare, frame)
    assert (painted(bare, frame._replace(view=view))[:, :-37] == before[:, 37:]).all()
    paper = theme.colour("paper").getRgb()[:3]
    column = before[:, round(frame.px(0.3))]
    street = round(frame.py(0.01 * METRES / 1000 / scene.kilometres))
    assert (column[street - 1 : street + 2] != paper).any()
    assert (column[street + 4 : street + 12] == paper).all()
    assert abs(before - paper).max() < 70, "they are quiet"


def test_the_scale_bar_is_as_long_as_it_says_and_the_credit_is_there(qapp):
    state = planned()
    scene = map_of(on_streets(state))
    assert float(state.instance.sites[1].x) * scene.kilometres == pytest.approx(4.448, abs=0.01)
    frame = fitted(scene, 500, 400)
    foot = painted(replace(scene, layers=()), frame)[-15:]
    inked = abs(foot - theme.colour("paper").getRgb()[:3]).sum(axis=2) > 90
    runs = np.diff(np.flatnonzero(np.diff(np.pad(inked, ((0, 0), (1, 1))).ravel())))[::2]
    kilometre = frame.px(1 / scene.kilometres) - frame.px(0)
    assert runs.max() == pytest.approx(2 * kilometre, abs=2.5)
    assert inked[:, -100:].sum() > 50


def test_a_figure_has_vector_streets_and_keeps_its_credit_without_labels_or_note(qapp):
    style = FigureStyle(90, grey=True, labels=False, note=False, legend=False)
    root = ElementTree.fromstring(Figure(map_of(on_streets(planned())), style).svg())
    assert "© OpenStreetMap contributors" in map(str.strip, root.itertext())
    assert not root.findall(".//{*}image")
    paths = root.findall(f".//{{*}}g[@stroke='{theme.COLOURS['street'].grey}']/{{*}}path")
    assert sum(path.get("d").count("M") for path in paths) >= 8


def test_an_estimate_is_marked_and_its_legs_are_straight():
    state = planned()
    moved = adapter_for(Shown(state).problem).set_cells(state, {(3, "x"): "-1"})
    scene = map_of(on_streets(moved))
    (mark,) = (layer for layer in scene.legend if "estimated" in layer.legend)
    assert mark.box[0].tolist() == [-1]
    routes = [it for it in scene.layers if isinstance(it, Paths) and it.group == "Routes"]
    assert [np.diff(layer.lines.starts).max() for layer in routes] == [5, 2]


def test_in_grey_eight_routes_have_eight_dashes():
    instance = travis.generate("loading", n=SERIES, seed=1)
    plan = Plan(tuple((i,) for i in instance.customers))
    scene = map_of(Shown(State(instance, Shown(planned("loading")).model, plan)))
    assert len({it.stroke for it in dashed(scene.layers) if it.group == "Routes"}) == SERIES
    curves = Scene([Curve(0, 0, colour=series(k), dash=nth_dash(k)) for k in range(SERIES)])
    assert len({curve.stroke for curve in dashed(curves.layers)}) == SERIES


@pytest.mark.parametrize("problem", PROBLEMS)
def test_geojson_has_the_tours_along_their_roads_and_the_customers(tmp_path, problem):
    state = planned(problem)
    path = tmp_path / "plan.geojson"
    solution_file.write(solution_of(Shown(state)), path, state.instance, Blocks().paths)
    text = path.read_text(encoding="utf-8")
    tour = shapely.from_geojson(text).geoms[0]
    first, _, _, _, bo, _ = (each["properties"] for each in json.loads(text)["features"])
    assert list(tour.coords[:3]) == [(0, 0), (0.04, 0), (0.04, 0.02)]
    assert first["kilometres"] == pytest.approx(tour.length * METRES / 1000, abs=0.01)
    assert (bo["name"], bo["tour"], bo["stop"], bo["demand"]) == ("<b>Bo</b>", 1, 2, 7)
    assert "OpenStreetMap" in json.loads(text)["attribution"]


def test_geojson_is_refused_without_degrees(tmp_path):
    state = planned()
    plain = replace(unmeasured(), georeference=None)
    with pytest.raises(InputError, match="needs latitudes and longitudes"):
        solution_file.write(solution_of(Shown(state)), tmp_path / "plan.geojson", plain)
    assert not list(tmp_path.iterdir())
