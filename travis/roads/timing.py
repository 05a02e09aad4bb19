"""Giving an instance its times and kilometres by road."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from travis.core.errors import InputError
from travis.core.notices import WarningText
from travis.core.words import counted, first_few
from travis.problems.geometry.following import require_few
from travis.problems.geometry.globe import Degrees, Point
from travis.problems.geometry.road_table import RoadTable
from travis.problems.travel import takes_roads, with_roads
from travis.roads.router import FAR, Access, Router, Trips
from travis.roads.watch import UNWATCHED, Watch

_MOST_EXPLAINED = 10
_MOST_NAMED = 50
_NEIGHBOURS = 5
_CENTIMINUTES_PER_SECOND = 100 / 60


class Timed(NamedTuple):
    """`notices` name the sites that are far from any road, outside the map, or cut off."""

    instance: Any
    notices: tuple[str, ...] = ()


def require_degrees(instance: Any) -> None:
    """Refuse an instance that cannot have road times, before an extract is read for it."""
    if not takes_roads(instance):
        raise InputError("road times do not apply to production routing")
    require_few(len(instance.sites))
    geometry = instance.geometry
    if geometry.georeference is None:
        raise InputError("road times need latitudes and longitudes, and the sites have none")
    if lacking := [i for i in range(len(instance.sites)) if geometry.degrees(i) is None]:
        names = _listed(instance, lacking)
        raise InputError(f"road times need a latitude and a longitude for {names}")


def require_covered(instance: Any, router: Router, watch: Watch = UNWATCHED) -> None:
    """Refuse the roads of another town as the picture for stored times."""
    places = list(filter(None, map(instance.geometry.degrees, range(len(instance.sites)))))
    if places and all(access.outside for access in router.trips(places, [], watch).access):
        raise InputError(f"all sites lie outside the roads of {router.name}")


def by_road(instance: Any, router: Router, watch: Watch = UNWATCHED) -> Timed:
    """The instance with all its trips measured, in place of any given times. Its factors stay."""
    require_degrees(instance)
    points = list(dict.fromkeys(instance.geometry.points))
    if earlier := instance.geometry.roads:  # whose other points are those of deleted orders
        points += (point for point in _located(instance, earlier) if point not in points)
    nothing = np.zeros((len(points), len(points)))
    return _measured(instance, RoadTable(tuple(points), nothing, nothing), points, router, watch)


def retimed(instance: Any, router: Router, watch: Watch = UNWATCHED) -> Timed:
    """The instance with its estimates measured, as after a drag. Without any, it is the same."""
    geometry = instance.geometry
    wanted = [geometry.points[i] for i in geometry.estimated if geometry.degrees(i)]
    if wanted and geometry.roads.source == router.name:  # then a remark says that it was tried
        wanted = [point for point in wanted if point not in geometry.roads.remarks]
    if not wanted:
        return Timed(instance)
    return _measured(instance, geometry.roads, wanted, router, watch)


def _located(instance: Any, table: RoadTable) -> dict[Point, Degrees]:
    """Those of the table's points whose degrees are known."""
    places = ((point, instance.georeference.degrees(point)) for point in table.points)
    return {point: place for point, place in places if place is not None}


