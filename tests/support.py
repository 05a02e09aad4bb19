"""What several test modules share: the thesis's small examples, random instances and the public
data.
"""

import json
import random
import subprocess
import sys
from decimal import Decimal
from itertools import combinations
from pathlib import Path

import pytest

from travis.core.numbers import INF
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.models import MODELS
from travis.solvers.protocol import Pins, Task
from travis.solvers.search import Limits, Request, Search

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
FIXED_ORDER = [model.name for model in MODELS if model.fixed_order]
needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the public data in ../shared is absent"
)


def _example(rows, times=(), **rest):
    sites = (Site(0, 0, 0, 0, 0), *(Site(*row) for row in rows))
    given = dict(zip(combinations(range(len(sites)), 2), times, strict=False))
    return Instance(sites, travel_times=given, rate=1, **rest)


EXAMPLE_1 = _example(
    [
        (3, 19, 24, -4, 1),
        (4, 26, 32, 2, 4),
        (6, 31, 36, -1, 3),
        (3, 32, 35, 0, -4),
        (4, 36, 37, 3, 0),
    ],
    (4, 5, 3, 4, 3, 6, 4, 5, 4, 3, 6, 2, 4, 5, 3),
    capacities=(20,),
    lifespan=22,
)
EXAMPLE_2 = _example([(4, 6, 8, 3, 0), (1, 6, 9, 1, 0)], capacities=(5,), lifespan=4)
EXAMPLE_3 = _example(
    [(1, 4, 6, -1, 0), (1, 5, 6, 0, 2), (1, 5, 7, 3, 0)],
    (1, 2, 3, 2, 4, 3),
    capacities=(3, 3),
    lifespan=3,
)


def random_instance(seed, n, *, matrix=False, extras=False, weights=None):
    """A tight little instance.

    `matrix` breaks the triangle inequality; `extras` adds decimals, service and hours.
    """
    rng = random.Random(seed)
    unit = Decimal("0.5") if extras and rng.random() < 0.5 else 1
    plant = (
        Site(0, rng.choice([0, 15]), rng.choice([0, 70, 90]), 0, 0)
        if extras
        else Site(0, 0, 0, 0, 0)
    )
    sites = [plant]
    for opens in sorted(rng.randint(5, 60) for _ in range(n)):
        service = rng.randint(0, 4) * unit if extras else 0
        x, y = rng.randint(-8, 8), rng.randint(-8, 8)
        sites.append(
            Site(rng.randint(1, 9) * unit, opens, opens + rng.randint(0, 30) * unit, x, y, service)
        )
    arcs = [(i, j) for i in range(n + 1) for j in range(n + 1) if i != j and matrix]
    return Instance(
        tuple(sites),
        capacities=tuple(rng.randint(8, 20) for _ in range(rng.randint(1, 3))),
        lifespan=rng.randint(8, 45),
        rate=rng.choice([1, 2, Decimal("0.7"), INF] if extras else [1, 2, Decimal("0.7")]),
        distance_rule=rng.choice(["ceil", "round", "floor", "trunc1", "exact"])
        if extras
        else "ceil",
        travel_times={
            arc: INF if extras and rng.random() < 0.1 else rng.randint(0, 20) for arc in arcs
        },
        weights=weights or Weights(),
    )


def search(instance, model, solver="auto", *, options=None, start=None, pins=None, **limits):
    return Search(
        Request(
            Task(instance, model, start, pins or Pins()), solver, options or {}, Limits(**limits)
        )
    )


def solve(instance, model, solver="auto", **rest):
    return search(instance, model, solver, **rest).run()


def judge(instance_path, solution):
    """Run the independent judge on a solution (a dict, or JSON text); `.returncode` is 0 if it
    accepts.
    """
    text = solution if isinstance(solution, str) else json.dumps(solution)
    command = [sys.executable, SHARED / "tools" / "judge", instance_path, "-"]
    return subprocess.run(command, input=text, capture_output=True, text=True, check=False)
