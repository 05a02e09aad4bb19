"""The report's figures as plain geometry; the page's template draws them as SVG."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from travis.core.numbers import pretty
from travis.experiments.scores import Scores

WIDTH = 620
HEIGHT = 300
_LEFT = 64
_RIGHT = 24
_TOP = 12
_BOTTOM = 46
_LABELS = 190
_ROW = 30
_SAMPLES = 80


class Axis(NamedTuple):
    """A scale from `low`..`high` onto the pixels `start`..`end`."""

    title: str
    low: float
    high: float
    start: float
    end: float
    marks: Sequence[float]
    logarithmic: bool = False

    def at(self, value: float) -> float:
        low, high, value = (
            math.log(v) if self.logarithmic else v for v in (self.low, self.high, value)
        )
        return round(self.start + (value - low) / (high - low) * (self.end - self.start), 1)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        return [(self.at(mark), pretty(mark, 6).replace("-", "−")) for mark in self.marks]


class Line(NamedTuple):
    label: str
    style: int
    points: str


class Box(NamedTuple):
    """Pixel positions: the whiskers' ends, the quartiles and the median in rising order, and what
    lies outside.
    """

    label: str
    style: int
    y: float
    five: Sequence[float]
    outliers: Sequence[float]


class Chart(NamedTuple):
    title: str
    caption: str
    x: Axis
    y: Axis
    height: int = HEIGHT
    lines: Sequence[Line] = ()
    boxes: Sequence[Box] = ()


def charts(scores: Scores) -> list[Chart]:
    return [chart for chart in (box_plot(scores), convergence(scores), *profiles(scores)) if chart]


def box_plot(scores: Scores) -> Chart | None:
    gaps = defaultdict(list)
    for run, result in scores.finished:
        if (gap := scores.gap(run, result.objective)) is not None:
            gaps[run.label].append(gap)
    for case, own in zip(scores.campaign.cases, scores.by_case, strict=True):
        for label in case.rivals:
            if label in own and (gap := own[label].gap) is not None:
                gaps[label].append(gap)
    if not gaps:
        return None
    x = _linear(
        "gap (%)",
        min(map(min, gaps.values())),
        max(map(max, gaps.values())),
        _LABELS,
        WIDTH - _RIGHT,
    )
    boxes: list[Box] = []
    for style, label in enumerate(scores.campaign.labels):
        if values := gaps.get(label):
            first, median, third = map(float, np.percentile(values, [25, 50, 75]))
            low = first - 1.5 * (third - first)
            high = third + 1.5 * (third - first)
            inside = [first, third, *(value for value in values if low <= value <= high)]
            outside = sorted({round(x.at(value)) for value in values if not low <= value <= high})
            five = [x.at(value) for value in (min(inside), first, median, third, max(inside))]
            boxes.append(Box(label, style, _TOP + _ROW * (len(boxes) + 0.5), five, outside))
    bottom = _TOP + _ROW * len(boxes)
    caption = (
        "The gaps of all runs. A box holds the middle half; whiskers reach at most 1.5 box lengths"
        " further."
    )
    return Chart(
        "Box plots", caption, x, Axis("", 0, 1, bottom, _TOP, ()), bottom + _BOTTOM, boxes=boxes
    )


def convergence(scores: Scores) -> Chart | None:
    """A method's line begins when all its runs have a plan, so that it always averages the same
    runs.
    """
    curves = defaultdict(list)
    for run, result in scores.finished:
        if result.curve and scores.gap(run, result.curve[0][1]) is not None:
            curves[run.label].append(
                [(seconds, scores.gap(run, value) or 0.0) for seconds, value in result.curve]
            )
    if not curves:
        return None
    starts = {label: max(curve[0][0] for curve in own) for label, own in curves.items()}
    last = max(1e-5, *(curve[-1][0] for own in curves.values() for curve in own))
    first = min(max(min(starts.values()), last / 1e4), last / 10)
    times = np.geomspace(first, last, _SAMPLES)
    series = {}
    for label, own in curves.items():
        changes = np.zeros(_SAMPLES)
        moments = [seconds for curve in own for seconds, _ in curve]
        steps = [
            gap - (curve[k - 1][1] if k else 0) for curve in own for k, (_, gap) in enumerate(curve)
        ]
        np.add.at(changes, np.minimum(np.searchsorted(times, moments), _SAMPLES - 1), steps)
        means = np.round(np.cumsum(changes) / len(own), 9)
        begin = min(int(np.searchsorted(times, starts[label])), _SAMPLES - 1)
        series[label] = list(zip(times[begin:].tolist(), means[begin:].tolist(), strict=True))
    values = [gap for points in series.values() for _, gap in points]
    x = _logarithmic("seconds of search", first, last)
    y = _linear("mean gap (%)", min(0, *values), max(values), HEIGHT - _BOTTOM, _TOP)
    caption = (
        "The mean gap of the best plan so far, from the moment at which each of a method's runs has"
        " one."
    )
    return Chart("Convergence", caption, x, y, lines=_lines(scores, series, x, y))


def profiles(scores: Scores) -> list[Chart | None]:
    """Performance profiles after Dolan and Moré. A method without a plan for a case never reaches
    it.
    """
    quality = defaultdict(list)
    speed = defaultdict(list)
    cases = [
        (sign, own)
        for sign, own in zip(scores.signs, scores.by_case, strict=True)
        if any(score.mean is not None for score in own.values())
    ]
    for sign, own in cases:
        costs = {label: sign * score.mean for label, score in own.items() if score.mean is not None}
        best = min(costs.values())
        for label, cost in costs.items():
            if best or cost == best:
                quality[label].append(100 * (cost - best) / abs(best or 1))
        times = {label: max(own[label].seconds or 0, 1e-6) for label in costs if own[label].runs}
        for label, seconds in times.items():
            speed[label].append(seconds / min(times.values()))
    if len(quality) < 2:
        return []
    wide = _linear(
        "distance from the best method (%)",
        0,
        max(map(max, quality.values())),
        _LEFT,
        WIDTH - _RIGHT,
    )
    slow = _logarithmic(
        "time, as a multiple of the fastest method's", 1, max([2, *map(max, speed.values())])
    )
    return [
        _profile(
            scores,
            "value",
            "comes within this distance of the best mean value",
            quality,
            len(cases),
            wide,
        ),
        _profile(
            scores,
            "time",
            "ends with a plan, of any value, within this time",
            speed,
            len(cases),
            slow,
        ),
    ]


def _profile(
    scores: Scores, what: str, claim: str, ratios: Mapping[str, list[float]], cases: int, x: Axis
) -> Chart | None:
    if len(ratios) < 2:
        return None
    y = _linear("share of cases (%)", 0, 100, HEIGHT - _BOTTOM, _TOP)
    series = {}
    for label, values in ratios.items():
        pixels = sorted(map(x.at, values))
        corners = {x.at(value): value for value in (x.low, *values, x.high)}
        series[label] = [
            (corners[pixel], 100 * bisect_right(pixels, pixel) / cases) for pixel in sorted(corners)
        ]
    caption = f"The share of cases on which a method {claim}. Higher is better."
    return Chart(f"Performance profile: {what}", caption, x, y, lines=_lines(scores, series, x, y))


def _lines(
    scores: Scores, series: Mapping[str, list[tuple[float, float]]], x: Axis, y: Axis
) -> list[Line]:
    """Staircases: each value holds until the next."""
    found = []
    for style, label in enumerate(scores.campaign.labels):
        if points := [(x.at(across), y.at(up)) for across, up in series.get(label, ())]:
            ends = [*(across for across, _ in points[1:]), x.end + 4]
            treads = (
                f"{across},{up} {end},{up}" for (across, up), end in zip(points, ends, strict=True)
            )
            found.append(Line(label, style, " ".join(treads)))
    return found


def _linear(title: str, low: float, high: float, start: float, end: float) -> Axis:
    if high - low < 1e-4:
        high = low + 1
    power = 10 ** math.floor(math.log10((high - low) / 5))
    step = next(power * factor for factor in (1, 2, 5, 10) if (high - low) / (power * factor) <= 6)
    marks = [
        k * step for k in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    ]
    return Axis(title, marks[0], marks[-1], start, end, marks)


def _logarithmic(title: str, low: float, high: float) -> Axis:
    factors = (1, 2, 5) if high / low < 300 else (1,)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    marks = [
        mark
        for power in powers
        for factor in factors
        if low <= (mark := factor * 10.0**power) <= high
    ]
    return Axis(title, low, high, _LEFT, WIDTH - _RIGHT, marks, logarithmic=True)
