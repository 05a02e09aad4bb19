"""Lines with bends, against shapely and against slow twins."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from travis.gui.roads.lanes import lanes
from travis.gui.roads.polylines import Polylines
from travis.gui.roads.street_map import StreetMap, Stroke
from travis.gui.views.paint.scale_bar import round_length

points = st.builds(complex, st.integers(-20, 20), st.integers(-20, 20))
bundles = st.lists(st.lists(points, min_size=2, max_size=6), min_size=1, max_size=4)
quick = settings(max_examples=25)


def joined(lines):
    return Polylines.joining([np.array(line, dtype=complex) for line in lines])


def shape(line):
    return shapely.LineString([(point.real, point.imag) for point in line])


@quick
@given(bundles, st.floats(0, 1))
def test_lengths_boxes_and_places_along_a_line_are_those_of_shapely(lines, share):
    ours = joined(lines)
    found = ours.along(np.arange(len(lines)), share * ours.lengths)
    for k, theirs in enumerate(map(shape, lines)):
        assert ours.lengths[k] == pytest.approx(theirs.length)
        assert tuple(ours.boxes[:, k]) == theirs.bounds
        place = theirs.interpolate(share * theirs.length)
        assert found[k] == pytest.approx(complex(place.x, place.y), abs=1e-6)


@quick
@given(bundles, st.floats(0.5, 30))
def test_a_thinned_line_keeps_its_ends_and_strays_by_less_than_a_square(lines, cell):
    thin, _ = joined(lines).thinned(cell)
    for line, kept in zip(lines, np.split(thin.points, thin.starts[1:-1]), strict=True):
        assert (kept[0], kept[-1]) == (line[0], line[-1])
        assert all(abs(kept - point).min() <= cell * 2**0.5 for point in line)


def test_tours_on_one_road_get_lanes_that_do_not_overlap_and_the_way_back_its_own():
    road = [1, 2, 3]
    legs = joined([[0, *road], [1j, *road], [4, *road[::-1]], [2j, *road], [9, 9 + 1j, 9 + 2j]])
    found = lanes(legs, np.array([2.0, 3, 2, 1, 2]), np.array([0, 1, 1, 1, 2]))
    first, second, back, again, alone = found.asides[legs.starts[:-1] + 1]
    assert again == second
    assert second - first >= (2 + 3) / 2
    assert first == back == alone >= 1


def rails(gap):
    """Streets a gap apart in a square of side 10, in pieces of length 0.5."""
    starts = np.add.outer(np.arange(0, 10, 0.5), 1j * np.arange(0, 10, gap)).ravel()
    return Polylines(np.add.outer(starts, [0, 0.5]).ravel(), 2 * np.arange(len(starts) + 1))


def test_small_streets_give_way_where_they_would_fill_the_paper_and_come_back_with_the_zoom():
    streets = StreetMap([(Stroke("main road", 2), rails(2)), (Stroke("street", 1), rails(0.1))], 1)

    def shown(area, scale):
        return {stroke.colour: len(lines) for stroke, lines in streets.within(area, scale, 2)}

    assert shown((0, 0, 10, 10), 20) == {"main road": 100}
    assert shown((0, 0, 10, 10), 200) == {"street": 2000, "main road": 100}
    assert shown((0.1, 0.95, 0.4, 1.25), 2000) == {"street": 3}


@pytest.mark.parametrize(
    ("most", "text"),
    [(0.09, "50 m"), (0.3, "200 m"), (1, "1 km"), (7.3, "5 km"), (1999, "1,000 km")],
)
def test_a_scale_bar_has_a_round_length(most, text):
    assert round_length(most)[1] == text


def test_a_lane_lies_beside_a_straight_road_at_its_distance():
    road = joined([list(range(0, 100, 2))])
    lane = road.beside(np.full(50, 3.0), 7).points
    assert lane[4:-4] == pytest.approx(road.points[4:-4] + 3j)
    assert abs(lane - road.points).max() <= 3 + 1e-9
