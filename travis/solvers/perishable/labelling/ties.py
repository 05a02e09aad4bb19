"""After the proof: a short second search for a selection of the same value with less travel.

It gives travel so small a weight that the whole tour costs less than the least difference between
two values. Whatever beats the optimum under that weight is then another optimum, and shorter.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from travis.core.numbers import decimals, pretty
from travis.problems.perishable.instance import Instance
from travis.solvers.kit.wording import changes, variables
from travis.solvers.perishable.labelling.bisection import Bisection
from travis.solvers.perishable.labelling.passes import Passes
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.model.selection import plan_of, worth
from travis.solvers.protocol import Outcome, Step

_LEAST_SLICES = 20
_SHARE_OF_THE_PROOF = 0.25
"""The search gets that many slices of work, or this share of the proof's if that is more."""
_VISITS_PER_SLICE = 50


def shorter_ties(
    instance: Instance, passes: Passes, pins: frozenset[int], proven: Step
) -> Iterator[Step]:
    """An iteration for each shorter optimum that is found. In between, the last step repeats."""
    data = passes.data
    selection = np.array(proven.best.served, np.int64)
    travel = _travel(data, selection)
    if data.travel_weight or not travel:
        return
    value = worth(data, selection, len(selection))
    least_difference = 10.0 ** -decimals(site.demand for site in instance.sites[1:])
    weighted = passes.with_travel_weight(least_difference / (2 * travel))
    search = Bisection(weighted, pins, selection, worth(weighted.data, selection, len(selection)))
    slices_left = max(_LEAST_SLICES, _SHARE_OF_THE_PROOF * passes.slices)
    step = replace(proven, nodes=(), parts=())
    for visit in search.visits():
        slices_left -= 1 if visit is None else 1 / _VISITS_PER_SLICE
        if visit is None:
            yield step
        elif visit.improved:
            saved = travel - _travel(data, visit.after)
            # Lateness can make two values differ by less than the weight is worth.
            if saved > 0 and worth(data, visit.after, len(visit.after)) >= value - EPS:
                travel -= saved
                step = _shortened(step, visit.after.tolist(), saved / data.time_scale)
                step = replace(step, variables=variables(travel=travel / data.time_scale))
                yield step
        if slices_left <= 0:
            return


def _travel(data: ProblemData, selection: np.ndarray) -> float:
    return float(data.travel[np.append(0, selection), np.append(selection, 0)].sum())


def _shortened(last: Step, selection: list[int], saved: float) -> Step:
    plan = plan_of(selection)
    changed = changes(last.best.served, selection)
    return replace(
        last,
        iteration=last.iteration + 1,
        move="Label again, with a tiny weight on travel",
        outcome=Outcome.BEST,
        reason=f"the same value with {pretty(saved)} less travel",
        inserted=changed["inserted"],
        removed=changed["removed"],
        current=plan,
        current_value=last.best_value,
        best=plan,
        at="shorten",
        kind="shorten",
    )
