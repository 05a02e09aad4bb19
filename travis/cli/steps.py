"""Print the recorded steps of a run, each as a sentence with its line of the pseudocode."""

import json
from typing import Any

from travis.cli import console
from travis.cli.flags import Parser
from travis.core.errors import place
from travis.experiments import run_file
from travis.solvers.protocol import Outcome
from travis.solvers.trace.log import Log, LogLine, Query
from travis.solvers.trace.record import Record

_OUTCOMES = {outcome.name.lower(): outcome for outcome in Outcome}


def run(words: list[str]) -> int:
    parser = Parser("steps", __doc__)
    parser.add_argument("run", metavar="RUN", help="a .travisrun file, as from solve --save-run")
    parser.flag("--json", action="store_true", help="Print a line of JSON for each step.")
    parser.flag("--find", metavar="WORDS", help="Print only the steps with all these words.")
    parser.flag("--outcome", choices=list(_OUTCOMES), help="Print only the steps that end so.")
    arguments = parser.parse_args(words)
    trace = run_file.load(arguments.run)
    query = Query(arguments.find or "", _OUTCOMES.get(arguments.outcome))
    with place(arguments.run):
        for record, line in Log(trace):
            if query.matches(line):
                console.say(json.dumps(_as_json(line, record)) if arguments.json else _text(line))
    if not arguments.json and trace.skipped:
        console.tell(f"note: {trace.skipped:,} more iterations ran at full speed, unrecorded")
    return console.DONE


def _text(line: LogLine) -> str:
    """The parts come first, indented, as they happened before the step's verdict."""
    rows = [*((part, "    ") for part in line.parts), (line, "")]
    return "\n".join(
        f"{own.iteration:>7}  {f'line {own.line}' if own.line else '':<7}  {indent}"
        + " ".join(own.sentence.splitlines())
        for own, indent in rows
    )


def _as_json(line: LogLine, record: Record | None = None) -> dict[str, Any]:
    entries = {
        "iteration": line.iteration,
        "sentence": line.sentence,
        "line": line.line,
        "outcome": line.outcome.value if line.outcome else None,
        "kind": line.kind or None,
        "customers": line.customers,
    }
    if record is None:
        return entries
    return entries | {
        "seconds": record.seconds,
        "current": record.current,
        "best": record.best,
        "bound": record.bound,
        "parts": [_as_json(part) for part in line.parts],
    }
