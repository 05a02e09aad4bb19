"""A program as a solver, in plain Python: one tour, built greedily from random first customers.

    travis solve day.txt --program 'python3 greedy.py' --time-limit 2

It reads the first version of the Travis file. It knows windows, service times, the capacity, the
rate and the lifespan, with distances rounded up. Travis rejects a plan that breaks another rule.
"""

import json
import math
import os
import random
import sys
import time
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

TRIES = 200


class Site(NamedTuple):
    demand: float
    opens: float
    closes: float
    x: float
    y: float
    service: float = 0


class Instance(NamedTuple):
    sites: list[Site]
    making: list[int]  # each order's production time
    capacity: float
    lifespan: float


def read(path: str) -> Instance:
    lines = Path(path).read_text(encoding="utf-8").splitlines()
    rows = [words for line in lines if (words := line.partition("#")[0].split())]
    header = {row[0]: row[1] for row in rows}
    customers = [row[2:] for row in rows if row[0] == "c"]
    rate = header["R"]
    return Instance(
        [Site(*map(float, row)) for row in customers],
        [0 if rate == "inf" else math.ceil(Fraction(row[0]) / Fraction(rate)) for row in customers],
        float(header["s"]),
        float(header["B"]),
    )


def travel(a: Site, b: Site) -> int:
    return math.ceil(math.hypot(a.x - b.x, a.y - b.y))


def fits(instance: Instance, tour: list[int]) -> bool:
    """Whether the tour works if it leaves as late as it can, and is made just before."""
    sites = instance.sites
    plant = sites[0]
    departure = plant.closes or math.inf
    after = plant
    for site in (sites[i] for i in reversed(tour)):
        departure = min(site.closes, departure - travel(site, after) - site.service)
        after = site
    departure -= travel(plant, after)
    made = departure - sum(instance.making[i] for i in tour)
    if made < 0 or departure < plant.opens:
        return False
    now = departure
    before = plant
    for i in tour:
        site = sites[i]
        made += instance.making[i]
        now = max(site.opens, now + before.service + travel(before, site))
        if now > site.closes or now - made > instance.lifespan:
            return False
        before = site
    back = now + before.service + travel(before, plant)
    return back <= (plant.closes or math.inf) and load(instance, tour) <= instance.capacity


def load(instance: Instance, tour: list[int]) -> float:
    return sum(instance.sites[i].demand for i in tour)


def build(instance: Instance, order: list[int]) -> list[int]:
    """Insert each customer at the first place where it fits."""
    tour: list[int] = []
    for customer in order:
        longer = ([*tour[:at], customer, *tour[at:]] for at in range(len(tour) + 1))
        tour = next((each for each in longer if fits(instance, each)), tour)
    return tour


def main() -> None:
    instance = read(sys.argv[-1])
    rng = random.Random(int(os.environ["TRAVIS_SEED"]))
    deadline = time.monotonic() + float(os.environ["TRAVIS_TIME_LIMIT"])
    customers = list(range(1, len(instance.sites)))
    best = -1.0
    for attempt in range(1, TRIES + 1):
        rng.shuffle(customers)
        tour = build(instance, customers)
        if load(instance, tour) > best:
            best = load(instance, tour)
            step = {
                "tours": [{"vehicle": 1, "customers": tour}],
                "move": f"Build a tour in random order, try {attempt}",
                "reason": f"it delivers {best:g}",
            }
            print(json.dumps(step), flush=True)
        if time.monotonic() > deadline:
            break


if __name__ == "__main__":
    main()
