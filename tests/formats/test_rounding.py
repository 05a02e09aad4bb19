"""The sample of short legs by which a distance rule is judged."""

import math
import random

import pytest

from travis.formats.rounding import _short_legs


@pytest.mark.parametrize(("count", "width"), [(1, 9), (3, 9), (900, 1), (900, 40), (900, 10_000)])
def test_the_short_legs_lead_to_the_nearest_places(count, width):
    rng = random.Random(count + width)
    points = list({(rng.randrange(width), rng.randrange(5000)) for _ in range(count)})
    found = {0: []}
    for i, j in _short_legs(points):
        found.setdefault(i, []).append(math.dist(points[i], points[j]))
    for i, lengths in found.items():
        assert lengths == sorted(math.dist(points[i], point) for point in points)[1:4]
