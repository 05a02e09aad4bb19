import pickle
import random
from dataclasses import asdict, replace
from decimal import Decimal
from itertools import permutations

import pytest

import travis
from tests.roads.towns import day, deliveries, grid
from tests.support import EXAMPLE_1
from travis.core.errors import InputError
from travis.core.numbers import INF, decimals
from travis.formats import catalogue
from travis.formats.text.source import Source
from travis.problems.geometry.following import longest_of
from travis.problems.loading import editing as loading_editing
from travis.problems.loading.plan import Plan
from travis.problems.perishable.editing import rearranged
from travis.problems.travel import with_factors, with_roads
from travis.problems.units import Units
from travis.roads.timing import by_road, retimed
from travis.solvers.kit.distances import distance_matrix

STOPS = [(0, 0), (950, 200), (400, 730), (130, 1000), (800, 520)]
both_problems = pytest.mark.parametrize("make", [day, deliveries])


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    town = grid(6, seed=1)
    town.way((0, 1900), (1000, 1900))  # an island
    town.way((1100, 500), (1100, 560))  # a yard with no way in
    return town.network(tmp_path_factory.mktemp("town"))


def trips(instance):
    geometry = instance.geometry
    arcs = permutations(range(len(instance.sites)), 2)
    return {arc: (geometry.distance(*arc), geometry.kilometres(*arc)) for arc in arcs}


def with_site_at(instance, number, point, make=day):
    there = make(STOPS[0], point).sites[1]
    sites = list(instance.sites)
    sites[number : number + 1] = [there._replace(demand=5 * bool(number))]
    return replace(instance, sites=tuple(sites))


def reopened(instance):
    return catalogue.loads(catalogue.dumps(instance))


def test_times_are_minutes_with_two_decimals_and_a_loading_cost_goes_by_kilometres(network):
    instance, notices = by_road(day(*STOPS), network)
    loading = by_road(deliveries(*STOPS), network).instance
    found = network.trips([instance.geometry.degrees(i) for i in range(5)], range(5))
    assert not notices and decimals(instance.travel_times.values()) == 2
    assert instance.travel(1, 2) != instance.travel(2, 1)
    for (i, j), (minutes, kilometres) in trips(instance).items():
        assert float(minutes) == pytest.approx(found.seconds[i, j] / 60, abs=0.005)
        assert float(kilometres) == pytest.approx(found.metres[i, j] / 1000, abs=0.0005)
        assert loading.distance(i, j) == kilometres
        assert distance_matrix(instance.geometry, 100)[i, j] == minutes * 100


@both_problems
@pytest.mark.parametrize("number", [0, 2, 5])
def test_a_moved_or_added_site_is_estimated_and_then_measured(network, make, number):
    before = by_road(make(*STOPS), network).instance
    edited = with_site_at(before, number, (620, 400), make)
    assert edited.geometry.estimated == reopened(edited).geometry.estimated == (number,)
    measured = retimed(edited, network).instance
    assert measured.geometry.estimated == ()
    assert trips(measured) == trips(by_road(edited, network).instance)
    assert retimed(measured, network).instance is measured
    for arc, (length, _) in trips(edited).items():
        if number in arc:
            assert 0.3 < length / measured.geometry.distance(*arc) < 2
        else:
            assert length == before.geometry.distance(*arc)


def test_an_estimate_beside_a_measured_site_has_its_times(network):
    before = by_road(day(*STOPS), network).instance
    edited = with_site_at(before, 2, (400, 733))
    assert float(edited.travel(1, 2)) == pytest.approx(float(before.travel(1, 2)), abs=0.03)
    assert float(edited.travel(2, 1)) == pytest.approx(float(before.travel(2, 1)), abs=0.03)


@both_problems
def test_times_follow_renumbered_sites_and_wait_for_a_deleted_one(network, make):
    before = by_road(make(*STOPS), network).instance
    order = [0, 3, 1, 1]
    if make is day:
        after = rearranged(before, order[1:])[0]
    else:
        after = loading_editing.rearranged(before, Plan(()), order[1:])[0]
    for i, j in permutations(range(4), 2):
        assert after.geometry.distance(i, j) == before.geometry.distance(order[i], order[j])
    assert trips(replace(reopened(after), sites=before.sites)) == trips(before)


