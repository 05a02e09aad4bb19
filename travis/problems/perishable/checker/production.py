"""The checker's rules for the lines: hours, rates, changeovers, release times and batches."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from travis.core.numbers import INF, TOLERANCE, Number, pretty
from travis.problems.base import Violation
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Job


def production_violations(instance: Instance, jobs: Sequence[Job]) -> Iterator[Violation]:
    """`jobs` are in sequence."""
    by_line: dict[int, list[Job]] = defaultdict(list)
    for job in jobs:
        by_line[job.line].append(job)
    for line, own in sorted(by_line.items()):
        if not 1 <= line <= instance.line_count:
            text = f"is made on line {line}, but the last line is {instance.line_count}"
            yield from (Violation("lines", f"order {i} {text}", 1, i) for i, _, _ in own)
            continue
        yield from _one_at_a_time(instance, line, own)
        if instance.lines:
            yield from _hours(instance, line, own)
            yield from _changeovers(instance, line, own)
    if instance.has_release_times:
        for i, start, _ in jobs:
            early = instance.sites[i].release - max(start, 0)
            yield from _over(early, "release", i, "starts {} before it is released")


def batch_violations(batch: Sequence[Job], tour: int) -> Iterator[Violation]:
    """`batch` has a tour's orders in sequence."""
    for before, job in pairwise(batch):
        i = job.customer
        if job.line != before.line:
            text = f"the batch of tour {tour} is made on both line {before.line} and {job.line}"
            yield Violation("batch", text, 1, i, tour)
            return
        if (gap := job.start - before.end) > TOLERANCE:
            text = f"the batch of tour {tour} has a gap of {pretty(gap)} before order {i}"
            yield Violation("batch", text, gap, i, tour)


def _one_at_a_time(instance: Instance, line: int, jobs: Sequence[Job]) -> Iterator[Violation]:
    durations = instance.making_times[line - 1]
    title = instance.line_title(line)
    free: Number = -INF
    for i, start, end in jobs:
        if start < 0:
            yield from _over(-start, "line", i, "starts {} before time 0")
        if end - start != durations[i]:
            yield from _duration(instance, Job(i, start, end, line=line))
        if start < free:
            yield from _over(free - start, "line", i, f"starts {{}} before {title} is free")
        if end > free:
            free = end


def _duration(instance: Instance, job: Job) -> Iterator[Violation]:
    i = job.customer
    needed = instance.making_time(i, job.line)
    if needed == INF:
        text = f"line {job.line} cannot make product {instance.sites[i].product} for order {i}"
        yield Violation("lines", text, 1, i)
    elif (error := max(job.end - job.start - needed, needed - job.end + job.start)) > TOLERANCE:
        text = f"takes {pretty(needed, 6)} to make; its time on the line is off by {{}}"
        yield from _over(error, "line", i, text)


def _hours(instance: Instance, line: int, jobs: Sequence[Job]) -> Iterator[Violation]:
    own = instance.line(line)
    title = instance.line_title(line)
    for i, start, end in jobs:
        if own.opens and start < own.opens:
            yield from _over(
                own.opens - start, "line-hours", i, f"starts {{}} before {title} opens"
            )
        if end > own.closes:
            yield from _over(end - own.closes, "line-hours", i, f"ends {{}} after {title} closes")


def _changeovers(instance: Instance, line: int, jobs: Sequence[Job]) -> Iterator[Violation]:
    changeover = instance.line(line).changeover
    sites = instance.sites
    for before, job in pairwise(jobs if changeover else ()):
        if sites[before.customer].product != sites[job.customer].product:
            short = changeover - max(0, job.start - before.end)
            text = f"starts {{}} before the changeover from order {before.customer} ends"
            yield from _over(short, "changeover", job.customer, text)


def _over(size: Number, rule: str, customer: int, text: str) -> Iterator[Violation]:
    """A violation by this order if `size` is above 0. `text` has a place for the size."""
    if size > TOLERANCE:
        yield Violation(rule, f"order {customer} {text.format(pretty(size))}", size, customer)
