"""From runs to figures: each method's score on each case, and the means of those over a group of
cases.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from travis.experiments.campaign import Campaign, Run
from travis.experiments.folder import Result


class Score(NamedTuple):
    """A method on a case, over its seeds; or the mean of such scores.

    Shares are in percent; None is unknown.
    """

    runs: int = 0
    lacking: int = 0
    proved: int = 0
    best: float | None = None
    mean: float | None = None
    worst: float | None = None
    spread: float | None = None
    seconds: float | None = None
    iterations: float | None = None
    gap: float | None = None
    gain: float | None = None
    to_bound: float | None = None
    served: float | None = None


_COUNTS = 3


class Scores:
    """`by_case[c][label]` is a score, for the labels that have finished runs or a published value
    on case c.
    """

    def __init__(self, campaign: Campaign, results: Mapping[str, Result]) -> None:
        self.campaign = campaign
        directions = (
            campaign.maximises if case.maximises is None else case.maximises
            for case in campaign.cases
        )
        self.signs = [-1 if maximises else 1 for maximises in directions]  # turn values into costs
        self.finished = [(run, results[run.key]) for run in campaign.runs if run.key in results]
        grouped: list[dict[str, list[tuple[Run, Result]]]] = [
            defaultdict(list) for _ in campaign.cases
        ]
        for run, result in self.finished:
            grouped[run.case][run.label].append((run, result))
        self._best = [
            _best_of(
                sign,
                [*case.rivals.values(), *(r.objective for pairs in own.values() for _, r in pairs)],
            )
            for case, own, sign in zip(campaign.cases, grouped, self.signs, strict=True)
        ]
        self.by_case = [self._scores(number, own) for number, own in enumerate(grouped)]

    def gap(self, run: Run, value: float | None) -> float | None:
        """How much worse a value is than the run's reference, or else than the best value on its
        case.
        """
        target = self._best[run.case] if run.reference is None else run.reference
        return _shortfall(self.signs[run.case], value, target)

    def groups(self, names: Sequence[str]) -> dict[tuple[Any, ...], dict[str, Score]]:
        """The mean scores for each combination of these parameters' values.

        No names give one group of all.
        """
        members: dict[tuple[Any, ...], list[dict[str, Score]]] = defaultdict(list)
        for case, scores in zip(self.campaign.cases, self.by_case, strict=True):
            if scores:
                key = tuple(
                    case.instance if name == "instance" else case.parameters.get(name)
                    for name in names
                )
                members[key].append(scores)
        keys = (
            list(members)
            if "instance" in names
            else sorted(members, key=lambda key: [*map(_order, key)])
        )
        labels = self.campaign.labels
        return {
            key: {
                label: _merged(own)
                for label in labels
                if (own := [s[label] for s in members[key] if label in s])
            }
            for key in keys
        }

    def complete_costs(self) -> tuple[list[str], list[list[float]]]:
        """The methods that have any value, and their means as costs, on the cases where all of them
        have one.
        """
        means = [
            {label: s.mean for label, s in scores.items() if s.mean is not None}
            for scores in self.by_case
        ]
        labels = [label for label in self.campaign.labels if any(label in row for row in means)]
        return labels, [
            [sign * row[label] for label in labels]
            for row, sign in zip(means, self.signs, strict=True)
            if row and len(row) == len(labels)
        ]

    def _scores(self, number: int, own: Mapping[str, list[tuple[Run, Result]]]) -> dict[str, Score]:
        if not own:
            return {}
        case = self.campaign.cases[number]
        sign = self.signs[number]
        bounds = defaultdict(list)
        for pairs in own.values():
            for run, result in pairs:
                if result.bound is not None:
                    bounds[run.model].append(sign * result.bound)
        tightest = {model: sign * max(found) for model, found in bounds.items()}
        scores = {
            label: self._score(pairs, tightest.get(pairs[0][0].model))
            for label, pairs in own.items()
        }
        first = next(iter(own.values()))[0][0]
        for label, value in case.rivals.items():
            scores[label] = Score(best=value, mean=value, worst=value, gap=self.gap(first, value))
        base = scores.get(self.campaign.baseline or "", Score()).mean
        losses = {label: _shortfall(sign, score.mean, base) for label, score in scores.items()}
        return {
            label: scores[label]._replace(gain=loss and -loss) for label, loss in losses.items()
        }

    def _score(self, pairs: list[tuple[Run, Result]], bound: float | None) -> Score:
        run = pairs[0][0]
        sign = self.signs[run.case]
        results = [result for _, result in pairs]
        values = sorted((r.objective for r in results if r.objective is not None), reverse=sign < 0)
        counts = (
            len(results),
            len(results) - len(values),
            sum(result.status == "optimal" for result in results),
        )
        effort = (
            mean(result.seconds for result in results),
            mean(result.iterations for result in results),
        )
        if (middle := mean(values)) is None:
            return Score(*counts, seconds=effort[0], iterations=effort[1])
        squares = sum((value - middle) ** 2 for value in values)
        spread = math.sqrt(squares / (len(values) - 1)) if len(values) > 1 else None
        beyond = _shortfall(sign, bound, middle)
        n = self.campaign.cases[run.case].parameters["n"]
        served = mean(
            100 * result.served / n for result in results if result.served is not None and n
        )
        return Score(
            *counts,
            values[0],
            middle,
            values[-1],
            spread,
            *effort,
            self.gap(run, middle),
            None,
            beyond and -beyond,
            served,
        )


def _best_of(sign: int, values: Iterable[float | None]) -> float | None:
    known = (value for value in values if value is not None)
    return min(known, key=lambda value: sign * value, default=None)


def _shortfall(sign: int, value: float | None, target: float | None) -> float | None:
    if value is None or target is None:
        return None
    if math.isclose(value, target, rel_tol=1e-12, abs_tol=1e-9):
        return 0.0
    return 100 * sign * (value - target) / abs(target) if target else None


def mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) / len(known) if known else None


def _merged(scores: list[Score]) -> Score:
    if len(scores) == 1:
        return scores[0]
    columns: list[Any] = list(zip(*scores, strict=True))
    merged: list[Any] = [*map(sum, columns[:_COUNTS]), *map(mean, columns[_COUNTS:])]
    return Score(*merged)


def _order(value: object) -> tuple[float, str]:
    return (value, "") if isinstance(value, int | float) else (math.inf, str(value))
