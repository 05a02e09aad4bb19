import heapq
import math
import random
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest

from tests.roads.towns import Town, grid, place
from travis.problems.geometry.globe import Georeference
from travis.roads import network as networks
from travis.roads import trees
from travis.roads.edges import edges_of, offsets
from travis.roads.streets import on_map
from travis.roads.turns import turns_of


@pytest.fixture
def drive(tmp_path):
    def trips(town, *points):
        return town.network(tmp_path).trips([place(*each) for each in points], range(len(points)))

    return trips


def block(**south):
    """A square of 1 km. Its southern side, from west to east, has these tags."""
    town = Town()
    town.way((-200, 0), (0, 0))
    town.way((0, 0), (500, 0), (1000, 0), **south)
    town.way((1000, 0), (1200, 0))
    town.way((1000, 0), (1000, 1000), (0, 1000), (0, 0))
    return town


def crossing():
    """Four arms of 500 m, and a road round the north-west."""
    town = Town()
    arms = [town.way((0, 0), end) for end in ((0, -500), (-500, 0), (0, 500), (500, 0))]
    town.way((0, 500), (-500, 500), (-500, 0))
    return town, arms


def test_a_trip_starts_and_ends_part_way_along_a_segment(drive):
    town = Town()
    town.way((0, 0), (1000, 0), maxspeed=45)
    trips = drive(town, (100, 30), (700, -10))
    assert trips.metres == pytest.approx(np.array([[0, 600], [600, 0]]), abs=0.1)
    assert trips.seconds[0, 1] == pytest.approx(60, abs=0.01)
    assert [access.gap for access in trips.access] == pytest.approx([30, 10], abs=0.1)


@pytest.mark.parametrize("tags", [{"oneway": "yes"}, {"junction": "roundabout"}])
def test_a_place_just_behind_on_a_one_way_street_is_a_whole_round_away(drive, tags):
    metres = drive(block(**tags), (300, 0), (400, 0)).metres
    assert (metres[0, 1], metres[1, 0]) == pytest.approx((100, 3900), abs=1)


def test_a_closed_roundabout_with_one_arm(drive):
    town = Town()
    town.way((0, 0), (100, 0), (100, 100), (0, 100), (0, 0), junction="roundabout")
    town.way((-300, 0), (0, 0))
    metres = drive(town, (-300, 0), (50, 0)).metres
    assert (metres[0, 1], metres[1, 0]) == pytest.approx((350, 650), abs=0.1)


def test_the_fastest_road_wins_over_the_shortest(drive):
    assert drive(block(maxspeed=5), (-100, 0), (1100, 0)).metres[0, 1] == pytest.approx(3200, abs=1)


@pytest.mark.parametrize("tags", [{"access": "destination"}, {"hov": "designated"}])
def test_a_road_for_callers_is_entered_but_not_driven_through(drive, tags):
    metres = drive(block(**tags), (-100, 0), (1100, 0), (100, 0)).metres
    assert metres[0, 1:] == pytest.approx([3200, 200], abs=1)


def test_a_bollard_stops_a_car_and_a_light_delays_it(drive):
    def trip(**tags):
        town = block()
        town.node_tags[500, 0] = tags
        return drive(town, (400, 0), (600, 0))

    assert trip(barrier="bollard").metres[0, 1] == pytest.approx(3800, abs=1)
    assert trip(barrier="gate").seconds[1, 0] - trip().seconds[1, 0] == pytest.approx(60)
    lit = trip(highway="traffic_signals", **{"traffic_signals:direction": "forward"})
    assert lit.seconds - trip().seconds == pytest.approx(np.array([[0, 2], [0, 0]]))


def test_a_bridge_does_not_join_the_road_below(drive):
    town = Town()
    town.way((-500, 0), (0, 0), (500, 0))
    town.way((0, -500), (0, 0, "above"), (0, 500))
    assert drive(town, (-400, 0), (0, 400)).seconds[0, 1] == math.inf


