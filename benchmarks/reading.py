"""Time and peak memory to read 10,000 customers and ten times as many, beside a bare split of the
same file.
"""

import random
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from pathlib import Path

from benchmarks import common
from travis.formats import catalogue
from travis.problems.geometry.distances import distance
from travis.problems.perishable.instance import Instance, Site

SIZES = (10_000, 100_000)
ROUNDS = 3


def instance_of(n: int) -> Instance:
    """Coordinates have three decimals and seldom repeat, which is the slow case for a reader."""
    rng = random.Random(n)

    def place() -> Decimal:
        return Decimal(rng.randrange(10**7)) / 1000

    starts = (rng.randrange(10**5) for _ in range(n))
    sites = (Site(rng.randint(1, 99), opens, opens + 500, place(), place()) for opens in starts)
    return Instance((Site(0, 0, 0, 5000, 5000), *sites), (500,), 3000, 2)


def seconds(work: Callable[[], object], calls: int) -> float:
    """The mean of some calls, each as a user's first: the distances of a small file would all be
    remembered.
    """
    start = time.process_time()
    for _ in range(calls):
        distance.cache_clear()
        work()
    return (time.process_time() - start) / calls


def reading_times(paths: list[Path]) -> list[float]:
    """Both sizes take turns and equally long samples, so that a quiet moment does not favour the
    small one.
    """
    rounds = [
        [
            seconds(partial(catalogue.read, path), SIZES[-1] // n)
            for path, n in zip(paths, SIZES, strict=True)
        ]
        for _ in range(ROUNDS)
    ]
    return [min(times) for times in zip(*rounds, strict=True)]


def megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def bare_split(path: Path) -> list[list[str]]:
    return [
        line.replace(",", " ").split() for line in path.read_text(encoding="utf-8").splitlines()
    ]


def measure(format: str) -> list[object]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, str(n)) for n in SIZES]
        for path, n in zip(paths, SIZES, strict=True):
            catalogue.write(instance_of(n), path, format)
        times = reading_times(paths)
        peaks = [megabytes(partial(catalogue.read, path)) for path in paths]
        bare = seconds(partial(bare_split, paths[0]), 3)
    return [format, times[0], bare, times[1], times[1] / times[0], *peaks, peaks[1] / peaks[0]]


def main() -> None:
    arguments = common.parser(__doc__).parse_args()
    rows = common.each(
        measure, ["travis", "csv", "solomon", "toptw"][:: arguments.every], arguments.jobs
    )
    header = [
        "format",
        "10,000: s",
        "bare split: s",
        "100,000: s",
        "ratio",
        "10,000: MB",
        "100,000: MB",
        "ratio",
    ]
    common.table(header, rows)


if __name__ == "__main__":
    main()