def _measured(
    instance: Any, table: RoadTable, wanted: Sequence[Point], router: Router, watch: Watch
) -> Timed:
    located = _located(instance, table)
    numbers = {point: k for k, point in enumerate(located)}
    chosen = sorted({numbers[point] for point in wanted})
    trips = router.trips(list(located.values()), chosen, watch)
    plant = numbers.get(instance.geometry.points[0])
    is_afresh = len(set(wanted)) == len(table.points)
    if is_afresh and plant is not None and trips.access[plant].outside:
        raise InputError(
            f"the plant lies outside the roads of {router.name}:"
            f" {_length(trips.access[plant].gap)} from the nearest; check its latitude and"
            " longitude, or use roads that cover it"
        )

    # A site that was measured on other roads, and lies outside these, keeps what it has.
    inside = np.array([not access.outside for access in trips.access])
    is_new = ~np.isnan(trips.seconds) & inside & inside[:, None]
    rows = [table.index[point] for point in located]
    cells = np.ix_(rows, rows)
    centiminutes = table.centiminutes.astype(float)
    metres = table.metres.astype(float)
    measured = trips.seconds * _CENTIMINUTES_PER_SECOND
    centiminutes[cells] = np.where(is_new, measured, centiminutes[cells])
    metres[cells] = np.where(is_new, trips.metres, metres[cells])

    outside = {point for point in wanted if not inside[numbers[point]]}
    if len(outside) == len(table.points):
        raise InputError(f"all sites lie outside the roads of {router.name}")
    kept = [k for k, point in enumerate(table.points) if point not in outside]
    severed = _severed(trips, plant)
    remarks = {**table.remarks}
    for point in wanted:
        remarks[point] = _remark(trips.access[numbers[point]], severed[numbers[point]], router)
    centiminutes = centiminutes[np.ix_(kept, kept)]
    metres = metres[np.ix_(kept, kept)]
    roads = RoadTable(
        tuple(table.points[k] for k in kept),
        centiminutes,
        metres,
        table.estimated.difference(wanted),
        table.source or router.name,
        {point: remark for point, remark in remarks.items() if remark},
        table.mean_speed or _mean_speed(centiminutes, metres),
    )
    notices = _named(instance, {point: remarks[point] for point in wanted})
    if severed.sum() == len(severed) - 1 > 1:
        notices.insert(0, "no customer can be reached, so it may be the plant that is cut off")
    sound = inside & ~severed
    if lacking := int(np.isinf(trips.seconds[np.ix_(sound, sound)]).sum()):
        notices.append(f"no road was found for {counted(lacking, 'trip')} between customers")
    return Timed(with_roads(instance, roads), tuple(map(WarningText, notices)))


def _mean_speed(centiminutes: np.ndarray, metres: np.ndarray) -> float | None:
    """In km/h, to and from the plant and between neighbours.

    Those are the legs that tours drive; the long ones between customers are faster.
    """
    times = np.where(centiminutes > 0, centiminutes, np.inf)
    driven = np.zeros(times.shape, dtype=bool)
    np.put_along_axis(driven, np.argsort(times, axis=1)[:, :_NEIGHBOURS], True, axis=1)
    driven[0] = driven[:, 0] = True
    driven &= np.isfinite(times)
    hours = times[driven].sum() / _CENTIMINUTES_PER_SECOND / 3600
    return (round(float(metres[driven].sum() / 1000 / hours), 1) or None) if hours else None


def _severed(trips: Trips, plant: int | None) -> np.ndarray:
    """Whether each place lacks a road from the plant, or back."""
    if plant is None or trips.access[plant].outside:
        return np.zeros(len(trips.access), dtype=bool)
    return np.isinf(trips.seconds[plant]) | np.isinf(trips.seconds[:, plant])


def _remark(access: Access, severed: bool, router: Router) -> str:
    """What makes a site's times doubtful, to follow its name; or nothing."""
    gap = _length(access.gap)
    if access.outside:
        return f"lies outside {router.name}, {gap} from its nearest road; its times are estimates"
    if severed:
        return "is cut off from the plant: no road leads there, or none back"
    if access.moved:
        return f"is on a street that is cut off; it is timed to a connected road {gap} away"
    if access.gap > FAR:
        return f"lies far from any road; it is timed to the nearest, {gap} away"
    return ""


def _named(instance: Any, remarks: Mapping[Point, str]) -> list[str]:
    points = instance.geometry.points
    doubtful = [i for i, point in enumerate(points) if remarks.get(point)]
    notices = [f"{_title(instance, i)} {remarks[points[i]]}" for i in doubtful[:_MOST_EXPLAINED]]
    if rest := doubtful[_MOST_EXPLAINED:]:
        notices.append(
            f"also far from a road, outside the map or cut off: {_listed(instance, rest)}"
        )
    return notices


def _title(instance: Any, site: int) -> str:
    title = f"customer {site}" if site else "the plant"
    name = instance.sites[site].name
    return f"{title} ({name})" if name else title


def _listed(instance: Any, sites: Sequence[int]) -> str:
    return first_few([_title(instance, site) for site in sites], _MOST_NAMED)


def _length(metres: float) -> str:
    return f"{metres:,.0f} m" if metres < 1000 else f"{metres / 1000:,.1f} km"
