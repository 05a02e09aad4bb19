"""Choosing a command. Only its module is imported, so the window starts without the solvers."""

import importlib
import os
import traceback
from pathlib import Path

from travis.cli import console
from travis.core.errors import InputError, TravisError
from travis.core.version import __version__

COMMANDS = {
    "generate": "write a random instance, or a folder of them",
    "solve": "find a plan for an instance",
    "check": "recompute a solution's value and list its violations",
    "convert": "write an instance in another format",
    "plot": "draw an instance or a solution as PNG, SVG or PDF",
    "sheets": "write the production lists and the drivers' sheets as PDF or xlsx",
    "scenarios": "compare the day with one more vehicle, a longer shelf life, a faster line…",
    "fewest": "find the fewest vehicles that serve all orders",
    "delays": "give each stop's chance of being late or stale",
    "new-day": "make tomorrow's project from today's and a new table",
    "workbook": "write an empty workbook for a planner to fill in",
    "steps": "print the recorded steps of a run",
    "solvers": "list the solvers, or one solver's options",
    "experiment": "run or resume a campaign of runs, and report on it",
}
_MODULES = {
    "sheets": "day.sheets",
    "scenarios": "what_if.scenarios",
    "fewest": "what_if.fewest",
    "delays": "what_if.delays",
    "new-day": "day.new_day",
    "workbook": "day.workbook",
}
"""Of the commands whose module has another name."""


def run(arguments: list[str]) -> int:
    """Run a command and return its status.

    Every failure becomes a message; TRAVIS_DEBUG=1 shows the traceback.
    """
    try:
        return _dispatch(arguments)
    except console.Finished as finished:
        return finished.status
    except KeyboardInterrupt:
        console.tell("travis: interrupted")
        return console.INTERRUPTED
    except Exception as error:
        if os.environ.get("TRAVIS_DEBUG"):
            raise
        console.tell(f"travis: {error if isinstance(error, TravisError) else _unexpected(error)}")
        return console.BAD_INPUT if isinstance(error, InputError) else console.FAILED


def _dispatch(arguments: list[str]) -> int:
    first = arguments[0] if arguments else ""
    if first in COMMANDS:
        module = importlib.import_module(f"travis.cli.{_MODULES.get(first, first)}")
        status: int = module.run(arguments[1:])
        return status
    if first in ("-h", "--help", "--version"):
        console.say(f"Travis {__version__}" if first == "--version" else _usage())
        return console.DONE
    if len(arguments) > 1 or first.startswith("-") or (first and not os.path.lexists(first)):
        raise InputError(
            f"'{' '.join(arguments)}' is neither one file nor a command ({', '.join(COMMANDS)})"
        )
    from travis.gui.app import main as open_window

    return open_window(Path(first) if first else None)


def _usage() -> str:
    rows = {"[FILE]": "open the window", **COMMANDS, "--version": "print the version"}
    lines = "\n".join(f"  travis {name:<12}{purpose}" for name, purpose in rows.items())
    return (
        f"Travis plans production and delivery together.\n\n{lines}\n\n`travis COMMAND --help`"
        " lists its flags."
    )


def _unexpected(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    place = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"{type(error).__name__} at {place.filename}, line {place.lineno}: {error} (TRAVIS_DEBUG=1"
        " shows more)"
    )
