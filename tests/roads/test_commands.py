import json

import numpy as np
import pytest

import travis
from tests.cli.conftest import command  # noqa: F401
from tests.roads.test_osrm import changed, serving
from tests.roads.towns import grid, place, table
from tests.support import ROOT, judge, needs_shared
from travis.formats import catalogue
from travis.generator.measures import measure
from travis.generator.record import recorded
from travis.problems.catalogue import problem_of
from travis.roads.network import Network

pytestmark = pytest.mark.filterwarnings("ignore::travis.Notice")
STOPS = [(0, 0), (950, 200), (400, 730), (500, 9000)]


@pytest.fixture(scope="module")
def extract(tmp_path_factory):
    return grid(6, seed=1).write(tmp_path_factory.mktemp("town") / "town.osm.pbf")


def test_a_table_by_road_becomes_a_file_that_needs_no_extract(command, extract, tmp_path):  # noqa: F811
    stops = table(tmp_path / "stops.csv", *STOPS)
    done = command("convert --traffic 1.5 -o day.txt --roads", extract, stops)
    assert done.status == 0 and "customer 3 (Stop 3) lies outside town.osm.pbf" in done.err
    assert "crow" not in done.err and str(extract.parent) not in (tmp_path / "day.txt").read_text()
    saved = travis.read(tmp_path / "day.txt")
    free = travis.read(stops, roads=extract)
    assert float(saved.travel(0, 1) / free.travel(0, 1)) == pytest.approx(1.5, abs=0.01)
    assert saved.geometry.kilometres(0, 1) == free.geometry.kilometres(0, 1) > 1.1
    loading = travis.read(stops, roads=extract, problem="loading")
    assert loading.distance(0, 1) == free.geometry.kilometres(0, 1)


def test_an_added_order_is_measured_or_said_to_be_estimated(command, extract, tmp_path):  # noqa: F811
    command("convert -o day.txt --roads", extract, table(tmp_path / "stops.csv", *STOPS[:3]))
    order = "name=Rush, latitude={}, longitude={}, demand=1".format(*place(600, 400))
    guessed = command("convert day.txt -o guessed.txt --add-order", order)
    assert "travel times are estimates" in guessed.err
    assert travis.read(tmp_path / "guessed.txt").geometry.estimated == (3,)
    command("convert day.txt -o measured.txt --add-order", order, "--roads", extract)
    assert travis.read(tmp_path / "measured.txt").geometry.estimated == ()


@needs_shared
def test_the_judge_reads_the_road_times(extract, tmp_path):
    instance = travis.read(table(tmp_path / "stops.csv", *STOPS), roads=extract, traffic=1.3)
    travis.write(instance, tmp_path / "day.txt")
    plan = travis.Plan((travis.Tour(1, (2, 1, 3)),), (2, 1, 3))
    solution = json.loads(solution_text(instance, plan, tmp_path))
    assert judge(tmp_path / "day.txt", solution).returncode == 0
    solution["tours"][0]["stops"][1]["time"] -= 0.02
    assert judge(tmp_path / "day.txt", solution).returncode == 1


def solution_text(instance, plan, folder):
    timed = problem_of(instance).complete(instance, "mvmtp", plan)
    solution = travis.Solution("mvmtp", timed, travis.check(instance, timed).objective)
    travis.write(solution, folder / "plan.json", instance=instance)
    return (folder / "plan.json").read_text()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--roads a.pbf --matrix b.csv", "--matrix and --roads each give the travel times"),
        ("--roads absent.pbf", "absent.pbf: the extract cannot be opened"),
        ("--traffic 0", "Traffic must be at least 0.1"),
    ],
)
def test_flags_that_cannot_be_met(command, tmp_path, flags, cause):  # noqa: F811
    done = command(f"convert {flags}", table(tmp_path / "stops.csv", *STOPS))
    assert done.status == 2 and cause in done.err


def test_a_server_that_only_a_file_names_is_never_contacted(command, tmp_path):  # noqa: F811
    stops = table(tmp_path / "stops.csv", *STOPS)
    with serving(changed()) as (url, asked):
        assert command("convert -o day.travis --osrm", url, stops).status == 0
        assert asked and url not in (tmp_path / "day.travis").read_text()
        asked.clear()
        (tmp_path / "plan.toml").write_text(
            f'solvers = ["auto"]\niterations = 1\nfiles = ["stops.csv"]\n[import]\nosrm = "{url}"\n'
        )
        done = command("experiment plan.toml -o out")
    assert done.status == 2 and "no address that a file names" in done.err and not asked


@pytest.mark.parametrize("layout", ["uniform", "clustered"])
def test_generating_on_a_town(extract, layout):
    def generated(**changes):
        recipe = {"n": 40, "seed": 3, "rwtw": 0.2, "rpl": 0.5, "rpt": 0.1, "layout": layout}
        return travis.generate(roads=extract, **recipe | changes)

    instance = generated()
    assert catalogue.dumps(instance) == catalogue.dumps(generated())
    assert generated(n=10).geometry.points == instance.geometry.points[:11]
    assert generated(seed=4).geometry.points[1:] != instance.geometry.points[1:]
    assert measure(instance) == pytest.approx((0.2, 0.2, 0.5, 0.1), rel=0.15)
    assert recorded(instance.generated)["roads"] == "town.osm.pbf"
    places = [instance.geometry.degrees(i) for i in range(41)]
    trips = Network.read(extract).trips(places, range(41))
    assert max(access.gap for access in trips.access) < 0.2 and len(set(places)) == 41
    assert np.isfinite(trips.seconds).all() and (trips.seconds != trips.seconds.T).any()
    assert float(instance.travel(5, 9)) == pytest.approx(trips.seconds[5, 9] / 60, abs=0.005)


def test_generating_a_loading_cost_on_a_town(extract):
    instance = travis.generate("loading", n=8, roads=extract, depot="corner")
    assert catalogue.loads(catalogue.dumps(instance)) == instance
    assert instance.distance(0, 1) == instance.geometry.kilometres(0, 1) > 0
    assert instance.geometry.degrees(0) == pytest.approx((48, 11), abs=0.001)


def test_a_stored_file_keeps_its_roads():
    instance = travis.read(ROOT / "tests" / "stored" / "1.2" / "roads.txt")
    geometry = instance.geometry
    assert (geometry.roads.source, geometry.estimated) == ("town.osm.pbf", (3,))
    assert (float(geometry.traffic), float(geometry.kilometres(0, 1))) == (1.5, 1.25)
