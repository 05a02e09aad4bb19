"""A refactoring leaves every seeded run as it was."""

from importlib.metadata import version

import pytest

from tests.solvers.seeded_runs import cases, pinned, summary

CASES = cases()
PINNED = pinned()
STARTED_BY_HIGHS = ("pidrp scatter", "pidrp vns")


@pytest.mark.parametrize("name", CASES)
def test_the_run_is_as_pinned(name):
    if name.startswith(STARTED_BY_HIGHS) and version("highspy") != PINNED["highspy"]:
        pytest.skip(f"it starts from a plan of HiGHS, and was pinned with {PINNED['highspy']}")
    assert summary(*CASES[name]) == PINNED[name]
