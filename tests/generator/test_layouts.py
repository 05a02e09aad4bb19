"""Clusters, and regions to fill or avoid."""

import math
from statistics import mean

import pytest

from travis.core.errors import InputError
from travis.generator.layouts import LayoutOptions, positions

WEST = "POLYGON ((0 0, 40 0, 40 100, 0 100, 0 0))"
SOUTH = "POLYGON ((0 0, 100 0, 100 30, 0 30, 0 0))"


def points(n=300, **values):
    return positions(n, 1, LayoutOptions(**values))


def spacing(places):
    return mean(
        min(math.dist(a, b) for j, b in enumerate(places) if j != i) for i, a in enumerate(places)
    )


def test_clusters_bring_customers_together():
    uniform, mixed, clustered = (
        spacing(points(layout=name, spread=3)) for name in ("uniform", "mixed", "clustered")
    )
    assert clustered < 0.7 * mixed < 0.7 * uniform
    assert len(set(points(layout="clustered", clusters=3, spread=0))) == 3


@pytest.mark.parametrize("layout", ["uniform", "clustered", "mixed"])
def test_regions_are_filled_and_avoided(layout):
    places = points(layout=layout, fill=WEST, avoid=SOUTH)
    assert len(set(places)) > 150 and all(0 <= x <= 40 and 30 < y <= 100 for x, y in places)


def test_a_new_region_leaves_the_customers_outside_it_on_the_map():
    outside = [(x, y) for x, y in points() if y > 30]
    assert points(avoid=SOUTH)[: len(outside)] == outside


def test_a_region_may_be_tiny_overlap_or_cross_itself():
    assert set(points(fill="POLYGON ((6.5 6.5, 7.5 6.5, 7 7.5, 6.5 6.5))")) == {(7, 7)}
    both = points(fill=f"GEOMETRYCOLLECTION ({WEST}, {SOUTH})")
    assert {(x <= 40, y <= 30) for x, y in both} == {(True, True), (True, False), (False, True)}
    bow = points(fill="POLYGON ((0 0, 100 100, 100 0, 0 100, 0 0))")
    assert all(abs(y - 50) <= abs(x - 50) for x, y in bow) and min(bow)[0] < 50 < max(bow)[0]


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"fill": WEST, "avoid": WEST}, "leave no whole-number position"),
        ({"fill": "the west"}, "region to fill must be WKT"),
        ({"avoid": "POINT (1 1)"}, "region to avoid must consist of polygons"),
        ({"fill": "POLYGON ((0 0, inf 0, 1 1, 0 0))"}, "not a finite number"),
    ],
)
def test_a_bad_region_is_refused(values, reason):
    with pytest.raises(InputError, match=reason):
        points(**values)
