"""The ways in which TSPLIB turns two positions into a distance."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

from travis.core.numbers import Number, exact
from travis.problems.geometry.distances import PLACES, distance

METRICS = {
    "euclidean": "straight lines",
    "manhattan": "city blocks",
    "maximum": "the largest difference of a coordinate",
    "pseudo-euclidean": "straight lines over √10",
    "geographical": "kilometres on the globe",
}
Position = tuple[Number, Number, Number]
_EARTH = 6378.388  # as TSPLIB fixes them; its published values depend on both
_PI = 3.141592


def measure(a: Position, b: Position, metric: str, rule: str) -> Number:
    """The distance between two different sites.

    Geographical positions are latitude and longitude as DDD.MM.
    """
    if metric == "euclidean" and a[2] == b[2]:
        return distance(a[0] - b[0], a[1] - b[1], rule)
    dx, dy, dz = (max(p - q, q - p) for p, q in zip(a, b, strict=True))
    if metric == "manhattan":
        return _rounded(dx + dy + dz, rule)
    if metric == "maximum":
        return _rounded(max(dx, dy, dz), rule)
    if metric == "geographical":
        length = _great_circle(a, b)
        return int(length + 1) if rule == "ceil" else _rounded(exact(length), rule)
    square = Decimal(dx * dx + dy * dy + dz * dz)
    return _rounded((square / 10 if metric == "pseudo-euclidean" else square).sqrt(), rule)


def _rounded(length: Number, rule: str) -> Number:
    if isinstance(length, int) or rule == "exact":
        return exact(length)
    mode = {"ceil": ROUND_CEILING, "round": ROUND_HALF_UP}.get(rule, ROUND_FLOOR)
    return exact(length.quantize(Decimal(1).scaleb(-PLACES[rule]), mode))


def _great_circle(a: Position, b: Position) -> float:
    lat_a, lon_a, lat_b, lon_b = (
        _PI * (int(v) + 5 * float(v - int(v)) / 3) / 180 for v in (*a[:2], *b[:2])
    )
    across = math.cos(lon_a - lon_b)
    apart = math.cos(lat_a - lat_b)
    together = math.cos(lat_a + lat_b)
    return _EARTH * math.acos(
        max(-1.0, min(1.0, ((1 + across) * apart - (1 - across) * together) / 2))
    )
