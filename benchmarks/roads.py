"""Times by road: how close to OSRM's, how quick, and how they grow with the extract."""

import csv
import random
import resource
import statistics
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import osmium
from osmium.osm import mutable

from benchmarks import common
from travis.core.numbers import exact
from travis.formats import catalogue
from travis.generator.catalogue import generate
from travis.problems.geometry.globe import Degrees, Georeference
from travis.problems.perishable.instance import Instance, Site

STOPS = 200
DRAGS = 50
SIDES = (100, 316)  # junctions; the second grid has ten times as many
STEP = 0.001  # degrees between them
SHORTEST_TRIP = 2  # minutes


def differences(extract: Path, stops: Path, reference: Path) -> list[object]:
    instance = catalogue.read(stops, catalogue.ImportOptions(roads=str(extract))).instance
    with reference.open(encoding="utf-8") as file:
        theirs = np.array([row[1:] for row in csv.reader(file)][1:], dtype=float)
    sites = range(len(theirs))
    ours = np.array([[instance.travel(i, j) for j in sites] for i in sites], dtype=float)
    long = theirs > SHORTEST_TRIP
    percent = 100 * np.abs(ours[long] / theirs[long] - 1)
    return [int(long.sum()), *map(float, np.percentile(percent, [50, 90, 100]))]


def measured(extract: Path, places: list[Degrees]) -> tuple[float, float, float, float]:
    """Seconds and MB from the file to the table, and the median and longest drag in ms.

    The seconds include loading osmium and scipy. The memory adds the child's peak to this one's.
    """
    georeference, points = Georeference.projecting(places, 50)
    instance = Instance(tuple(Site(1, 0, 0, x, y) for x, y in points), georeference=georeference)
    start = time.perf_counter()
    from travis.roads.network import Network
    from travis.roads.timing import by_road, retimed

    network = Network.read(extract)
    instance = by_road(instance, network).instance
    seconds = time.perf_counter() - start
    peaks = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    megabytes = sum(usage.ru_maxrss for usage in peaks) / (1e6 if sys.platform == "darwin" else 1e3)

    draw = random.Random(0)
    drags = []
    for _ in range(DRAGS):
        sites = list(instance.sites)
        i = draw.choice(instance.customers)
        sites[i] = sites[i]._replace(x=sites[i].x + exact(draw.randint(1, 300) / 1000))
        start = time.perf_counter()
        instance = retimed(replace(instance, sites=tuple(sites)), network).instance
        drags.append(1000 * (time.perf_counter() - start))
    return seconds, megabytes, statistics.median(drags), max(drags)


def afresh(extract: Path) -> tuple[float, float, float, float]:
    """`measured` in a new process, which has loaded and remembered nothing."""
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        places = pool.submit(places_in, extract).result()
        return pool.submit(measured, extract, places).result()


def places_in(extract: Path) -> list[Degrees]:
    geometry = generate("perishable", {"n": STOPS - 1, "roads": str(extract)}).geometry
    return [geometry.degrees(i) for i in range(STOPS)]


def write_grid(path: Path, side: int) -> Path:
    with osmium.SimpleWriter(str(path)) as writer:
        for k in range(side**2):
            north, east = divmod(k, side)
            writer.add_node(mutable.Node(id=k + 1, location=(11 + east * STEP, 48 + north * STEP)))
        rows = [range(1 + k * side, 1 + (k + 1) * side) for k in range(side)]
        for k, nodes in enumerate([*rows, *zip(*rows, strict=True)]):
            tags = {"highway": "residential" if k % 10 else "primary"}
            if k % 10 in (3, 6):
                tags["oneway"] = "yes" if k % 2 else "-1"
            writer.add_way(mutable.Way(id=k + 1, nodes=list(nodes), tags=tags))
    return path


def main() -> None:
    flags = common.parser(__doc__)
    flags.add_argument("--town", default="andorra", help="TOWN.osm.pbf in the data's roads folder")
    arguments = flags.parse_args()
    extract, stops, reference = (
        arguments.data / "roads" / f"{arguments.town}{ending}"
        for ending in (".osm.pbf", "-stops.csv", "-osrm-minutes.csv")
    )
    if not extract.is_file():
        sys.exit(f"skipped: {extract} is absent; name the folder of public data with --data")
    rows: list[list[object]] = [[arguments.town, *afresh(extract)]]
    with tempfile.TemporaryDirectory() as folder:
        sides = [side // arguments.every for side in SIDES]
        small, large = (afresh(write_grid(Path(folder, f"{k}.osm.pbf"), k)) for k in sides)
    for side, figures in zip(sides, (small, large), strict=True):
        rows.append([f"a grid of {side**2:,} junctions", *figures])
    rows.append(["the ratio of the grids", *(b / a for a, b in zip(small, large, strict=True))])
    common.table(["extract", f"{STOPS} stops: s", "MB", "a drag: ms", "longest: ms"], rows)
    common.table(
        ["trips over 2 minutes", "median difference from OSRM: %", "9 in 10: %", "largest: %"],
        [differences(extract, stops, reference)],
    )


if __name__ == "__main__":
    main()
