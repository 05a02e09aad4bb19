"""The streets as lines to draw."""

from typing import NamedTuple

import numpy as np

from travis.core.errors import InputError
from travis.problems.geometry.globe import EARTH_RADIUS, Georeference

CREDIT = "© OpenStreetMap contributors"


class Streets(NamedTuple):
    """Line k runs through `degrees[starts[k] : starts[k + 1]]`, rows of latitude and longitude.

    Its rank is 0 for a motorway or trunk road, 1 for a primary or secondary one, 2 for a tertiary
    one, 3 for a residential one, and 4 for a service road or a ferry.
    """

    degrees: np.ndarray
    starts: np.ndarray
    ranks: np.ndarray


def on_map(degrees: np.ndarray, georeference: Georeference) -> np.ndarray:
    """The map positions of rows of latitude and longitude: `globe.project`, for many at once."""
    centre = georeference.centre
    if centre is None:
        raise InputError("the map's x and y did not come from degrees, so streets have no place")
    latitude = np.radians(degrees[:, 0])
    east = np.radians(degrees[:, 1] - float(centre.longitude))
    middle = np.radians(float(centre.latitude))
    outward = np.cos(latitude) * np.cos(east)
    x = np.cos(latitude) * np.sin(east)
    y = np.cos(middle) * np.sin(latitude) - np.sin(middle) * outward
    z = np.sin(middle) * np.sin(latitude) + np.cos(middle) * outward
    sine = np.maximum(np.hypot(x, y), 1e-15)
    per_kilometre = 60 / float(georeference.speed) if georeference.speed else 1
    scale = EARTH_RADIUS * per_kilometre * np.arctan2(sine, z) / sine
    return np.column_stack((x * scale, y * scale))
