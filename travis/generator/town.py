"""Where customers lie in a real town: along the streets of an OpenStreetMap extract."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import exact
from travis.core.options import Options, option
from travis.generator.layouts import LayoutOptions
from travis.generator.stream import Stream
from travis.problems.geometry.following import require_few
from travis.problems.geometry.globe import Degrees, Georeference, Point

if TYPE_CHECKING:
    import numpy as np

    from travis.roads.network import Network

_ADDRESSES = 5_000  # drawn along the streets; the customers are chosen among them
_SETTLED = (0.001, 0.25, 0.5, 1.0, 0.1)  # addresses per metre by a street's rank, in proportion
_DEGREE_PLACES = 6
_LEAST_GAP = 0.002  # kilometres; nearer addresses could round to one position


@dataclass(frozen=True, kw_only=True)
class TownOptions(Options):
    roads: str | None = option(
        None,
        "An OpenStreetMap extract (.osm.pbf). Customers then lie along its streets, and trips go"
        " by road.",
        label="Town (.osm.pbf)",
    )


class Town(NamedTuple):
    """`points[0]` is the plant's."""

    network: "Network"
    georeference: Georeference
    points: list[Point]

    def by_road(self, instance: Any) -> Any:
        from travis.roads.timing import by_road

        return by_road(instance, self.network).instance


def town_of(
    path: str,
    n: int,
    seed: int,
    layout: LayoutOptions,
    speed: float | None,
    plant_at: tuple[float, float] | None = None,
) -> Town:
    """A plant and n customers, all of whom can reach each other.

    The map is in minutes at `speed`, or else in kilometres. The plant lies amid the addresses, or
    nearest to `plant_at`, which is in per cent of their extent from the south-west.
    """
    import numpy as np

    from travis.roads.network import Network
    from travis.roads.streets import on_map

    require_few(n + 1)
    if layout.fill.strip() or layout.avoid.strip():
        raise InputError("regions to fill or avoid belong to the square map, not to a town")
    network = Network.read(path)
    addresses = _addresses(network)
    if len(addresses) <= n:
        raise _crowded(path, len(addresses))
    flat = on_map(addresses, Georeference({}, Degrees(*map(exact, addresses[0]))))
    extent = np.ptp(flat, axis=0)
    free = np.ones(len(flat), dtype=bool)

    def nearest(target: np.ndarray) -> int:
        if not free.any():
            raise _crowded(path, len(chosen))
        index = int(np.where(free, np.square(flat - target).sum(axis=1), np.inf).argmin())
        free[np.square(flat - flat[index]).sum(axis=1) < _LEAST_GAP**2] = False
        return index

    if plant_at is None:
        chosen = [nearest(np.median(flat, axis=0))]
    else:
        chosen = [nearest(flat.min(axis=0) + extent * plant_at / 100)]
    stream = Stream(seed, "positions")
    seeding = Stream(seed, "clusters")
    centres = [seeding.integer(0, len(flat) - 1) for _ in range(layout.clusters)]
    deviation = layout.spread * extent.max() / 100
    for i in range(n):
        if layout.is_clustered(i):
            centre = flat[stream.choice(centres)]
            chosen.append(nearest(centre + deviation * np.array((stream.bell(), stream.bell()))))
        else:
            chosen.append(nearest(flat[stream.integer(0, len(flat) - 1)]))
    places = [Degrees(*map(exact, addresses[index])) for index in chosen]
    return Town(network, *Georeference.projecting(places, speed))


def _crowded(path: str, sites: int) -> InputError:
    return InputError(f"{path}: its streets have room for only {sites - 1:,} customers")


def _addresses(network: "Network") -> "np.ndarray":
    """Rows of latitude and longitude. They depend on the town alone, so its plant stays put."""
    import numpy as np

    from travis.roads.edges import wrapped

    edges = network.edges
    usable = network.connected & ~edges.ferry
    density = np.array(_SETTLED)[edges.ranks] * usable
    ends = np.cumsum(density * edges.metres)
    if not ends[-1]:
        raise InputError(f"{network.name}: it has no streets that lead to each other")
    stream = Stream(0, "addresses")
    draws = np.array([stream.uniform(0, ends[-1]) for _ in range(_ADDRESSES)])
    edge = np.searchsorted(ends, draws, side="right")
    before_end = (ends[edge] - draws) / density[edge]
    along = edges.along[edges.starts[edge + 1] - 1] - before_end
    degrees = np.column_stack([np.interp(along, edges.along, angle) for angle in edges.degrees.T])
    return np.unique(wrapped(degrees).round(_DEGREE_PLACES), axis=0)
