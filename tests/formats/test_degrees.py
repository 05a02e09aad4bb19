"""A table's latitudes and longitudes stay with the instance."""

import csv
import random
from dataclasses import replace
from decimal import Decimal

import pytest

import travis
from travis.problems.geometry.globe import Degrees, project, unproject

pytestmark = pytest.mark.filterwarnings("ignore::travis.Notice")

PLACES = [("48.137154", "11.576124"), ("48.15", "11.6"), ("48.1203", "11.54981")]
DEGREES = [Degrees(*map(Decimal, place)) for place in PLACES]
PROBLEMS = ["perishable", "loading", "production-routing"]


def table(tmp_path, problem):
    demand = "period 1" if problem == "production-routing" else "demand"
    rows = [f"{i},{5 * i},{latitude},{longitude}" for i, (latitude, longitude) in enumerate(PLACES)]
    path = tmp_path / "town.csv"
    path.write_text("\n".join([f"id,{demand},lat,lon", *rows]))
    return travis.read(path, problem=problem)


def degrees(instance):
    return [instance.geometry.degrees(i) for i in range(instance.n + 1)]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_they_survive_the_problem_s_own_format(tmp_path, problem):
    instance = table(tmp_path, problem)
    travis.write(instance, tmp_path / "saved")
    again = travis.read(tmp_path / "saved")
    assert degrees(instance) == DEGREES
    assert again == instance
    assert again.georeference == instance.georeference


@pytest.mark.parametrize("problem", PROBLEMS)
def test_they_survive_a_table_beside_the_positions(tmp_path, problem):
    instance = table(tmp_path, problem)
    travis.write(instance, tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        assert [(row["latitude"], row["longitude"]) for row in csv.DictReader(file)] == PLACES
    again = travis.read(tmp_path / "out.csv", problem=problem)
    assert again.geometry.points == instance.geometry.points
    assert degrees(again) == DEGREES


def test_they_follow_a_renumbered_site_and_a_moved_one(tmp_path):
    instance = table(tmp_path, "perishable")
    plant, first, second = instance.sites
    north = plant._replace(y=Decimal("1.2"), demand=1)  # a kilometre, at 50 km/h
    edited = replace(instance, sites=(plant, second, first, north))
    assert degrees(edited)[:3] == [DEGREES[0], DEGREES[2], DEGREES[1]]
    assert degrees(edited)[3] == (Decimal("48.146147"), DEGREES[0].longitude)


def test_a_format_without_them_says_so(tmp_path):
    instance = table(tmp_path, "perishable")
    with pytest.warns(travis.Notice, match="the latitudes and longitudes"):
        travis.write(instance, tmp_path / "out.txt", "solomon")


def test_a_damaged_line_costs_only_its_own_degrees(tmp_path):
    path = tmp_path / "saved.txt"
    travis.write(table(tmp_path, "perishable"), path)
    path.write_text(path.read_text().replace("#: projection 48.137154", "#: projection north"))
    with pytest.warns(travis.Notice, match="was ignored: expected '#: projection"):
        assert degrees(travis.read(path)) == DEGREES


def test_unprojecting_undoes_projecting():
    rng = random.Random(1)
    for _ in range(200):
        centre = Degrees(rng.uniform(-80, 80), rng.uniform(-170, 170))
        place = (centre.latitude + rng.uniform(-5, 5), centre.longitude + rng.uniform(-5, 5))
        assert unproject(*project(place, centre), centre) == pytest.approx(place, abs=1e-9)
