"""Do the methods differ? The rank tests that Kyee and Moin use: Friedman, Iman-Davenport, aligned ranks and Holm."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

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
    """A method against the one with the best mean rank, with Holm's threshold for its p-value."""

    label: str
    z: float
    p: float
    threshold: float
    worse: bool


class Verdict(NamedTuple):
    cases: int
    ranks: dict[str, float]
    tests: tuple[Omnibus, ...]
    control: str
    holm: tuple[Comparison, ...]

    @property
    def sentence(self) -> str:
        if self.cases < FEWEST_CASES:
            return too_few(self.cases)
        if self.tests[1].p >= ALPHA:
            return (
                f"On these {self.cases:,} cases the methods' ranks differ no more than chance could explain "
                f"(Iman-Davenport, p = {self.tests[1].p:.2g}). That does not show that they are equally good."
            )
        worse = [row.label for row in self.holm if row.worse]
        level = [row.label for row in self.holm if not row.worse]
        claims = [f"is significantly better than {_listed(worse)}"] * bool(worse)
        claims += [f"cannot be told apart from {_listed(level)}"] * bool(level)
        return (
            f"On these {self.cases:,} cases the methods differ by more than chance, at the {ALPHA:.0%} level: "
            f"{self.control} ranks best and {', but '.join(claims)}."
        )


def too_few(cases: int) -> str:
    return f"There are too few instances to tell the methods apart: {cases}, where the tests need {FEWEST_CASES}."


def compare(labels: Sequence[str], costs: Sequence[Sequence[float]]) -> Verdict:
    """`costs` has a row for each of at least two cases, and a column for each of at least two labels. Lower wins."""
    table = np.round(np.asarray(costs, dtype=float), 6)  # so that a mean's rounding error breaks no tie
    n, k = table.shape
    ranks = stats.rankdata(table, axis=1).mean(axis=0)
    friedman, aligned = _friedman(table), _aligned_ranks(table)
    room = n * (k - 1) - friedman
    iman = (n - 1) * friedman / room if room > 1e-9 else math.inf
    freedom = k - 1, (k - 1) * (n - 1)
    critical = float(stats.chi2.isf(ALPHA, k - 1))
    tests = (
        Omnibus("Friedman", friedman, critical, float(stats.chi2.sf(friedman, k - 1))),
        Omnibus("Iman-Davenport", iman, float(stats.f.isf(ALPHA, *freedom)), float(stats.f.sf(iman, *freedom))),
        Omnibus("Aligned ranks", aligned, critical, float(stats.chi2.sf(aligned, k - 1))),
    )
    ranked = dict(sorted(zip(labels, map(float, ranks), strict=True), key=lambda pair: pair[1]))
    return Verdict(n, ranked, tests, next(iter(ranked)), _holm(ranked, n))


def _friedman(table: np.ndarray) -> float:
    if not np.ptp(table, axis=1).any():
        return 0.0
    if table.shape[1] > 2:
        return max(0.0, float(stats.friedmanchisquare(*table.T).statistic))
    signs = np.sign(table[:, 0] - table[:, 1])  # scipy wants three methods; with two, the statistic is the sign test's
    return float(signs.sum() ** 2 / np.abs(signs).sum())


def _aligned_ranks(table: np.ndarray) -> float:
    n, k = table.shape
    size = n * k
    ranks = stats.rankdata(np.round(table - table.mean(axis=1, keepdims=True), 6)).reshape(n, k)
    between = (ranks.sum(axis=0) ** 2).sum() - k * n**2 * (size + 1) ** 2 / 4
    within = size * (size + 1) * (2 * size + 1) / 6 - (ranks.sum(axis=1) ** 2).sum() / k
    return float((k - 1) * between / within)


def _holm(ranked: dict[str, float], n: int) -> tuple[Comparison, ...]:
    (_, best), *others = ranked.items()
    k, rejecting, found = len(ranked), True, []
    for position, (label, rank) in enumerate(reversed(others), 1):
        z = (rank - best) / math.sqrt(k * (k + 1) / (6 * n))
        p, threshold = float(2 * stats.norm.sf(z)), ALPHA / (k - position)
        rejecting = rejecting and p < threshold
        found.append(Comparison(label, z, p, threshold, rejecting))
    return tuple(found)


def _listed(labels: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(labels[:-1]), *labels[-1:])))
