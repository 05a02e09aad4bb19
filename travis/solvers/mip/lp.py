"""Linear and mixed-integer models: written in PuLP (3.3 or 4), solved by HiGHS on one thread.

    model = Model("knapsack")
    take = [model.binary(f"take_{i}") for i in items]
    model.add(total(weight[i] * take[i] for i in items) <= room, "room")
    model.maximise(total(worth[i] * take[i] for i in items))
    result = solve(model, control)
    chosen = [i for i in items if result.values.on(take[i])]

`solve` blocks, and suits sub-models. `travis.solvers.mip.formulation` makes a whole solver of a
model. Coefficients are `int` or `float`, never `Decimal`; keep numpy scalars on the right of a
comparison.
"""

from concurrent.futures import ThreadPoolExecutor

from travis.solvers.mip.highs import BranchAndCut, Result
from travis.solvers.mip.model import Expression, Model, Values, Variable, require_size, total
from travis.solvers.protocol import Control

__all__ = ["Expression", "Model", "Result", "Values", "Variable", "require_size", "solve", "total"]


def solve(
    model: Model, control: Control | None = None, *, nodes: int | None = None, gap: float = 0.0
) -> Result:
    """Solve, and wait.

    It ends early, with the best values so far, when `control` is stopped or out of time.
    """
    search = BranchAndCut(model, control or Control(), nodes=nodes, gap=gap)
    with ThreadPoolExecutor(1, "travis-sub-model") as thread:
        try:
            return thread.submit(search.finish).result()
        except BaseException:  # Ctrl-C reaches the thread that waits
            search.interrupt()
            raise
