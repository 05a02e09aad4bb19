"""The roads of an OSRM server (Luxen and Vetter), through its table and route services."""

from collections.abc import Sequence
from http import HTTPStatus
from typing import Any

import numpy as np

from travis.core.errors import InputError, place
from travis.roads.address import Address
from travis.roads.router import OUTSIDE, Access, Leg, Place, Trips
from travis.roads.watch import UNWATCHED, Watch

PATIENCE = 20.0
"""Seconds for one answer."""
_BLOCK = 50  # origins, and as many destinations: osrm-routed takes 100 places unless told otherwise
_MOST_REMEMBERED = 20_000
_LONGEST = 1.6e7  # seconds or metres, beyond which a number is no trip
_ROUNDING = 10.0  # by which the server's trips between neighbours can fall below 0
_NO_ROAD = ("NoRoute", "NoSegment")


class _TooBig(InputError):
    pass


class Server:
    """A `Router`. Making one contacts nobody."""

    name = "the OSRM server's map"  # its address is never stored
    streets = None

    def __init__(self, url: str, patience: float = PATIENCE) -> None:
        self._address = Address(url)
        self.url = self._address.url
        self._patience = patience
        self._block = _BLOCK
        self._paths: dict[Leg, np.ndarray | None] = {}

    def trips(
        self, places: Sequence[Place], chosen: Sequence[int], watch: Watch = UNWATCHED
    ) -> Trips:
        with place(self.url):
            while True:
                try:
                    return self._in_blocks(places, chosen, watch)
                except _TooBig:
                    if self._block == 1:
                        raise
                    self._block //= 2

    def paths(self, legs: Sequence[Leg], watch: Watch = UNWATCHED) -> list[np.ndarray | None]:
        known = self._paths = self._paths if len(self._paths) < _MOST_REMEMBERED else {}
        new = [leg for leg in dict.fromkeys(legs) if leg not in known]
        with place(self.url):
            for done, leg in enumerate(new):
                watch.reached(done / len(new), "Asking the server for the roads")
                known[leg] = self._path(leg, watch)
        return [known[leg] for leg in legs]

    def _in_blocks(self, places: Sequence[Place], chosen: Sequence[int], watch: Watch) -> Trips:
        everyone = range(len(places))
        others = sorted(set(everyone).difference(chosen))
        blocks = [
            (origins[top : top + self._block], destinations[left : left + self._block])
            for origins, destinations in ((chosen, everyone), (others, chosen))
            for top in range(0, len(origins), self._block)
            for left in range(0, len(destinations), self._block)
        ]
        seconds, metres = np.full((2, len(places), len(places)), np.nan)
        gaps = np.zeros(len(places))
        for done, (origins, destinations) in enumerate(blocks):
            watch.reached(done / len(blocks), "Asking the server for the times")
            asked = [places[k] for k in (*origins, *destinations)]
            numbers = list(map(str, range(len(asked))))
            query = (
                f"sources={';'.join(numbers[: len(origins)])}"
                f"&destinations={';'.join(numbers[len(origins) :])}&annotations=duration,distance"
            )
            answer = self._ask("table", asked, query, watch)
            cells = np.ix_(origins, destinations)
            seconds[cells] = _table(answer, "durations", len(origins), len(destinations))
            metres[cells] = _table(answer, "distances", len(origins), len(destinations))
            gaps[list(origins)] = _gaps(answer.get("sources"), len(origins))
        if (np.isinf(seconds) != np.isinf(metres)).any():
            raise InputError("the server answered in part: some trips lack a time or a length")
        return Trips(seconds, metres, [Access(gap, gap > OUTSIDE) for gap in gaps.tolist()])

    def _path(self, leg: Leg, watch: Watch) -> np.ndarray | None:
        answer = self._ask("route", leg, "overview=full&geometries=geojson", watch, _NO_ROAD)
        if answer["code"] in _NO_ROAD or max(_gaps(answer.get("waypoints"), 2)) > OUTSIDE:
            return None
        try:
            points = np.array(answer["routes"][0]["geometry"]["coordinates"], dtype=float)
        except (LookupError, TypeError, ValueError, OverflowError):
            points = np.empty(0)
        if points.ndim != 2 or points.shape[1] != 2 or not (np.abs(points) <= (180, 90)).all():
            raise InputError("the server answered in part: a route lacks its course")
        return points[:, ::-1]

    def _ask(
        self,
        service: str,
        places: Sequence[Place],
        query: str,
        watch: Watch,
        expected: Sequence[str] = (),
    ) -> dict[str, Any]:
        listed = ";".join(
            f"{(float(longitude) + 180) % 360 - 180:.6f},{float(latitude):.6f}"
            for latitude, longitude in places
        )
        path = f"/{service}/v1/driving/{listed}?{query}&generate_hints=false"
        status, answer = self._address.get(path, self._patience, watch)
        code = answer.get("code") if isinstance(answer, dict) else None
        if code == "TooBig" or status == HTTPStatus.REQUEST_URI_TOO_LONG:
            raise _TooBig("the server refuses even the smallest table as too big")
        if not isinstance(code, str):
            what = "the answer is not OSRM's" if status < 429 else "the server is busy or failing"
            raise InputError(f"{what} (HTTP {status})")
        if code != "Ok" and code not in expected:
            said = f"{code}: {answer['message']}" if "message" in answer else code
            raise InputError(f"the server says {said[:200]!r}")
        result: dict[str, Any] = answer
        return result


def _table(answer: dict[str, Any], key: str, height: int, width: int) -> np.ndarray:
    rows = answer.get(key)
    if not _is_list(rows, height) or not all(_is_list(row, width) for row in answer[key]):
        raise InputError(
            f"the server answered in part: {height} × {width} {key} were asked for, and not given"
        )
    cells = [cell for row in answer[key] for cell in row]
    for cell in cells:
        if cell is not None and not _is_amount(cell):
            raise InputError(f"the server's {key} hold {str(cell)[:40]!r}, which is no trip")
    table = np.array([np.inf if cell is None else max(cell, 0) for cell in cells], dtype=float)
    return table.reshape(height, width)


def _gaps(waypoints: Any, count: int) -> list[float]:
    """The metres from each place to its road; 0 where the server does not say."""
    if not _is_list(waypoints, count):
        return [0.0] * count
    gaps = (each.get("distance") if isinstance(each, dict) else None for each in waypoints)
    return [min(gap, _LONGEST) if isinstance(gap, int | float) and gap > 0 else 0.0 for gap in gaps]


def _is_list(value: object, length: int) -> bool:
    return isinstance(value, list) and len(value) == length


def _is_amount(value: Any) -> bool:
    return type(value) in (int, float) and -_ROUNDING <= value <= _LONGEST
