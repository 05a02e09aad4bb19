import csv
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.support import SHARED, needs_shared
from travis.experiments import tables
from travis.experiments.significance import compare


@needs_shared
def test_kyee_and_moins_table_2():
    with (SHARED / "data" / "prp" / "references.csv").open() as file:
        table = [row for row in csv.DictReader(file) if row["instance"].startswith("B_050")]
    labels = ["grasp", "ma_pm", "vns"]
    verdict = compare(labels, [[float(row[label]) for label in labels] for row in table])
    assert [round(test.statistic, 2) for test in verdict.tests] == [49.27, 133.11, 47.95]
    assert [(row.label, round(row.z, 3), row.threshold) for row in verdict.holm] == [
        ("grasp", 6.842, 0.025),
        ("ma_pm", 2.066, 0.05),
    ]
    assert verdict.sentence.endswith(
        "vns ranks best and is significantly better than grasp and ma_pm."
    )


def test_a_table_small_enough_to_work_out_on_paper():
    verdict = compare("abc", [[1, 2, 6], [10, 20, 30], [5, 4, 12]])
    assert verdict.ranks == pytest.approx({"a": 4 / 3, "b": 5 / 3, "c": 3})
    # The aligned ranks are (3.5, 5, 7), (1, 6, 9) and (3.5, 2, 8).
    aligned = 2 * (8**2 + 13**2 + 24**2 - 675) / (285 - (15.5**2 + 16**2 + 13.5**2) / 3)
    assert [test.statistic for test in verdict.tests] == pytest.approx([14 / 3, 7, aligned])
    assert "too few instances" in verdict.sentence


def test_two_methods_are_compared_like_the_sign_test():
    verdict = compare("ab", [[1, 2]] * 12 + [[2, 1]] * 2 + [[1, 1]])
    assert verdict.tests[0].statistic == pytest.approx(stats.chisquare([12, 2]).statistic)


def test_equal_methods_do_not_differ_and_a_clean_sweep_does():
    assert "no more than chance" in compare("abc", [[k, k, k] for k in range(12)]).sentence
    sweep = compare("abc", [[1, 2, 3]] * 12)
    assert sweep.tests[1].statistic == math.inf and all(row.worse for row in sweep.holm)


def test_holm_stops_at_the_first_method_that_it_cannot_reject():
    verdict = compare("abc", [[1, 2, 2]] * 15 + [[2, 1, 1]] * 5)
    assert verdict.holm[1].p < verdict.holm[1].threshold
    assert [row.worse for row in verdict.holm] == [False, False]


@given(st.lists(st.lists(st.integers(0, 3), min_size=3, max_size=3), min_size=2, max_size=12))
def test_the_order_of_methods_and_cases_is_immaterial(table):
    one, other = compare("abc", table), compare("cba", [row[::-1] for row in reversed(table)])
    assert [test.statistic for test in one.tests] == pytest.approx(
        [test.statistic for test in other.tests], abs=1e-9
    )
    assert all(0 <= test.p <= 1 for test in one.tests)


def test_four_wins_and_56_ties_show_no_difference_anywhere_in_the_report():
    verdict = compare(["labelling", "deletion"], [[1, 2]] * 4 + [[1, 1]] * 56)
    assert "4 wins, 56 ties and 0 losses; sign test, p = 0.125" in verdict.sentence
    assert "no more than chance" in verdict.sentence
    (table,) = tables.significance(verdict)
    assert table.rows[1] == ["deletion", "not shown worse", "1.53", "4", "56", "0", "0.125", "0.05"]


@pytest.mark.parametrize("ties", [0, 50, 5000])
def test_ties_do_not_hide_a_method_that_never_wins(ties):
    verdict = compare("abc", [[1, 2, 1]] * 12 + [[1, 1, 1]] * ties)
    assert [(row.label, row.p, row.worse) for row in verdict.holm] == [
        ("b", 2 / 2**12, True),
        ("c", 1, False),
    ]
    assert verdict.holm[0].z == pytest.approx(math.sqrt(18))


def test_a_method_that_beats_the_best_ranked_is_not_called_worse():
    verdict = compare("abcde", [[2, 1, 3, 4, 5]] * 70 + [[1, 5, 2, 3, 4]] * 30)
    assert verdict.control == "a" and verdict.sentence.endswith("loses significantly often to b.")


ROWS = st.lists(st.integers(0, 2), min_size=4, max_size=4)


@given(st.lists(st.tuples(ROWS, st.integers(1, 25)), min_size=2, max_size=5), st.integers(2, 4))
def test_the_sentence_agrees_with_the_tables_and_each_p_with_the_binomial_sum(blocks, methods):
    verdict = compare(
        "abcd"[:methods], [row[:methods] for row, count in blocks for _ in range(count)]
    )
    *omnibus, pairwise = tables.significance(verdict)
    named = any(row[1] in ("worse", "better") for row in pairwise.rows)
    assert named == ("the methods differ" in verdict.sentence)
    if omnibus and verdict.cases >= 10:
        assert (verdict.tests[1].p >= 0.05) == ("no more than chance" in verdict.sentence)
    for row in verdict.holm:
        decided = row.wins + row.losses
        tail = sum(math.comb(decided, k) for k in range(min(row.wins, row.losses) + 1))
        assert row.p == pytest.approx(min(1, 2 * tail / 2**decided))
