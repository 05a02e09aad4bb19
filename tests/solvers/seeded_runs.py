"""Seeded runs of every solver under every model, and a summary of each that any change would alter.

`python -m tests.solvers.seeded_runs [WORD…]` writes `seeded_runs.json` again, for the cases whose
names hold all the words. Do that only for a deliberate change of a method, in a commit of its own.
"""

import hashlib
import json
import sys
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import travis
from tests.support import random_instance, search
from travis.problems.catalogue import problem_with
from travis.problems.perishable.instance import Weights
from travis.solvers.catalogue import entries
from travis.solvers.protocol import Pins

FILE = Path(__file__).with_suffix(".json")
STEPPED = 12
"""So many iterations are taken one by one, and each of their plans counts."""

ITERATIONS = {"ruin-recreate": 3000, "string-removal": 3000, "setup-search": 1500}
ITERATIONS |= {"branch-and-bound": 3000, "labelling": 3000, "tabu": 600}
ITERATIONS |= dict.fromkeys(("ts-sl1", "ts-sl2", "ts-sl3"), 600)
USUAL_ITERATIONS = 40


def tight(n, seed, **changes):
    drawn = travis.generate(n=n, seed=seed, rpl=0.3, rwtw=0.1, rpt=0.3, capacity="150 200 300")
    return replace(drawn, **changes)


def perishable(solver):
    if solver == "mip":
        yield "awkward", random_instance(3, 5, matrix=True, extras=True), {}
        yield "costs", random_instance(4, 5, weights=Weights("0.1", "0.05", "0.5")), {}
        return
    yield "plain", tight(24, 1), {}
    yield "unrounded", tight(20, 2, distance_rule="exact"), {}
    yield "travel", tight(20, 3, weights=Weights(travel="0.3", fleet="0.1")), {}
    yield "fleet", tight(20, 6, weights=Weights(fleet="0.1")), {}
    yield "soft", tight(14, 4, weights=Weights(tardiness="0.5")), {}
    lasting = travis.generate(n=22, seed=9, rpl=0.8, rpt=0.1)
    yield "lasting", lasting, {}
    yield "lasting unrounded", replace(lasting, distance_rule="exact"), {}
    crowded = travis.generate(
        n=45, seed=8, rpl=0.15, rwtw=0.05, rpt=0.3, spacing=0.25, capacity="150 200"
    )
    yield "crowded", crowded, {}
    yield "crowded unrounded", replace(crowded, distance_rule="exact"), {}
    yield "awkward", random_instance(5, 16, matrix=True, extras=True), {}
    yield "decimal", random_instance(8, 16, extras=True), {}
    if solver in ("ruin-recreate", "labelling"):
        start = travis.Plan((travis.Tour(1, (2, 5, 7, 11)),))
        yield "pinned", tight(24, 5), {"start": start, "pins": Pins(frozenset({3}))}
        yield "all fit", travis.generate(n=12, seed=7, rpl=3, rwtw=2), {}
    if solver == "ruin-recreate":
        yield "two threads", tight(40, 6), {"threads": 2}
        yield "untabulated", tight(1250, 7), {"iterations": 200}


def loading(solver):
    n = 6 if solver == "mip" else 25
    yield "plain", travis.generate("loading", n=n, seed=1), {}
    drawn = travis.generate("loading", n=n, seed=2)
    matrix = [
        [drawn.distance(i, j) + (7 * i + 3 * j) % 5 for j in range(n + 1)] for i in range(n + 1)
    ]
    yield "asymmetric", replace(drawn, matrix=matrix), {}
    if solver == "string-removal":
        yield "two threads", travis.generate("loading", n=60, seed=3), {"threads": 2}
        yield "large", travis.generate("loading", n=300, seed=4), {}


def production_routing(solver):
    n, periods = (3, 3) if solver == "mip" else (10, 5)
    for seed in (1, 2):
        yield (
            f"seed {seed}",
            travis.generate("production-routing", n=n, periods=periods, seed=seed),
            {},
        )


def cases():
    variants = {
        "perishable": perishable,
        "loading": loading,
        "production_routing": production_routing,
    }
    return {
        f"{model} {entry.name} {variant}": (instance, model, entry.name, arguments)
        for entry in entries()
        if entry.module and entry.name != "auto"
        for model in entry.models
        for variant, instance, arguments in variants[problem_with(model).name](entry.name)
    }


def summary(instance, model, solver, arguments):
    limits = {
        "seed": 11,
        "iterations": None if solver == "mip" else ITERATIONS.get(solver, USUAL_ITERATIONS),
    }
    seen = {}
    try:
        run = search(instance, model, solver, **limits | arguments)
        while step := run.advance(1 if run.iteration < STEPPED else None):
            if 0 < step.iteration <= STEPPED:
                seen[step.iteration] = decisions(step.current)
    except travis.Unsupported:
        return "refused"
    solution = run.solution()
    result = f"{solution.status} {solution.objective and round(float(solution.objective), 6)}"
    if solver == "mip":  # its path is HiGHS's, and changes with HiGHS
        return result
    path = (seen, decisions(run.last.current), decisions(solution.plan))
    digest = hashlib.sha256(repr(path).encode()).hexdigest()[:12]
    bound = solution.bound and round(solution.bound, 6)
    return f"{result}, bound {bound}, {solution.iterations} iterations, plans {digest}"


def decisions(plan):
    """The plan as plain numbers, without its times."""

    def plain(part):
        return [plain(each) for each in part] if isinstance(part, tuple) else float(part)

    return [plain(getattr(plan, name, ())) for name in ("tours", "production", "routes", "periods")]


def pinned():
    return json.loads(FILE.read_text(encoding="utf-8")) if FILE.exists() else {}


if __name__ == "__main__":
    chosen = {
        name: case for name, case in cases().items() if all(word in name for word in sys.argv[1:])
    }
    runs = pinned() | {name: summary(*case) for name, case in chosen.items()}
    FILE.write_text(
        json.dumps(runs | {"highspy": version("highspy")}, indent=1) + "\n", encoding="utf-8"
    )
