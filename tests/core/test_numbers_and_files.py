import os
from contextlib import nullcontext
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Literal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from travis.core.errors import InputError
from travis.core.files import write_atomically
from travis.core.numbers import exact, plain, pretty, signed
from travis.core.options import Options, option


@pytest.mark.parametrize("typed", ["0,2", "0.2", " ,2 ", 0.2, "2e-1"])
def test_a_number_may_have_a_decimal_comma(typed):
    assert exact(typed) == Decimal("0.2")


@pytest.mark.parametrize("typed", ["", "nan", "1,2,3", "1_000", "two", True, None, float("nan")])
def test_what_is_no_number_is_refused(typed):
    with pytest.raises(InputError, match="not a number"):
        exact(typed)


@given(st.decimals(-(10**12), 10**12, places=6))
def test_a_written_number_reads_back(number):
    assert exact(plain(exact(number))) == number


def test_a_small_number_never_shows_as_zero():
    assert [pretty(value) for value in (1143, Decimal("12.50"), 0.0004)] == [
        "1,143",
        "12.5",
        "0.0004",
    ]


@dataclass(frozen=True)
class Knobs(Options):
    size: int = option(3, "", minimum=1)
    kind: Literal["a", "b"] = option("a", "")
    share: float | None = option(None, "")


def test_options_parse_what_users_type():
    assert Knobs.build({"size": "4", "share": "0,5"}) == Knobs(4, "a", 0.5)


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"size": 0}, "at least 1"),
        ({"size": "1.5"}, "whole"),
        ({"kind": "c"}, "one of a, b"),
        ({"z": 1}, "unknown"),
    ],
)
def test_a_bad_option_says_why(values, reason):
    with pytest.raises(InputError, match=reason):
        Knobs.build(values)


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "work.txt").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, "new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("work.txt", "old")]


def test_no_number_has_more_places_than_a_file_holds():
    with pytest.raises(InputError, match="more than 60 decimal places"):
        exact("1e-99")
    assert [exact(value) for value in ("1e-60", "1." + "0" * 70, 1e-99, 1.5e-59)] == [
        Decimal("1e-60"),
        1,
        0,
        Decimal("1.5e-59"),
    ]


@pytest.mark.parametrize(("refusals", "content"), [(2, "new"), (99, "old")])
def test_a_file_that_windows_holds_open_is_waited_for_and_then_named(
    tmp_path, monkeypatch, refusals, content
):
    target, real, left = tmp_path / "plan.csv", Path.replace, iter(range(refusals))
    target.write_text("old")

    def replace(draft, other):
        if next(left, None) is None:
            return real(draft, other)
        error = PermissionError(13, "Access is denied")
        error.winerror = 5
        raise error

    monkeypatch.setattr(Path, "replace", replace)
    with (
        pytest.raises(InputError, match="open in another program")
        if content == "old"
        else nullcontext()
    ):
        write_atomically(target, "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == [content]


@pytest.mark.parametrize(
    ("change", "text"),
    [(1200, "+1,200"), (-0.5, "−0.5"), (0, "0"), (-1e-13, "0"), (1e-13, "0"), (-0.001, "−0.001")],
)
def test_a_change_has_a_sign_unless_it_is_nothing(change, text):
    assert signed(change) == text
