"""Streets and GeoJSON from the command line."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest
import shapely

from tests.roads import towns
from travis.cli.commands import run
from travis.formats import catalogue, solution_file
from travis.gui import theme
from travis.problems.base import Solution
from travis.problems.loading.plan import Plan
from travis.problems.loading.problem import PROBLEM
from travis.problems.travel import with_roads
from travis.roads.network import Network
from travis.roads.timing import by_road


def test_plot_draws_the_streets_and_writes_geojson_along_them(qapp, tmp_path, monkeypatch, capsys):
    town = towns.Town()
    town.way((0, 0), (900, 0), (900, 900))
    town.way((900, 0), (900, -300), (100, -300))
    network = town.network(tmp_path)
    monkeypatch.setattr(Network, "read", lambda *_: network)
    monkeypatch.chdir(tmp_path)
    catalogue.write(towns.deliveries((0, 0), (900, 900)), "day.vrp")
    solution_file.write(Solution(PROBLEM.default_model, Plan(((1,),)), 0), "plan.json")
    for output in ("map.svg", "plan.geojson"):
        assert run(["plot", "day.vrp", "plan.json", "--roads", network.name, "-o", output]) == 0
    strokes = {group.get("stroke") for group in ElementTree.parse("map.svg").iterfind(".//{*}g")}
    assert theme.COLOURS["street"].light in strokes
    tour = json.loads((tmp_path / "plan.geojson").read_text())["features"][0]
    bend = shapely.Point(*map(float, towns.place(900, 0)[::-1]))
    assert shapely.geometry.shape(tour["geometry"]).distance(bend) < 1e-5
    assert tour["properties"]["follows_roads"]
    assert tour["properties"]["kilometres"] == pytest.approx(3.6, abs=0.01)

    stored = by_road(towns.deliveries((0, 0), (900, 900)), network).instance
    longer = replace(stored.geometry.roads, metres=2 * stored.geometry.roads.metres)
    catalogue.write(with_roads(stored, longer), "day.vrp")
    assert run(["plot", "day.vrp", "plan.json", "--roads", network.name, "-o", output]) == 0
    tour = json.loads((tmp_path / output).read_text())["features"][0]["properties"]
    assert (tour["kilometres"], tour["follows_roads"]) == (pytest.approx(7.2, abs=0.02), True)

    assert run(["plot", "day.vrp", "-o", "none.geojson"]) == 2
    assert "needs a solution" in capsys.readouterr().err

    elsewhere = towns.Town()
    elsewhere.way((9000, 0), (9900, 0))
    network = elsewhere.network(tmp_path)
    for output in ("map.svg", "plan.geojson"):
        assert run(["plot", "day.vrp", "plan.json", "--roads", network.name, "-o", output]) == 2
        assert "all sites lie outside the roads of town" in capsys.readouterr().err
