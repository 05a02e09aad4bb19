"""A program as a solver of the catalogue.

Only `install` makes a command runnable, and only a user's own act leads there. A run file holds
the command among its options, to say what was run; nothing starts it from there.
"""

import contextlib
import time
from collections.abc import Iterator
from functools import partial
from itertools import count

from travis.core.options import Options
from travis.formats import catalogue as formats
from travis.problems.catalogue import MODELS, problem_of, rule_names
from travis.programs.command import Command
from travis.programs.guard import LAST_WORDS_SECONDS
from travis.programs.process import RunningProgram
from travis.programs.proposals import Proposals, one_line
from travis.solvers.catalogue import PROGRAM, Entry, entries, register
from travis.solvers.method import Method
from travis.solvers.protocol import Control, Outcome, Step, Task

_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.2
"""A program that keeps the time limit by its own clock is late by the time that it took to start.
"""
_PAUSE_SECONDS = 0.05
"""A longer wait between two steps is a user's pause."""
_COMMANDS: dict[Entry, Command] = {}


def install(command: Command) -> Entry:
    """Offer the program as the solver `program`, or `program 2` if that name is taken."""
    command.words()
    present = entries()
    for entry in present:
        if _COMMANDS.get(entry) == command:
            return entry
    taken = {entry.name for entry in present}
    names = (PROGRAM if number == 1 else f"{PROGRAM} {number}" for number in count(1))
    entry = Entry(
        next(name for name in names if name not in taken),
        tuple(model for models in MODELS.values() for model in models),
        command.title,
        partial(_solve, command),
        rules=frozenset(rule_names()),  # it gets the whole file, and the checker has the last word
        about=Method(f"Runs {command.text} on the instance, and checks each plan that it prints."),
        repeats=False,
    )
    register(entry)
    _COMMANDS[entry] = command
    return entry


def _solve(command: Command, task: Task, _: Options, control: Control) -> Iterator[Step]:
    control.record(command=command.text)
    proposals = Proposals(task)
    with contextlib.closing(_start(command, task, control)) as program:
        step = None
        while not (program.silent or control.interrupted):
            if (line := program.line(_POLL_SECONDS)) is None:
                continue
            step = proposals.step(line)
            if not control.interrupted:  # or else the search takes only one more step
                yield from _given(step, command, proposals, control)
                step = None
        yield from _last_words(command, program, proposals, control, step)


def _given(step: Step, command: Command, proposals: Proposals, control: Control) -> Iterator[Step]:
    """The program runs on while its step is recorded and shown, so that counts as its time."""
    given_at = time.perf_counter()
    try:
        yield step
    finally:  # the search may end here, at one of its limits
        ending = "" if control.remaining else _ended_at_limit(control)
        control.warning = _warning(command, ending, proposals)
    if (away := time.perf_counter() - given_at) < _PAUSE_SECONDS:
        control.clock.charge(away)


def _ended_at_limit(control: Control) -> str:
    return f"was ended at the time limit of {control.time_limit:g} s"


def _start(command: Command, task: Task, control: Control) -> RunningProgram:
    own_format = formats.FORMATS[formats.OWN[problem_of(task.instance).name]]
    limit = control.time_limit
    variables = {
        "TRAVIS_MODEL": task.model,
        "TRAVIS_SEED": str(control.seed),
        "TRAVIS_TIME_LIMIT": "inf" if limit is None else f"{limit:.15g}",
    }
    file = f"instance{own_format.endings[0]}"
    return RunningProgram(command, file, formats.dumps(task.instance), variables)


def _last_words(
    command: Command,
    program: RunningProgram,
    proposals: Proposals,
    control: Control,
    step: Step | None,
) -> Iterator[Step]:
    """End the program, and say how it went. One step stands for all that it prints meanwhile."""
    stopped = control.stop.is_set()
    if not stopped:
        step = _best_within(_GRACE_SECONDS, program, proposals, step)
    by_itself = program.exited
    program.ask_to_end()
    step = _best_within(LAST_WORDS_SECONDS + _GRACE_SECONDS, program, proposals, step)
    program.close()
    ending = program.failure if by_itself else ""
    if not (by_itself or stopped):
        ending = _ended_at_limit(control)
    if not proposals.count and not stopped:
        ending = f"{ending or 'ended'} without printing a line that starts with {{"
    control.warning = _warning(command, ending, proposals, _last_output(program, proposals))
    if step is not None:
        yield step


def _best_within(
    seconds: float, program: RunningProgram, proposals: Proposals, step: Step | None
) -> Step | None:
    """The step of the last new best among these lines, or else the last step."""
    deadline = time.monotonic() + seconds
    while not program.silent and time.monotonic() < deadline:
        if (line := program.line(_POLL_SECONDS)) is not None:
            newer = proposals.step(line)
            if step is None or newer.outcome is Outcome.BEST or step.outcome is not Outcome.BEST:
                step = newer
    return step


def _last_output(program: RunningProgram, proposals: Proposals) -> str:
    """What may explain a failure: the end of standard error, or a line that was meant as a step."""
    errors = program.last_errors.strip().splitlines()
    if errors and (program.failure or not proposals.count):
        return f"Its last message was: {one_line(errors[-1])}"
    if program.other_output and not proposals.count:
        return f"Its last line was: {one_line(program.other_output.decode(errors='replace'))}"
    return ""


def _warning(command: Command, ending: str, proposals: Proposals, last_output: str = "") -> str:
    if not (ending or proposals.complaint):
        return ""
    first = f"The program '{command.title}' {ending or 'made mistakes'}."
    return " ".join(filter(None, (first, proposals.complaint, last_output)))
