"""The checker's rules for the lines: hours, rates, changeovers, release times and batches."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from travis.core.numbers import INF, TOLERANCE, Number
from travis.problems.base import Violation
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Job
from travis.problems.speech import Speech


def production_violations(instance: Instance, jobs: Sequence[Job]) -> Iterator[Violation]:
    """`jobs` are in sequence."""
    by_line: dict[int, list[Job]] = defaultdict(list)
    for job in jobs:
        by_line[job.line].append(job)
    for line, own in sorted(by_line.items()):
        if not 1 <= line <= instance.line_count:
            text = f"is made on line {line}, but the last line is {instance.line_count}"
            goods = Speech.for_messages(instance).goods
            yield from (Violation("lines", f"{goods(i)} {text}", 1, i) for i, _, _ in own)
            continue
        yield from _one_at_a_time(instance, line, own)
        if instance.lines:
            yield from _hours(instance, line, own)
            yield from _changeovers(instance, line, own)
    if instance.has_release_times:
        for i, start, _ in jobs:
            early = instance.sites[i].release - max(start, 0)
            yield from _over(instance, early, "release", i, "starts", "before it is released")


def batch_violations(batch: Sequence[Job], tour: int, speech: Speech) -> Iterator[Violation]:
    """`batch` has a tour's orders in sequence."""
    for before, job in pairwise(batch):
        i = job.customer
        if job.line != before.line:
            first = speech.numbered_line(before.line)
            second = speech.numbered_line(job.line)
            if first.startswith("line "):
                second = second.removeprefix("line ")
            text = f"the batch of tour {tour} is made on both {first} and {second}"
            yield Violation("batch", text, 1, i, tour)
            return
        if (gap := job.start - before.end) > TOLERANCE:
            size = speech.lapse(gap)
            text = f"the batch of tour {tour} has a gap of {size} before {speech.goods(i)}"
            yield Violation("batch", text, gap, i, tour)


def _one_at_a_time(instance: Instance, line: int, jobs: Sequence[Job]) -> Iterator[Violation]:
    durations = instance.making_times[line - 1]
    title = Speech.for_messages(instance).line(line)
    free: Number = -INF
    for i, start, end in jobs:
        if start < 0:
            zero = "midnight" if instance.units.clock else "time 0"
            yield from _over(instance, -start, "line", i, "starts", f"before {zero}")
        if end - start != durations[i]:
            yield from _duration(instance, Job(i, start, end, line=line))
        if start < free:
            yield from _over(instance, free - start, "line", i, "starts", f"before {title} is free")
        if end > free:
            free = end


def _duration(instance: Instance, job: Job) -> Iterator[Violation]:
    i = job.customer
    speech = Speech.for_messages(instance)
    needed = instance.making_time(i, job.line)
    if needed == INF:
        product = speech.product(instance.sites[i].product)
        text = f"{speech.numbered_line(job.line)} cannot make {product} for {speech.order(i)}"
        yield Violation("lines", text, 1, i)
    elif (error := max(job.end - job.start - needed, needed - job.end + job.start)) > TOLERANCE:
        text = f"takes {speech.duration(needed, 6)} to make; its time on the line is off by"
        yield from _over(instance, error, "line", i, text)


def _hours(instance: Instance, line: int, jobs: Sequence[Job]) -> Iterator[Violation]:
    own = instance.line(line)
    title = Speech.for_messages(instance).line(line)
    for i, start, end in jobs:
        if own.opens and start < own.opens:
            early = own.opens - start
            yield from _over(instance, early, "line-hours", i, "starts", f"before {title} opens")
        if end > own.closes:
            late = end - own.closes
            yield from _over(instance, late, "line-hours", i, "ends", f"after {title} closes")


def _changeovers(instance: Instance, line: int, jobs: Sequence[Job]) -> Iterator[Violation]:
    changeover = instance.line(line).changeover
    sites = instance.sites
    speech = Speech.for_messages(instance)
    for before, job in pairwise(jobs if changeover else ()):
        if sites[before.customer].product != sites[job.customer].product:
            short = changeover - max(0, job.start - before.end)
            if short > TOLERANCE:
                until = f"before the changeover from {speech.goods(before.customer)} ends"
                yield from _over(instance, short, "changeover", job.customer, "starts", until)


def _over(
    instance: Instance, size: Number, rule: str, customer: int, before: str, after: str = ""
) -> Iterator[Violation]:
    """A violation by this order if `size` is above 0. The size stands between the two texts."""
    if size > TOLERANCE:
        speech = Speech.for_messages(instance)
        text = f"{speech.goods(customer)} {before} {speech.lapse(size)} {after}".rstrip()
        yield Violation(rule, text, size, customer)
