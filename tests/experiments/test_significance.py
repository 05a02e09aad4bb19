import csv
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.support import SHARED, needs_shared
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
    assert verdict.sentence.endswith("vns ranks best and is significantly better than grasp and ma_pm.")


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
    verdict = compare("abc", [[1, 2, 3], [1, 3, 2]] * 2)
    assert verdict.holm[1].p < verdict.holm[1].threshold
    assert [row.worse for row in verdict.holm] == [False, False]


@given(st.lists(st.lists(st.integers(0, 3), min_size=3, max_size=3), min_size=2, max_size=12))
def test_the_order_of_methods_and_cases_is_immaterial(table):
    one, other = compare("abc", table), compare("cba", [row[::-1] for row in reversed(table)])
    assert [test.statistic for test in one.tests] == pytest.approx([test.statistic for test in other.tests], abs=1e-9)
    assert all(0 <= test.p <= 1 for test in one.tests)
