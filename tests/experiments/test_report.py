import csv
import io
import re
from html.parser import HTMLParser

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from travis.experiments import charts
from travis.experiments.campaign import Campaign, Case, Run
from travis.experiments.folder import Result
from travis.experiments.report import conclusion, groupings, page, results_csv
from travis.experiments.scores import Scores
from travis.experiments.tables import Table, overview
from travis.solvers.catalogue import find


def scores_of(values, maximises=True, reference=None, bound=None, name="case"):
    """`values[label][case]` lists the objective of each seed; None is a failed run.

    Case k has n = 10 + k // 2.
    """
    labels = list(values)
    campaign, results = Campaign(name, name, labels, labels[0], [], maximises, notices=[name]), {}
    for case in range(len(values[labels[0]])):
        campaign.cases.append(Case(f"{name}{case}", "file", {"n": 10 + case // 2}, {}))
        for label in labels:
            for seed, value in enumerate(values[label][case]):
                campaign.runs.append(
                    Run(key := f"{len(results)}", case, label, "s", "svesp", seed, reference)
                )
                curve = ((0.01, 0), (1, value))
                sound = Result("feasible", "1", "", value, bound, 1.0 + seed, 5, 5, {}, curve)
                results[key] = Result("error", "1", name) if value is None else sound
    return Scores(campaign, results)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


def test_the_measures_of_a_case():
    score = scores_of({"a": [[80, 80]], "b": [[90, 100]]}, bound=114).by_case[0]["b"]
    assert (score.best, score.mean, score.worst, score.seconds, score.served) == (
        100,
        95,
        90,
        1.5,
        50,
    )
    assert (score.spread, score.gap, score.gain, score.to_bound) == pytest.approx(
        (50**0.5, 5, 18.75, 20)
    )


def test_where_less_is_better_the_signs_turn():
    score = scores_of(
        {"a": [[80]], "b": [[90, 110]]}, maximises=False, reference=125, bound=60
    ).by_case[0]["b"]
    assert (score.best, score.worst, score.gap, score.gain, score.to_bound) == (
        90,
        110,
        -20,
        -25,
        40,
    )


def test_a_group_averages_its_cases_and_marks_the_winner():
    scores = scores_of({"a": [[100], [50], [10]], "b": [[90], [100], [None]]})
    gaps, gains, measures = overview(scores, ["n"])
    assert gaps.rows == [["10", "25.00", "5.00"], ["11", "0.00", "–"]] and gaps.bold == {(0, 2)}
    assert gains.rows[0] == ["10", "0.00", "45.00"]
    assert dict(zip(measures.header, measures.rows[-1], strict=True))["no plan"] == "1"
    assert conclusion(scores)[0].endswith("a method has no value there: 1.")
    assert list(groupings(scores.campaign)) == [("n",), ("instance",)]


def test_the_figures_stand_where_the_numbers_say():
    scores = scores_of({"a": [[100], [100]], "b": [[90], [60]]})
    box, convergence, profile, _ = charts.charts(scores)
    assert box.boxes[1].five == [box.x.at(gap) for gap in (10, 17.5, 25, 32.5, 40)]
    heights = [float(point.split(",")[1]) for point in convergence.lines[1].points.split()]
    assert (heights[0], heights[-1]) == (convergence.y.at(100), convergence.y.at(25))
    corners = [
        tuple(map(float, point.split(","))) for point in profile.lines[1].points.split()[::2]
    ]
    assert corners == [(profile.x.at(x), profile.y.at(y)) for x, y in ((0, 0), (10, 50), (40, 100))]


def test_users_text_stays_text_on_a_page_that_needs_nothing_else():
    text = '=1+1 <img src=x onerror="f()"> </svg></pre>{{ 7 * 7 }}'
    scores = scores_of({text: [[1], [2], [None]], "b": [[2], [1], [3]]}, name=text)
    parsed = Page(page(scores))
    assert (
        "img" not in parsed.tags
        and not parsed.attributes & {"src", "onerror"}
        and "link" not in parsed.tags
    )
    assert parsed.tags.count("svg") == 4 and text in parsed.text
    row = next(csv.DictReader(io.StringIO(results_csv(scores))))
    assert (row["instance"], row["solver"], row["objective"]) == (f"'{text}0", f"'{text}", "1")


def test_latex_escapes_text_and_marks_winners():
    lines = (
        Table("", ["a_b", "5 %"], [[r"\x & {y}", "−1.0"]], bold=frozenset({(0, 1)}))
        .latex()
        .splitlines()
    )
    assert lines[0] == r"\begin{tabular}{lr}" and lines[2] == r"a\_b & 5 \% \\"
    assert lines[4] == r"\textbackslash{}x \& \{y\} & \textbf{$-$1.0} \\"


SEEDS = st.lists(st.sampled_from([None, 0, -5, 1e-7, 3, 3.5, 1e12]), max_size=2)


@settings(max_examples=30)
@given(
    st.lists(st.tuples(SEEDS, SEEDS), min_size=1, max_size=3),
    st.booleans(),
    st.sampled_from([None, 0, 3]),
)
def test_any_results_give_a_page_of_finite_numbers(cases, maximises, reference):
    values = {"a": [case[0] for case in cases], "b": [case[1] for case in cases]}
    text = page(scores_of(values, maximises, reference))
    assert "<h2>Summary</h2>" in text and not re.search(r"\b(nan|inf|None)\b", text)


def test_a_report_says_what_is_ours_in_a_published_method():
    scores = scores_of({"<i>theirs</i>": [[1], [2]], "plain": [[2], [3]]})
    assert "ours" not in conclusion(scores)[0] and 'id="ours"' not in page(scores)
    runs = scores.campaign.runs
    runs[:] = [run._replace(solver="ts-sl2" if run.label == "plain" else "api") for run in runs]
    part = find("api", "svesp").ours
    assert conclusion(scores)[0].endswith("Partly ours, not only as published: <i>theirs</i>.")
    assert f"<i>theirs</i>: {part}" in Page(page(scores)).text
    results = {run.key: result for run, result in scores.finished}
    rows = csv.DictReader(io.StringIO(results_csv(Scores(scores.campaign, results))))
    assert {row["method"]: row["ours"] for row in rows} == {"api": part, "ts-sl2": ""}


def test_each_case_is_scored_in_the_direction_of_its_own_objective():
    scores = scores_of({"a": [[80], [80]], "b": [[100], [100]]})
    campaign = scores.campaign
    campaign.cases[1] = campaign.cases[1]._replace(maximises=False)
    mixed = Scores(campaign, {run.key: result for run, result in scores.finished})
    assert [[case[label].gap for label in "ab"] for case in mixed.by_case] == [[20, 0], [0, 25]]
