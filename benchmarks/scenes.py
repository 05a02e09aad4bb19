"""The processor time that each scene takes to build, as in a frame of a drag. Needs no display.

The plan is checked and timed first, and each scene then finds what those before it have derived.
Painting is not counted: `benchmarks.editor` measures whole frames.
"""

import statistics
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import travis
from benchmarks import common
from travis.gui.adapters.perishable import ADAPTER
from travis.gui.document.state import Shown, State

REPEATS = {200: 100, 2000: 15, 10_000: 5}
"""For each number of customers."""
STOPS = 8


def all_served(n: int) -> State:
    """Tours of customers whose windows follow each other. The plan need not be feasible."""
    instance = travis.generate(n=n, seed=1, vehicles=5)
    tours = (
        travis.Tour(1 + first // STOPS % 5, tuple(instance.customers[first : first + STOPS]))
        for first in range(0, n, STOPS)
    )
    return State(instance, "mvmtp", travis.Plan(tuple(tours)))


def milliseconds(work: Callable[[], object]) -> float:
    started = time.thread_time()
    work()
    return 1000 * (time.thread_time() - started)


def main() -> None:
    common.parser(__doc__).parse_args()
    rows = []
    for n, repeats in REPEATS.items():
        state = all_served(n)
        times = defaultdict(list)
        for _ in range(repeats):
            shown = Shown(state, defer=lambda *_: True)
            times["check and timing"].append(milliseconds(partial(ADAPTER.worked_out, shown)))
            for chart in ADAPTER.charts:
                times[chart.title].append(milliseconds(partial(chart.scene, shown)))
        rows.append((n, *(f"{statistics.median(each):.1f}" for each in times.values())))
    common.table(("n", *(f"{name}, ms" for name in times)), rows)


if __name__ == "__main__":
    main()