def test_turns_take_time_and_a_left_one_takes_longest(drive):
    seconds = drive(crossing()[0], (0, -100), (0, 100), (100, 0), (-100, 0)).seconds
    straight, right, left = seconds[0, 1:] - 200 * 3.6 / 25
    assert straight < 0.1 < 1 < right < left - 2 < 7.5


def test_where_roundabouts_run_clockwise_the_right_turn_takes_longest(drive):
    def turns(sense):
        town = crossing()[0]
        ring = [(500, 0), (520, -20), (540, 0), (520, 20), (500, 0)]
        town.way(*ring[::sense], junction="roundabout")
        return drive(town, (0, -100), (100, 0), (-100, 0)).seconds[0, 1:]

    right, left = turns(1)
    assert right < left - 2
    assert turns(-1) == pytest.approx([left, right], abs=0.01)


@pytest.mark.parametrize("tags", [{"highway": "motorway", "oneway": "no"}, {"tunnel": "yes"}])
def test_no_door_is_served_from_a_motorway_or_a_tunnel(drive, tags):
    town = Town()
    town.way((0, 0), (2000, 0), **tags)
    town.way((0, 0), (0, 100), (1000, 100))
    access = drive(town, (500, 30), (500, 1), (1900, 30)).access
    assert [each.gap for each in access] == pytest.approx([70, 1, 30], abs=0.1)
    assert not any(each.moved for each in access)


def test_a_town_on_the_date_line_is_like_any_other(tmp_path, monkeypatch):
    def driven(longitude):
        monkeypatch.setattr("tests.roads.towns.ORIGIN", (-17.0, longitude))
        network = grid(4).network(tmp_path)
        places = [place(*each) for each in ((10, 50), (250, 390), (590, 210), (5000, 0))]
        return network.trips(places, range(4)), network.paths([(places[0], places[2])])[0]

    (usual, _), (trips, path) = driven(11.0), driven(179.997)
    assert trips.seconds == pytest.approx(usual.seconds, abs=0.05)
    assert [each.outside for each in trips.access] == [False, False, False, True]
    assert -180 < path[-1, 1] < -179.99 and 179.99 < path[0, 1] < 180


@pytest.mark.parametrize(
    ("end", "rule", "tags", "metres"),
    [
        (1, "no_left_turn", {}, 1200),  # on to the dead end in the east, and back
        (2, "only_straight_on", {}, 2000),
        (1, "no_left_turn", {"except": "psv;motorcar"}, 200),
        (1, "no_left_turn", {"except": "bicycle"}, 1200),
    ],
)
def test_turn_restrictions(drive, end, rule, tags, metres):
    town, arms = crossing()
    town.restrict(arms[0], (0, 0), arms[end], rule, **tags)
    found = drive(town, (0, -100), (-100, 0)).metres
    assert (found[0, 1], found[1, 0]) == pytest.approx((metres, 200), abs=1)


def test_a_ferry_takes_its_timetable_and_no_trip_starts_on_it(drive):
    town = Town()
    town.way((-100, 0), (0, 0))
    town.way((0, 0), (1000, 0), highway=None, route="ferry", duration="0:30")
    town.way((1000, 0), (1100, 0))
    trips = drive(town, (0, 0), (1000, 0), (200, 0))
    assert trips.seconds[0, 1] == pytest.approx(1800, abs=1)
    assert trips.access[2].gap == pytest.approx(200, abs=1)


def test_a_way_is_cut_where_the_extract_lacks_its_nodes(drive):
    town = block()
    town.clipped.add((500, 0))
    assert drive(town, (-100, 0), (1100, 0)).metres[0, 1] == pytest.approx(3200, abs=1)


def slow_seconds(turns, edges, start):
    """Dijkstra with a heap, from a junction to every junction."""
    queue = [(0.0, int(d)) for d in np.flatnonzero(edges.tails == start)]
    settled = {}
    while queue:
        seconds, direction = heapq.heappop(queue)
        if direction not in settled:
            settled[direction] = seconds
            for arc in np.flatnonzero(turns.tails == direction):
                heapq.heappush(queue, (seconds + turns.seconds[arc], int(turns.heads[arc])))
    arrivals = {start: 0.0}
    for direction, seconds in settled.items():
        node = edges.tails[direction ^ 1]
        arrivals[node] = min(arrivals.get(node, math.inf), seconds + edges.seconds[direction])
    return arrivals


