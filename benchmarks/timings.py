"""The CPU time to check and to time a plan, beside another checkout where that has the feature.

python benchmarks/timings.py [OTHER_CHECKOUT]
"""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
KITCHEN = ROOT.parent / "shared" / "data" / "kitchens" / "day-n500"
ROUNDS = 3

PLAIN = """
n = {n}
sites = [travis.Site(1 + i % 9, 40 * i, 40 * i + 90, i % 23, i % 17) for i in range(1, n + 1)]
plant = travis.Site(0, 0, 0, 10, 10)
instance = travis.Instance((plant, *sites), (100,) * 3, lifespan=200, rate=1)
tours = [(1 + i % 3, range(i, min(i + 5, n + 1))) for i in range(1, n + 1, 5)]
plan = travis.Plan(tours)
"""
WITH_RULES = f"""
instance = travis.read({str(KITCHEN.with_suffix(".txt"))!r})
plan = replace(travis.read_solution({str(KITCHEN.with_suffix(".json"))!r}).plan, schedule=None)
"""
MEASURE = """
import time, travis
from dataclasses import replace
from travis.problems.perishable.timing import Timing
{setup}
assert travis.check(instance, plan).feasible
seconds = []
for _ in range(7):
    started = time.process_time()
    {work}
    seconds.append(time.process_time() - started)
print(1000 * min(seconds))
"""
CASES = {"plain, 500": PLAIN.format(n=500), "plain, 10,000": PLAIN.format(n=10_000)}
WORK = {
    "edit and check": "travis.check(replace(instance, name=''), plan)",
    "ESS and LSS": "timing = Timing(instance, 'mvmtp', plan); timing.earliest; timing.latest",
    "freshest": "Timing(instance, 'mvmtp', plan).freshest",
    "what binds": "Timing(instance, 'mvmtp', plan).binding",
}


def milliseconds(checkout: Path, setup: str, work: str) -> float | None:
    """None if the checkout cannot do this."""
    done = subprocess.run(
        [sys.executable, "-c", MEASURE.format(setup=setup, work=work)],
        cwd=checkout,
        env=os.environ | {"PYTHONPATH": str(checkout)},
        capture_output=True,
        text=True,
        check=checkout == ROOT,
    )
    return None if done.returncode else float(done.stdout)


def main(checkouts: list[Path]) -> None:
    cases = CASES | ({"kitchen, 500": WITH_RULES} if KITCHEN.parent.is_dir() else {})
    print(f"{'orders':<14} {'work':<15} {'here, ms':>9} {'other, ms':>9}")
    for case, setup in cases.items():
        for name, work in WORK.items():
            rounds = [
                [milliseconds(each, setup, work) for each in checkouts] for _ in range(ROUNDS)
            ]
            least = (min(filter(None, times), default=None) for times in zip(*rounds, strict=True))
            cells = " ".join(f"{'–' if time is None else f'{time:.1f}':>9}" for time in least)
            print(f"{case:<14} {name:<15} {cells}", flush=True)


if __name__ == "__main__":
    main([ROOT, *(Path(name).resolve() for name in sys.argv[1:2])])
