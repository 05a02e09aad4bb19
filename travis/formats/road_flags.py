"""The import flags --roads, --osrm and --traffic."""

from typing import TYPE_CHECKING, Any

from travis.core.errors import InputError
from travis.core.numbers import exact, pretty
from travis.formats.base import ImportOptions
from travis.formats.text.source import FileError, Source
from travis.problems.catalogue import problem_of
from travis.problems.perishable import instance as perishable
from travis.problems.travel import with_factors

if TYPE_CHECKING:
    from travis.roads.router import Router
    from travis.roads.watch import Watch


def driven(source: Source, instance: Any) -> Any:
    """The instance under these flags. A reader that needs the times early may ask first."""
    options = source.options
    if options.by_road and not source.is_driven:
        instance = _by_road(source, instance)
        source.is_driven = True
    if options.traffic is None:
        return instance
    if not isinstance(instance, perishable.Instance):
        title = problem_of(instance).title.lower()
        source.warn(
            f"--traffic does not apply to {title}, which pays for distance, and was ignored"
        )
        return instance
    return with_factors(instance, traffic=exact(options.traffic))


def router_of(options: ImportOptions, watch: "Watch") -> "Router":
    """The extract or the server that the options name. One of the two must be given."""
    from travis.roads.network import Network
    from travis.roads.osrm import Server

    return Server(options.osrm) if options.osrm else Network.read(options.roads or "", watch)


def _by_road(source: Source, instance: Any) -> Any:
    from travis.roads.timing import by_road, require_degrees
    from travis.roads.watch import Watch

    require_degrees(instance)
    watch = Watch(source.progress) if source.progress else Watch()
    try:
        router = router_of(source.options, watch)
        instance, notices = by_road(instance, router, watch)
    except InputError as error:  # no fault of the table's, so its name would mislead
        raise FileError(str(error)) from None
    speed = instance.geometry.roads.mean_speed
    pace = f", at {pretty(speed, 0)} km/h on average" if speed else ""
    source.notice(f"trips go by the roads of {router.name} (© OpenStreetMap contributors){pace}")
    source.notices += notices
    if source.options.speed and isinstance(instance, perishable.Instance):
        source.warn("--speed does not change times by road; scale them with --traffic")
    return instance