@pytest.mark.parametrize("seed", range(3))
def test_the_table_agrees_with_a_plain_search(seed, tmp_path, drive):
    town = grid(5, seed=seed)
    points = random.Random(seed).sample(sorted(town.nodes), 6)
    seconds = drive(town, *points).seconds
    ways = town.scanned(tmp_path)
    edges = edges_of(ways)
    turns = turns_of(edges, ways)
    for row, point in zip(seconds, points, strict=True):
        arrivals = slow_seconds(turns, edges, town.nodes[point])
        assert row == pytest.approx([arrivals[town.nodes[end]] for end in points], abs=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_paths_have_the_table_s_length_and_one_row_is_as_in_the_whole(seed, tmp_path):
    draw = random.Random(seed)
    network = grid(5, seed=seed).network(tmp_path)
    places = [place(draw.uniform(0, 800), draw.uniform(0, 800)) for _ in range(8)]
    whole = network.trips(places, range(8))
    paths = network.paths(list(product(places, places)))
    lengths = [np.hypot(*offsets(path[:-1], path[1:]).T).sum() for path in paths]
    assert lengths == pytest.approx(whole.metres.ravel(), abs=0.05)
    one = network.trips(places, [3]).seconds
    assert one[3] == pytest.approx(whole.seconds[3])
    assert one[:, 3] == pytest.approx(whole.seconds[:, 3])
    assert np.isnan(one).sum() == 7 * 7


@pytest.mark.parametrize("seed", range(3))
def test_a_search_that_stops_early_finds_what_a_whole_one_does(seed, tmp_path, monkeypatch):
    draw = random.Random(seed)
    town = grid(14, seed=seed)
    for _, tags in draw.sample(town.ways, 8):
        tags.update(draw.choice(({"access": "destination"}, {"maxspeed": "5"})))
    network = town.network(tmp_path)
    places = [place(draw.uniform(200, 700), draw.uniform(200, 700)) for _ in range(8)]
    places.append(place(400, 400))
    limits = []
    search = trees.ArcMatrix.search

    def found(widened):
        def watched(matrix, root, limit):
            limits.append(limit)
            return search(matrix, root, limit + widened)

        monkeypatch.setattr(trees.ArcMatrix, "search", watched)
        return np.array(network.trips(places, range(8)).seconds)

    assert found(0) == pytest.approx(found(math.inf), nan_ok=True)
    assert min(limits) < 600


def test_a_long_search_runs_in_a_child_with_the_same_result(tmp_path, monkeypatch):
    network = grid(3).network(tmp_path)
    places = [place(0, 50), place(400, 330)]
    here = network.trips(places, [0, 1])
    monkeypatch.setattr(networks, "_LONG_SEARCH", 0)
    monkeypatch.setattr(networks, "_WORTH_A_CHILD", 0)
    monkeypatch.setattr("travis.roads.trees.dijkstra", None)
    assert (network.trips(places, [0, 1]).seconds == here.seconds).all()


def test_a_thread_leaves_even_one_search_of_a_large_city_to_a_child(tmp_path, monkeypatch):
    network = grid(3).network(tmp_path)
    places = [place(0, 50), place(400, 330)]
    sent = []
    monkeypatch.setattr(networks, "_FREEZING_SEARCH", 0)
    monkeypatch.setattr(networks.child, "call", lambda *call: sent.append(call) or (None, None))
    network.trips(places, [0])
    assert not sent
    with ThreadPoolExecutor(1) as pool:
        pool.submit(network.trips, places, [0]).result()
    assert len(sent) == 1


def test_streets_lie_where_the_sites_do():
    places = [place(0, 0), place(30_000, -12_000), place(-5, 70)]
    georeference, points = Georeference.projecting(places, 40)
    drawn = on_map(np.array(places, dtype=float), georeference)
    assert drawn == pytest.approx(np.array(points, dtype=float), abs=0.001)
