"""Which steps an animation shows, what each frame says, and how long it stays."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import pretty
from travis.gui.debugger.control.summary import account
from travis.solvers.protocol import Step
from travis.solvers.trace.moves import move_at, unmarked
from travis.solvers.trace.record import Record, Trace

MOST_FRAMES = 300
"""The encoders hold every frame in memory."""
PSEUDOCODE = "pseudocode"
TREE = "tree"
_GLANCE_SECONDS = 1.0
_SECONDS_PER_WORD = 0.25
_LAST_FRAME_SECONDS = 3.0


@dataclass(frozen=True)
class Script:
    """`views` are names of charts, `PSEUDOCODE` or `TREE`."""

    views: tuple[str, ...] = ("map",)
    first: int = 0  # iteration
    last: int | None = None
    improvements_only: bool = False
    parts: bool = False  # those inside each iteration, where they are recorded
    seconds: float | None = None  # for each frame; None is the time to read its caption


class Cue(NamedTuple):
    """Where a frame is in the run. The `result` comes after the last step."""

    record: Record
    part: int | None = None
    result: bool = False


class Frame(NamedTuple):
    step: Step
    plan: Any
    before: Any
    headline: str
    sentence: str


def cues(trace: Trace, script: Script) -> list[Cue]:
    """The frames in order. Too many, or none, raise `InputError`."""
    if not (records := trace.records[:]):
        raise InputError("the run has no steps yet")
    last = records[-1].iteration if script.last is None else script.last
    chosen = [record for record in records if script.first <= record.iteration <= last]
    if script.improvements_only:
        better = (after for before, after in pairwise(chosen) if after.best != before.best)
        chosen = [*chosen[:1], *better]
    if not chosen:
        raise InputError(f"no step from iteration {script.first:,} to {last:,} is recorded")
    listed = []
    for record in chosen[: MOST_FRAMES + 1]:
        count = len(trace.words(record).parts) if script.parts else 0
        listed += [*(Cue(record, part) for part in range(count)), Cue(record)]
    if len(listed) > MOST_FRAMES:
        raise InputError(
            f"an animation holds {MOST_FRAMES} steps, which here end at iteration"
            f" {listed[MOST_FRAMES].record.iteration - 1:,}; choose fewer, or the improvements only"
        )
    ended = last >= records[-1].iteration and trace.solution and trace.solution.plan is not None
    return [*listed, Cue(records[-1], result=True)] if ended else listed


def frame_at(trace: Trace, cue: Cue, script: Script) -> Frame:
    record = cue.record
    solver = trace.request.solver
    step, before = move_at(trace, record, cue.part)
    if cue.result and (solution := trace.solution):
        headline = f"{solver} · result {pretty(solution.objective or 0)}"
        still = replace(unmarked(step), line=None, nodes=(), neutral=True)
        return Frame(still, solution.plan, None, headline, account(trace))
    where = "" if cue.part is None else f" · part {cue.part + 1}"
    best = "" if step.best_value is None else f" · best {pretty(step.best_value)}"
    headline = f"{solver} · iteration {record.iteration:,}{where}{best}"
    if script.improvements_only and cue.part is None and step.best not in (None, step.current):
        sentence = "The best plan so far, found since the previous recorded step."
        return Frame(replace(unmarked(step), line=None), step.best, None, headline, sentence)
    plan = step.best if step.current is None else step.current
    return Frame(step, plan, before, headline, step.sentence)


def seconds_for(frame: Frame, script: Script, last: bool) -> float:
    reading = _GLANCE_SECONDS + _SECONDS_PER_WORD * len(frame.sentence.split())
    seconds = script.seconds or reading
    return max(seconds, _LAST_FRAME_SECONDS) if last else seconds
