"""Do the methods differ?

The rank tests that Kyee and Moin use: Friedman, Iman-Davenport and aligned ranks. Holm's procedure
then runs on exact sign tests, because their normal approximation fails where most cases are ties.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from travis.core.words import counted

ALPHA = 0.05
FEWEST_CASES = 10
"""Below this, the approximations behind the p-values are not to be trusted."""


class Omnibus(NamedTuple):
    """A test of the hypothesis that all methods are alike."""

    name: str
    statistic: float
    critical: float
    p: float


class Comparison(NamedTuple):
    """The method with the best mean rank against another one.

    `wins`, `ties` and `losses` are the best one's. `p` is the sign test's, and `threshold` Holm's
    for it. `z` is the distance of the mean ranks in standard errors, which the literature reports.
    """

    label: str
    wins: int
    ties: int
    losses: int
    z: float
    p: float
    threshold: float
    significant: bool

    @property
    def worse(self) -> bool:
        return self.significant and self.wins > self.losses

    @property
    def better(self) -> bool:
        """A method can beat the best ranked one, and rank lower through the others."""
        return self.significant and self.wins < self.losses


class Verdict(NamedTuple):
    """`tests` count only if `approximable`: of three methods or more, on enough untied cases."""

    cases: int
    ranks: dict[str, float]
    tests: tuple[Omnibus, ...]
    control: str
    holm: tuple[Comparison, ...]
    approximable: bool

    @property
    def sentence(self) -> str:
        if self.cases < FEWEST_CASES:
            return too_few(self.cases)
        opening = f"On these {self.cases:,} cases"
        if any(row.significant for row in self.holm):
            return (
                f"{opening} the methods differ by more than chance, at the {ALPHA:.0%} level: "
                f"{self.control} ranks best and {', but '.join(self._claims())}."
            )
        closest = min(self.holm, key=lambda row: row.p)
        evidence = (
            f"{self.control} against {closest.label}: {counted(closest.wins, 'win')},"
            f" {counted(closest.ties, 'tie')} and"
            f" {counted(closest.losses, 'loss', 'losses')}; sign test, p = {closest.p:.3g}"
        )
        if len(self.holm) > 1:
            evidence += f", where {closest.threshold:.3g} is needed"
        if self.approximable:
            omnibus = f"Iman-Davenport, p = {self.tests[1].p:.2g}"
            if self.tests[1].p < ALPHA:
                return (
                    f"{opening} the ranks as a whole lie further apart than chance would put them"
                    f" ({omnibus}). That is not enough to name a method that is worse than the best"
                    f" ranked ({evidence})."
                )
            evidence = omnibus
        return (
            f"{opening} the methods' ranks differ no more than chance could explain "
            f"({evidence}). That does not show that they are equally good."
        )

    def _claims(self) -> list[str]:
        groups = {
            "is significantly better than": [row.label for row in self.holm if row.worse],
            "loses significantly often to": [row.label for row in self.holm if row.better],
            "cannot be told apart from": [row.label for row in self.holm if not row.significant],
        }
        return [f"{claim} {_listed(labels)}" for claim, labels in groups.items() if labels]


def too_few(cases: int) -> str:
    return (
        f"There are too few instances to tell the methods apart: {cases}, where the tests need"
        f" {FEWEST_CASES}."
    )


def compare(labels: Sequence[str], costs: Sequence[Sequence[float]]) -> Verdict:
    """`costs` has a row for each of at least two cases, and a column for each of at least two
    labels. Lower wins.
    """
    table = np.round(
        np.asarray(costs, dtype=float), 6
    )  # so that a mean's rounding error breaks no tie
    n, k = table.shape
    ranks = stats.rankdata(table, axis=1).mean(axis=0)
    friedman = _friedman(table)
    aligned = _aligned_ranks(table)
    room = n * (k - 1) - friedman
    iman = (n - 1) * friedman / room if room > 1e-9 else math.inf
    freedom = k - 1, (k - 1) * (n - 1)
    critical = float(stats.chi2.isf(ALPHA, k - 1))
    tests = (
        Omnibus("Friedman", friedman, critical, float(stats.chi2.sf(friedman, k - 1))),
        Omnibus(
            "Iman-Davenport",
            iman,
            float(stats.f.isf(ALPHA, *freedom)),
            float(stats.f.sf(iman, *freedom)),
        ),
        Omnibus("Aligned ranks", aligned, critical, float(stats.chi2.sf(aligned, k - 1))),
    )
    ranked = dict(sorted(zip(labels, map(float, ranks), strict=True), key=lambda pair: pair[1]))
    untied = np.count_nonzero(np.ptp(table, axis=1))
    approximable = bool(k > 2 and untied >= FEWEST_CASES)
    may_reject = n >= FEWEST_CASES and (not approximable or tests[1].p < ALPHA)
    holm = _holm(dict(zip(labels, table.T, strict=True)), ranked, _rank_error(table), may_reject)
    return Verdict(n, ranked, tests, next(iter(ranked)), holm, approximable)


def _friedman(table: np.ndarray) -> float:
    if not np.ptp(table, axis=1).any():
        return 0.0
    if table.shape[1] > 2:
        return max(0.0, float(stats.friedmanchisquare(*table.T).statistic))
    signs = np.sign(
        table[:, 0] - table[:, 1]
    )  # scipy wants three methods; with two, the statistic is the sign test's
    return float(signs.sum() ** 2 / np.abs(signs).sum())


def _aligned_ranks(table: np.ndarray) -> float:
    n, k = table.shape
    size = n * k
    ranks = stats.rankdata(np.round(table - table.mean(axis=1, keepdims=True), 6)).reshape(n, k)
    between = (ranks.sum(axis=0) ** 2).sum() - k * n**2 * (size + 1) ** 2 / 4
    within = size * (size + 1) * (2 * size + 1) / 6 - (ranks.sum(axis=1) ** 2).sum() / k
    return float((k - 1) * between / within)


def _rank_error(table: np.ndarray) -> float:
    """The standard error of a difference of mean ranks: √(k(k + 1) / 6n), and less with ties."""
    variances = stats.rankdata(table, axis=1).var(axis=1, ddof=1)
    return math.sqrt(2 * variances.sum()) / len(table)


def _holm(
    costs: dict[str, np.ndarray], ranked: dict[str, float], rank_error: float, rejecting: bool
) -> tuple[Comparison, ...]:
    """In the order of testing: the least p-value first."""
    control, *others = ranked
    rows = []
    for label in reversed(others):
        wins = int((costs[control] < costs[label]).sum())
        losses = int((costs[control] > costs[label]).sum())
        ties = len(costs[label]) - wins - losses
        p = float(stats.binomtest(wins, wins + losses).pvalue) if wins + losses else 1.0
        z = (ranked[label] - ranked[control]) / rank_error if rank_error else 0.0
        rows.append(Comparison(label, wins, ties, losses, z, p, ALPHA, False))
    found = []
    for position, row in enumerate(sorted(rows, key=lambda row: row.p)):
        threshold = ALPHA / (len(rows) - position)
        rejecting = rejecting and row.p < threshold
        found.append(row._replace(threshold=threshold, significant=rejecting))
    return tuple(found)


def _listed(labels: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(labels[:-1]), *labels[-1:])))
