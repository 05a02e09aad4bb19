"""The shown step in words: where the run stands, what was tried, and what came of it."""

from typing import NamedTuple

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.control.run import Run
from travis.problems.pins import under_pins
from travis.problems.speech import capitalised
from travis.solvers.protocol import Outcome
from travis.solvers.search import share_used
from travis.solvers.trace.record import Record, Trace

OUTCOME_COLOURS = {
    Outcome.BEST: "good",
    Outcome.ACCEPTED: "accent",
    Outcome.REJECTED: "rejected",
    Outcome.PRUNED: "rejected",
    None: "muted",
}
_WELCOME = (
    "Run (F5) solves the instance. Step (F10) shows the solver's moves one at a time, and Step into"
    " (F9) what happens inside each."
)
_BRIEF = 45


class Summary(NamedTuple):
    headline: str
    sentence: str = ""
    colour: str = "faint"  # of the outcome
    values: str = ""
    remark: str = ""
    answer: str = ""  # to a question, or why the step cannot be shown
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
    ended = playhead.at_result
    said = _result(run) if ended else _step(driver, run)
    share = None
    if record and driver.state.follows_best:
        share = share_used(run.trace.request.limits, record.seconds, record.iteration)
    moving = driver.state.follows_best or driver.state.playing
    gap = 0 if ended or moving or playhead.part is not None else playhead.passed_over
    recoverable = gap and run.repeatable and not playhead.replaying
    return said._replace(
        values=_values(driver, run, record) if record else "",
        remark=_remark(driver, gap),
        answer=driver.presenter.fault or ("" if _is_brief(playhead.remark) else playhead.remark),
        share=share,
        waiting=playhead.replaying or (run.thread is not None and run.thread.preparing),
        recovery=f"Recover skipped steps ({duration(record.seconds)})"
        if record and recoverable
        else "",
    )


def in_short(driver: Driver, live_compiled: float | None = None) -> Summary:
    """For a planner: whether the search goes on, and why it gave no plan. No steps, no values."""
    said = summary(driver, live_compiled)
    run = driver.playhead.run
    if (run.thread.compiled if run and run.thread else live_compiled) is not None:
        return said._replace(headline="Getting ready; this happens once…")
    if run is None:
        return said
    if run.gave_no_plan or run.warning:
        return said._replace(headline=said.sentence, sentence="")
    if run.thread is None:
        return said._replace(headline=f"Searched for {run.seconds:,.1f} s", sentence=run.remark)
    if run.stopped:
        return said._replace(sentence="")
    if run.thread.preparing:
        return said._replace(headline="Getting ready…", sentence="")
    doing = "Paused after" if run.status == "paused" else "Planning…"
    return said._replace(headline=f"{doing} {run.seconds:,.0f} s", sentence="")


def account(trace: Trace) -> str:
    """What a finished run has found, and when."""
    solution = trace.solution
    if solution is None or solution.objective is None:
        return ""
    value = pretty(solution.objective)
    said = []
    first = trace.improvement((-1, 0), 1)
    last = trace.improvement((solution.iterations + 1, 0), -1)
    if first and last and first.best is not None and first.best != last.best:
        when = "by" if trace.skipped_before(last) else "at"
        said.append(
            f"The best value went from {pretty(first.best)} to {value}, which was reached {when}"
            f" iteration {last.iteration:,} of {solution.iterations:,}."
        )
    elif last:
        said.append(f"No step improved on the first plan, which is worth {value}.")
    if solution.status == "optimal":
        said.append("It meets the bound, so no plan is better.")
    else:
        said.append(solution.note or "The run does not prove it optimal.")
    return " ".join(said)


def _result(run: Run) -> Summary:
    if run.gave_no_plan:
        why = run.verdict.rstrip(".")
        return Summary(f"Run {run.number} gave no plan", f"{capitalised(why)}.", "bad")
    if run.warning:
        return Summary(run.verdict, run.warning, "warning")
    sentence = " ".join(filter(None, (run.remark, account(run.trace))))
    return Summary(run.verdict, sentence, "good" if run.trace.solution else "faint")


def _step(driver: Driver, run: Run) -> Summary:
    record = driver.playhead.record
    step = driver.step
    if run.stopped and run.thread:
        headline = "Stopping…"
    elif record is None:
        headline = "Starting the solver…"
    else:
        headline = f"Iteration {record.iteration:,} · {_where(driver, record)}"
    if step is None:
        return Summary(headline)
    colour = "accent" if driver.state.follows_best else OUTCOME_COLOURS[step.verdict]
    return Summary(headline, step.sentence, colour)


def _where(driver: Driver, record: Record) -> str:
    """The part, or else the verdict, which a long sentence holds back; at full speed, the time."""
    whole = driver.presenter.whole
    if whole and (part := driver.playhead.part) is not None:
        return f"part {part + 1} of {len(whole.parts)}"
    if whole and whole.verdict and not driver.state.follows_best:
        return whole.verdict.value
    return duration(record.seconds)


def _is_brief(remark: str) -> bool:
    """Whether it fits beside the headline."""
    return len(remark) <= _BRIEF


def _remark(driver: Driver, gap: int) -> str:
    playhead = driver.playhead
    whole = driver.presenter.whole
    if playhead.replaying:
        return "Replaying the run up to here…"
    if playhead.remark and _is_brief(playhead.remark):
        return playhead.remark
    if gap and playhead.improved_unseen:
        return "The views show the new best, found since the previous recorded step."
    if whole and whole.parts and playhead.part is None and not playhead.at_result:
        return f"Step into (F9) shows its {counted(len(whole.parts), 'part')}."
    return ""


def _values(driver: Driver, run: Run, record: Record) -> str:
    bound = under_pins("bound", run.task.pins)
    parts = []
    if driver.playhead.at_result:
        parts = [f"{counted(record.iteration, 'iteration')} in {duration(record.seconds)}"]
        named = {bound: record.bound if record.bound != record.best else None}
    elif driver.playhead.part is not None and (part := driver.step):
        named = {"best": part.best_value, "now": part.current_value}
    else:
        named = {"best": record.best, "current": record.current, bound: record.bound}
    return " · ".join(
        parts
        + [f"{name}\u00a0{pretty(value)}" for name, value in named.items() if value is not None]
    )
