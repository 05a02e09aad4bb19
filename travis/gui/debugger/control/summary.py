"""The shown step in words: where the run stands, what was tried, and what came of it."""

from typing import NamedTuple

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.control.run import Run
from travis.problems.pins import Pins, under_pins
from travis.solvers.protocol import Outcome
from travis.solvers.search import share_used
from travis.solvers.trace.record import Record

OUTCOME_COLOURS = {
    Outcome.BEST: "good",
    Outcome.ACCEPTED: "accent",
    Outcome.REJECTED: "rejected",
    Outcome.PRUNED: "warning",
}
_WELCOME = "Run (F5) solves the instance. Step (F10) shows the solver's moves one at a time."


class Summary(NamedTuple):
    headline: str
    sentence: str = ""
    colour: str = "faint"  # of the outcome
    values: str = ""
    remark: str = ""
    share: float | None = None  # of the work that is done
    waiting: bool = False  # for work of unknown length
    recovery: str = ""  # the offer to recover the steps that were skipped


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 0.9995 else f"{seconds:,.1f} s"


def summary(driver: Driver, live_compiled: float | None = None) -> Summary:
    """`live_compiled` is the share of its kernels that live mode has compiled, while it does."""
    playhead = driver.playhead
    run = playhead.run
    record = playhead.record
    compiled = run.thread.compiled if run and run.thread else live_compiled
    if compiled is not None:
        once = "This happens once, and takes up to a minute. You can edit meanwhile."
        return Summary("Compiling the solver…", once, share=compiled or None, waiting=True)
    if run is None:
        return Summary("Ready", _WELCOME)
    ended = run.thread is None and playhead.at_end
    said = _result(run) if ended else _step(driver, run)
    share = None
    if record and driver.state.follows_best:
        share = share_used(run.trace.request.limits, record.seconds, record.iteration)
    moving = driver.state.follows_best or driver.state.playing
    gap = 0 if ended or moving else playhead.passed_over
    recoverable = gap and run.repeatable and not playhead.replaying
    return said._replace(
        values=_values(record, ended, run.task.pins) if record else "",
        remark=_remark(driver, run, gap),
        share=share,
        waiting=playhead.replaying or (run.thread is not None and run.thread.preparing),
        recovery=f"Recover skipped steps ({duration(record.seconds)})"
        if record and recoverable
        else "",
    )


def _result(run: Run) -> Summary:
    if run.gave_no_plan:
        why = run.verdict.rstrip(".")
        return Summary(f"Run {run.number} gave no plan", f"{why[:1].upper()}{why[1:]}.", "bad")
    if run.warning:
        return Summary(run.verdict, run.warning, "warning")
    return Summary(run.verdict, run.remark, "good" if run.trace.solution else "faint")


def _step(driver: Driver, run: Run) -> Summary:
    record = driver.playhead.record
    step = driver.step
    if run.stopped and run.thread:
        headline = "Stopping…"
    elif record is None:
        headline = "Starting the solver…"
    else:
        headline = f"Iteration {record.iteration:,} · {duration(record.seconds)}"
    if step is None:
        return Summary(headline)
    colour = "accent" if driver.state.follows_best else OUTCOME_COLOURS[step.outcome]
    return Summary(headline, step.sentence, colour)


def _remark(driver: Driver, run: Run, gap: int) -> str:
    playhead = driver.playhead
    remarks = [driver.presenter.fault, playhead.remark]
    if run.thread and run.thread.cause and playhead.at_end:
        remarks.append(f"Paused: {run.thread.cause}.")
    if playhead.replaying:
        remarks.append("Replaying the run up to here…")
    elif gap and playhead.improved_unseen:
        remarks.append("The views show the new best, found since the previous recorded step.")
    return " ".join(filter(None, remarks))


def _values(record: Record, ended: bool, pins: Pins) -> str:
    bound = under_pins("bound", pins)
    if ended:
        parts = [f"{counted(record.iteration, 'iteration')} in {duration(record.seconds)}"]
        named = {bound: record.bound if record.bound != record.best else None}
    else:
        parts = []
        named = {"best": record.best, "current": record.current, bound: record.bound}
    return " · ".join(
        parts
        + [f"{name}\u00a0{pretty(value)}" for name, value in named.items() if value is not None]
    )
