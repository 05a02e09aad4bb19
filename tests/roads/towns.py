"""Small made-up towns. Positions are metres east and north of `ORIGIN`."""

import math
import random
from itertools import count

import osmium
from osmium.osm import mutable

from travis.core.numbers import exact
from travis.problems.geometry.globe import Degrees, Georeference
from travis.problems.loading import instance as loading
from travis.problems.perishable.instance import Instance, Site
from travis.roads.edges import METRES_PER_DEGREE, edges_of
from travis.roads.network import Network
from travis.roads.scan import scan
from travis.roads.turns import turns_of

ORIGIN = (48.0, 11.0)


def place(east, north):
    latitude = ORIGIN[0] + north / METRES_PER_DEGREE
    longitude = ORIGIN[1] + east / METRES_PER_DEGREE / math.cos(math.radians(ORIGIN[0]))
    return Degrees(exact(round(latitude, 7)), exact(round((longitude + 180) % 360 - 180, 7)))


class Town:
    """Ways meet where they list the same position. A third coordinate keeps a bridge apart."""

    def __init__(self):
        self.nodes = {}
        self.node_tags = {}
        self.ways = []
        self.restrictions = []
        self.clipped = set()  # positions whose nodes the file leaves out

    def way(self, *points, highway="residential", **tags):
        """Returns its id. Two underscores in a key stand for a colon."""
        tags = {key.replace("__", ":"): str(value) for key, value in tags.items()}
        nodes = [self.nodes.setdefault(point, len(self.nodes) + 1) for point in points]
        self.ways.append((nodes, {"highway": highway, **tags} if highway else tags))
        return len(self.ways)

    def restrict(self, start, point, end, rule, **tags):
        members = [("w", start, "from"), ("n", self.nodes[point], "via"), ("w", end, "to")]
        self.restrictions.append((members, {"type": "restriction", "restriction": rule, **tags}))

    def write(self, path):
        with osmium.SimpleWriter(str(path), overwrite=True) as writer:
            for point, number in self.nodes.items():
                if point not in self.clipped:
                    location = tuple(map(float, place(*point[:2])))[::-1]
                    tags = self.node_tags.get(point, {})
                    writer.add_node(mutable.Node(id=number, location=location, tags=tags))
            for number, (nodes, tags) in enumerate(self.ways, 1):
                writer.add_way(mutable.Way(id=number, nodes=nodes, tags=tags))
            for number, (members, tags) in enumerate(self.restrictions, 1):
                writer.add_relation(mutable.Relation(id=number, members=members, tags=tags))
        return path

    def scanned(self, folder):
        return scan(osmium.io.File(str(self.write(folder / "town.osm.pbf"))))

    def network(self, folder):
        """As `Network.read` gives it, without the cost of a child process."""
        ways = self.scanned(folder)
        edges = edges_of(ways)
        return Network("town.osm.pbf", edges, turns_of(edges, ways))


def grid(side, spacing=200, seed=0):
    """Streets of mixed classes and speed limits. Some of the inner ones are one-way."""
    draw = random.Random(seed)
    town = Town()
    steps = [k * spacing for k in range(side)]
    turn = count()
    for fixed in steps:
        for points in ([(fixed, step) for step in steps], [(step, fixed) for step in steps]):
            tags = {"highway": draw.choice(("residential", "residential", "tertiary", "primary"))}
            if draw.random() < 0.3:
                tags["maxspeed"] = draw.choice((30, 50, 70))
            if fixed not in (steps[0], steps[-1]) and draw.random() < 0.4:
                tags["oneway"] = ("yes", "-1")[next(turn) % 2]
            town.way(*points, **tags)
    return town


def day(*points):
    """A perishable instance whose plant is at the first point, as a table in degrees gives it."""
    georeference, positions = Georeference.projecting([place(*point) for point in points], 50)
    sites = (Site(5 * bool(i), 0, 600, x, y, name=f"S{i}") for i, (x, y) in enumerate(positions))
    return Instance(tuple(sites), georeference=georeference)


def deliveries(*points):
    """The same with a loading cost."""
    georeference, positions = Georeference.projecting([place(*point) for point in points], None)
    sites = (loading.Site(5 * bool(i), x, y) for i, (x, y) in enumerate(positions))
    return loading.Instance(tuple(sites), 100, georeference=georeference)


def table(path, *points):
    """A customer table in degrees."""
    rows = ["name,lat,lon,demand,from,to"]
    for i, point in enumerate(points):
        latitude, longitude = place(*point)
        name = f"Stop {i}" if i else "Plant"
        rows.append(f"{name},{latitude},{longitude},{5 * bool(i)},06:00,18:00")
    path.write_text("\n".join(rows) + "\n", encoding="utf-8")
    return path
