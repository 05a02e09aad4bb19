"""The report's tables, as cells of text and as LaTeX."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from travis.core.numbers import pretty
from travis.experiments.scores import Score, Scores
from travis.experiments.significance import Verdict

MEASURES = {
    "runs": "runs",
    "lacking": "no plan",
    "proved": "proved",
    "best": "best",
    "mean": "mean",
    "worst": "worst",
    "spread": "spread",
    "seconds": "time (s)",
    "iterations": "iterations",
    "gap": "gap (%)",
    "gain": "gain (%)",
    "to_bound": "to bound (%)",
    "served": "served (%)",
}
_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "|": r"\textbar{}",
    }
    | {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}"}
    | {"–": "--", "−": "$-$", "∞": r"$\infty$"}
    | dict.fromkeys(map(chr, range(32)), " ")
)


class Table(NamedTuple):
    """The first `words` columns hold words, the rest numbers.

    `bold` holds the row and column of each winner.
    """

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: int = 1
    bold: frozenset[tuple[int, int]] = frozenset()

    def latex(self) -> str:
        """A `tabular` for the booktabs package."""
        alignment = "l" * self.words + "r" * (len(self.header) - self.words)
        lines = [
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\toprule",
            self._line(-1, self.header),
            r"\midrule",
        ]
        lines += [self._line(number, row) for number, row in enumerate(self.rows)]
        return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])

    def _line(self, number: int, row: Sequence[str]) -> str:
        cells = [cell.translate(_LATEX) for cell in row]
        marked = (
            rf"\textbf{{{cell}}}" if (number, k) in self.bold else cell
            for k, cell in enumerate(cells)
        )
        return " & ".join(marked) + r" \\"


def overview(scores: Scores, names: Sequence[str]) -> list[Table]:
    """The tables for one grouping: a method per column, as papers print it, and
    then every measure.
    """
    groups = scores.groups(names)
    campaign = scores.campaign
    if not groups:
        return []
    tables = (
        [_wide(groups, names, campaign.labels, "gap", "Mean gap (%); lower is better")]
        if names
        else []
    )
    if names and campaign.baseline:
        caption = f"Mean gain over {campaign.baseline} (%); higher is better"
        tables.append(_wide(groups, names, campaign.labels, "gain", caption))
    return [*tables, _long(groups, names, campaign.maximises)]


def _wide(
    groups: dict[tuple[Any, ...], dict[str, Score]],
    names: Sequence[str],
    labels: list[str],
    measure: str,
    caption: str,
) -> Table:
    rows = []
    bold = set()
    for number, (key, scores) in enumerate(groups.items()):
        values = [getattr(scores.get(label, Score()), measure) for label in labels]
        cells = [figure(measure, value) for value in values]
        if len(known := [value for value in values if value is not None]) > 1:
            best = figure(measure, min(known) if measure == "gap" else max(known))
            bold |= {
                (number, column) for column, cell in enumerate(cells, len(names)) if cell == best
            }
        rows.append([*map(word, key), *cells])
    return Table(caption, [*names, *labels], rows, len(names), frozenset(bold))


def _long(
    groups: dict[tuple[Any, ...], dict[str, Score]], names: Sequence[str], may_reject: bool
) -> Table:
    entries = [
        (key, label, score) for key, scores in groups.items() for label, score in scores.items()
    ]
    shown = [
        name
        for name in MEASURES
        if any(getattr(score, name) is not None for _, _, score in entries)
    ]
    idle = {
        name
        for name in ("lacking", "proved")
        if not any(getattr(score, name) for _, _, score in entries)
    }
    shown = [name for name in shown if name not in idle and (may_reject or name != "served")]
    rows = [
        [*map(word, key), label, *(figure(name, getattr(score, name)) for name in shown)]
        for key, label, score in entries
    ]
    return Table(
        "Every measure",
        [*names, "method", *(MEASURES[name] for name in shown)],
        rows,
        len(names) + 1,
    )


def significance(verdict: Verdict) -> list[Table]:
    """What rests on an approximation is shown only where that holds."""
    if not verdict.approximable:
        return [_pairwise(verdict)]
    tests = [
        [test.name, _fixed(test.statistic, 2), _fixed(test.critical, 2), f"{test.p:.2g}"]
        for test in verdict.tests
    ]
    caption = "Are all methods alike? A statistic above its critical value says no"
    return [Table(caption, ["test", "statistic", "critical value", "p"], tests), _pairwise(verdict)]


def _pairwise(verdict: Verdict) -> Table:
    ranks = ["mean rank", "z"] if verdict.approximable else ["mean rank"]
    columns = ["method", "verdict", *ranks, "worse on", "tied on", "better on", "p", "threshold"]
    control = [verdict.control, "control", _fixed(verdict.ranks[verdict.control], 2)]
    rows = [control + ["–"] * (len(columns) - len(control))]
    for row in sorted(verdict.holm, key=lambda row: verdict.ranks[row.label]):
        finding = "worse" if row.worse else "better" if row.better else "not shown worse"
        cells = [row.label, finding, _fixed(verdict.ranks[row.label], 2)]
        if verdict.approximable:
            cells.append(_fixed(row.z, 3))
        cells += [f"{count:,}" for count in (row.wins, row.ties, row.losses)]
        rows.append([*cells, f"{row.p:.3g}", f"{row.threshold:.3g}"])
    return Table(
        "Holm's procedure on sign tests: each method against the best ranked", columns, rows, 2
    )


def figure(measure: str, value: float | None) -> str:
    if value is None:
        return "–"
    if measure in ("best", "mean", "worst", "spread"):
        return _fixed(value, 1 if abs(value) >= 100 else 2)
    return _fixed(
        value, {"seconds": 3, "gap": 2, "gain": 2, "to_bound": 2, "served": 1}.get(measure, 0)
    )


def word(value: object) -> str:
    return "–" if value is None else pretty(value, 9) if isinstance(value, float) else str(value)


def _fixed(value: float, places: int) -> str:
    return "∞" if value == math.inf else f"{value:z,.{places}f}".replace("-", "−")