def test_doubtful_sites_are_named_and_the_file_remembers_why(network):
    doubtful = [(500, 1350), (500, 1900), (9000, 0), (1100, 530)]
    instance, notices = by_road(day(*STOPS[:2], *doubtful), network)
    assert notices == (
        "customer 2 (S2) lies far from any road; it is timed to the nearest, 350 m away",
        "customer 3 (S3) is cut off from the plant: no road leads there, or none back",
        "customer 4 (S4) lies outside town.osm.pbf, 8.0 km from its nearest road; its times are"
        " estimates",
        "customer 5 (S5) is on a street that is cut off; it is timed to a connected road"
        " 100 m away",
    )
    assert (instance.travel(0, 3), instance.geometry.estimated) == (INF, (4,))
    assert retimed(instance, network) == (instance, ())
    assert 9 < instance.travel(0, 4) < INF
    assert reopened(instance).geometry.roads.remarks == instance.geometry.roads.remarks
    assert trips(reopened(instance)) == trips(instance)


def test_a_plant_on_an_island_is_named(network):
    assert "the plant that is cut off" in by_road(day((500, 1900), *STOPS), network).notices[0]


def test_what_cannot_have_road_times_is_refused(network):
    with pytest.raises(InputError, match="the plant lies outside"):
        by_road(day((50_000, 0), (0, 0)), network)
    with pytest.raises(InputError, match="the plant lies outside"):
        by_road(with_site_at(by_road(day(*STOPS), network).instance, 0, (50_000, 0)), network)
    with pytest.raises(InputError, match="need latitudes and longitudes"):
        by_road(EXAMPLE_1, network)
    with pytest.raises(InputError, match="at most 1,000 customers"):
        by_road(day(*[(0, 0)] * 1002), network)


@pytest.mark.parametrize("seed", range(6))
def test_factors_scale_any_times_and_can_be_taken_back_after_saving(network, seed):
    draw = random.Random(seed)
    plain = [
        day(*STOPS),
        replace(day(*STOPS), travel_times={(0, 1): Decimal("7.125"), (2, 3): INF}),
        by_road(day(*STOPS), network).instance,
    ][seed % 3]
    traffic, margin = (Decimal(draw.randint(50, 200)) / 100 for _ in range(2))
    scaled = reopened(with_factors(with_factors(plain, margin=margin), traffic=traffic))
    for arc in permutations(range(5), 2):
        wanted = plain.travel(*arc) * traffic * margin
        assert wanted <= scaled.travel(*arc) <= wanted + Decimal("0.01")
    times = {arc: scaled.travel(*arc) for arc in permutations(range(5), 2)}
    assert dict(scaled.travel_times.items()) == times
    assert longest_of(scaled.travel_times) == max(set(times.values()) - {INF})
    order = [4, 1, 3, 2]
    restored = with_factors(rearranged(scaled, order)[0], traffic=1, margin=1)
    assert catalogue.dumps(restored) == catalogue.dumps(rearranged(plain, order)[0])


def test_a_price_per_kilometre_stays_on_roads_and_in_traffic(network):
    van = travis.Vehicle(travel_cost=Decimal("0.5"))  # 0.60 a kilometre at 50 km/h
    crow = replace(day(*STOPS), vehicles=(van,), units=Units(clock=True))
    driven = by_road(crow, network).instance
    jammed = with_factors(driven, traffic=2)
    assert 2 * jammed.geometry.mean_speed == driven.geometry.mean_speed < 45
    for instance in (driven, reopened(jammed), with_roads(jammed, None)):
        per_kilometre = float(instance.travel_cost(1)) * 60 / instance.geometry.mean_speed
        assert per_kilometre == pytest.approx(0.6, abs=1e-4)


@both_problems
def test_an_instance_by_road_can_be_pickled_compared_and_taken_apart(network, make):
    instance = by_road(make(*STOPS), network).instance
    copy = pickle.loads(pickle.dumps(instance))
    assert copy == instance != make(*STOPS) == with_roads(instance, None)
    assert hash(copy) == hash(instance) and trips(copy) == trips(instance)
    assert len(asdict(instance)["sites"]) == 5


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("\nt 0 1 ", "\nt 0 1 9", "do not match"),
        ("#: road-minutes 0 ", "#: road-minutes ", "do not match"),
        ("#: road-kilometres 0 ", "#: road-kilometres nan ", "is damaged"),
        ("measured", "guessed", "is damaged"),
        ('#: roads "', "#: roads ", "is damaged"),
        ("#: factors 2", "#: factors -2", "do not match"),
    ],
)
def test_the_t_lines_win_over_comments_that_were_changed(network, old, new, cause):
    instance = with_factors(by_road(day(*STOPS), network).instance, traffic=2)
    reading = catalogue.read_source(Source(catalogue.dumps(instance).replace(old, new, 1)))
    assert any(cause in notice for notice in reading.notices)
    assert reading.instance.geometry.roads is None
    assert reading.instance.travel(1, 2) == instance.travel(1, 2)
