"""Cooling that fits a time limit, an iteration limit or no limit, and can be repeated exactly.

A search reads its temperature off its *progress*, which rises from 0 to 1 in straight legs of so
many iterations. Under a time limit each leg is sized from the speed of the one before, so the
search is cold when time is up however the machine's speed varies. The legs are recorded in the
option `cooling`; given back, they repeat the run.

    for stretch in cooling(control, options.cooling, natural=50_000):
        run(data, state, stretch)  # a kernel: it calls progress(stretch, i) for each iteration i
        yield Step(stretch.last, ...)
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from travis.core import options
from travis.core.errors import InputError
from travis.solvers.jit.compiler import kernel
from travis.solvers.protocol import Control

_COLD = 1000  # progress is recorded in thousandths, so that its text is exact
_LEG = re.compile(r"([0-9]{1,18}):([0-9]{1,4})")
_LONGEST_LEG = 1 / 10  # of the time limit
_COLD_TAIL = 0.02  # likewise
_GROWTH = 8


@dataclass(frozen=True)
class Options(options.Options):
    """The base of the options of every search that cools."""

    cooling: str = options.option(
        "",
        "Leave empty to fit the cooling to the limits. A finished run records its own here, so that"
        " it can be repeated: legs of iterations:thousandths cooled, such as 500:200,4000:1000.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        _parse(self.cooling)


class Stretch(NamedTuple):
    """The iterations `range(first, last)`: the work between two steps. Kernels take it as it is.

    `passed` counts the marks that progress has reached after it, and `at_mark` says that it has
    just reached one.
    """

    first: int
    last: int
    origin: int
    start: float
    slope: float
    passed: int
    at_mark: bool


@kernel
def progress(stretch: Stretch, iteration: int) -> float:
    """How far the search has cooled, from 0 to 1.

    It does not depend on where the stretch begins.
    """
    return min(1.0, stretch.start + (iteration - stretch.origin) * stretch.slope)


@kernel
def temperature(hot: float, cold: float, progress: float) -> float:
    """Geometric cooling."""
    return float(hot * (cold / hot) ** progress)


def cooling(
    control: Control, recorded: str, natural: int, marks: Sequence[float] = ()
) -> Iterator[Stretch]:
    """Cut a run into stretches of at most `control.budget` iterations. Begin it once the set-up is
    done.

    `recorded` is the option `cooling`, and `natural` the number of iterations when there is no
    limit. `marks` are rising values of progress at which a stretch ends however the run is sliced:
    there a team can exchange plans.
    """
    origin = 0
    cooled = 0
    passed = 0
    legs = []
    for length, target in _legs(control, _parse(recorded), natural):
        legs.append(f"{length}:{target}")
        control.record(cooling=",".join(legs))
        start = cooled / _COLD
        slope = (target - cooled) / _COLD / length
        end = origin + length
        cuts = [
            min(end, origin + max(1, math.ceil((mark - start) / slope))) if slope else origin + 1
            for mark in marks[passed:]
            if mark <= target / _COLD
        ]
        first = origin
        while first < end:
            last = min(first + control.budget, cuts[0] if cuts else end)
            reached = cuts.count(last)
            cuts = cuts[reached:]
            passed = passed + reached
            yield Stretch(first, last, origin, start, slope, passed, reached > 0)
            first = last
        origin = end
        cooled = target


def cooling_again(
    control: Control,
    unused: Stretch,
    stretches: Iterator[Stretch],
    most: int,
    marks: Sequence[float] = (),
) -> Iterator[Stretch]:
    """Spend the rest of a cooling on a new one, which ends after `most` iterations at the latest.

    `unused` is what is left of the stretch in hand, and `stretches` are those that follow it.
    Progress rises from 0 again, and reaches 1 no later than the first cooling would have. It
    follows from that cooling's legs, so the same record repeats both.
    """
    first = unused.first
    cooled = unused.start + (first - unused.origin) * unused.slope
    left = max(1 - cooled, 1 / _COLD)
    leg = None
    origin = first
    start = slope = 0.0
    passed = 0
    for stretch in chain([unused], stretches):
        if stretch.origin != leg:
            leg = stretch.origin
            start += (first - origin) * slope
            origin = first
            slope = max(stretch.slope / left, 1 / most)
            lengths = (math.ceil((mark - start) / slope) for mark in (*marks[passed:], 1.0))
            *cuts, end = (origin + max(1, length) for length in lengths)
        while first < stretch.last:
            last = min(first + control.budget, stretch.last, end, *cuts)
            reached = cuts.count(last)
            cuts = cuts[reached:]
            passed += reached
            yield Stretch(first, last, origin, start, slope, passed, reached > 0)
            if last == end:
                return
            first = last


def _parse(text: str) -> list[tuple[int, int]]:
    legs: list[tuple[int, int]] = []
    for part in text.split(",") if text.strip() else ():
        match = _LEG.fullmatch(part.strip())
        if (
            not match
            or int(match[1]) < 1
            or not (legs[-1][1] if legs else 0) <= int(match[2]) <= _COLD
        ):
            raise InputError(
                f"Cooling: '{part}' is not a leg; write iterations:thousandths, with at least one"
                f" iteration and thousandths that rise to at most {_COLD}"
            )
        legs.append((int(match[1]), int(match[2])))
    return legs


def _legs(
    control: Control, given: list[tuple[int, int]], natural: int
) -> Iterator[tuple[int, int]]:
    """The given legs, and then as many as the limits leave room for."""
    yield from given
    done = sum(length for length, _ in given)
    cooled = given[-1][1] if given else 0
    if control.time_limit is not None and math.isfinite(control.time_limit):
        yield from _timed_legs(control, done, cooled)
    elif control.iteration_limit is not None:
        if control.iteration_limit > done:
            yield control.iteration_limit - done, _COLD
    elif cooled < _COLD:
        yield max(1, natural - done), _COLD


def _timed_legs(control: Control, done: int, cooled: int) -> Iterator[tuple[int, int]]:
    """Legs grow while the speed is unknown, and shrink towards the end, where a slow spell could
    not be made up.
    """
    span = control.remaining
    count = (control.iteration_limit or math.inf) - done
    base = cooled
    spent = 0
    length = 1
    while spent < count and (left := control.remaining) > 0:
        yield length, cooled
        spent += length
        speed = length / max(left - control.remaining, 1e-7)
        left = control.remaining
        seconds = (
            left if cooled == _COLD else min(span * _LONGEST_LEG, max(left / 3, span * _COLD_TAIL))
        )
        length = int(max(1, min(seconds * speed + 1, _GROWTH * length, count - spent)))
        share = max(
            (span - left + length / speed) / (span * (1 - _COLD_TAIL)), (spent + length) / count
        )
        cooled = max(cooled, min(_COLD, base + round((_COLD - base) * share)))
