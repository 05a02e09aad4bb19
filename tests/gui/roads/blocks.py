"""A town of square blocks that needs no file: trips run east or west first, then north or south."""

import threading
from dataclasses import replace

import numpy as np

from travis.core.errors import InputError
from travis.formats import catalogue
from travis.formats.base import ImportOptions
from travis.formats.text.source import Source
from travis.gui.document.document import opening_state
from travis.gui.document.state import Shown
from travis.gui.roads.road_map import choices_with
from travis.problems.catalogue import problem_of
from travis.roads.router import Access, Trips
from travis.roads.streets import Streets
from travis.roads.timing import by_road
from travis.roads.watch import UNWATCHED

SIDE = 0.06
"""Degrees from the middle, where the plant is, to the edge of the town."""
METRES = 111_195
"""In a degree, at the equator."""
TABLE = """name,lat,lon,demand,from,to
Plant,0,0,0,05:00,15:00
Ann,0.02,0.04,5,06:00,12:00
<b>Bo</b>,-0.04,0.02,7,06:00,12:00
Cy,0.04,-0.03,9,06:00,12:00
"""


class Blocks:
    """A `Router` at 36 km/h. Without `streets` it stands for a server, which `down` breaks."""

    name = "blocks.osm.pbf"

    def __init__(self, streets=True):
        rails = np.linspace(-SIDE, SIDE, 13)
        ends = [[(at, -SIDE), (at, SIDE), (-SIDE, at), (SIDE, at)] for at in rails]
        ranks = np.repeat(np.where(np.arange(13) % 3, 3, 1), 2).astype(np.uint8)
        lines = Streets(np.reshape(ends, (-1, 2)), np.arange(0, 53, 2), ranks)
        self.streets = lines if streets else None
        self.threads = set()
        self.down = False

    def trips(self, places, chosen, watch=UNWATCHED):
        self._asked()
        places = np.array(places, dtype=float)
        metres = METRES * abs(places[:, None] - places).sum(axis=2)
        gaps = METRES * np.maximum(abs(places).max(axis=1) - SIDE, 0)
        return Trips(metres / 10, metres, [Access(gap, gap > 2000) for gap in gaps.tolist()])

    def paths(self, legs, watch=UNWATCHED):
        self._asked()
        return [np.array([start, (start[0], end[1]), end], dtype=float) for start, end in legs]

    def _asked(self):
        self.threads.add(threading.current_thread())
        if self.down:
            raise InputError("the server is down")


def unmeasured(problem="perishable"):
    values = {"lifespan": "600", "rate": "10"} if problem == "perishable" else {}
    options = ImportOptions(format="csv", problem=problem, capacity="50", **values)
    return catalogue.read_source(Source(TABLE, options=options)).instance


def planned(problem="perishable"):
    """Ann and Bo share a tour, and Cy has another."""
    instance = by_road(unmeasured(problem), Blocks()).instance
    tours = ((1, (1, 2)), (1, (3,))) if problem == "perishable" else ((1, 2), (3,))
    return replace(opening_state(instance), plan=problem_of(instance).plan_type(tours))


def on_streets(state):
    return Shown(state, choices=choices_with(Blocks(), state.instance))


def corner(state, tail, head):
    """Where on the map a leg turns."""
    sites = state.instance.sites
    return float(sites[head].x), float(sites[tail].y)
