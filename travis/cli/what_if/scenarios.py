"""Solve the day under other conditions, and show the results side by side."""

import argparse
import json
from collections.abc import Sequence
from contextlib import suppress

from travis.cli import console
from travis.cli.flags import Parser
from travis.cli.progress import Meter
from travis.cli.signals import StopSignals
from travis.cli.what_if import common
from travis.core.errors import InputError, place
from travis.core.numbers import jsonable
from travis.planner.scenarios import Change, Scenario
from travis.planner.what_if import answers
from travis.planner.what_if.changes import changed
from travis.planner.what_if.comparison import Comparison, Row, baseline_of, with_baseline
from travis.planner.what_if.kinds import KINDS, read_change, usual_name
from travis.solvers.driving.series import Stopped
from travis.solvers.protocol import Task

USUAL_KINDS = ("vehicles", "shelf-life", "speed")


def run(words: list[str]) -> int:
    with StopSignals() as signals:
        arguments = _parser().parse_args(words)
        day, task = common.read_day(arguments)
        scenarios = _scenarios(task, day.project.scenarios, arguments.scenario)
        _require_adoptable(arguments, scenarios)
        comparison = Comparison(task, scenarios)
        with Meter(arguments.quiet) as meter, suppress(Stopped):
            list(comparison.solve(common.searcher(arguments, signals, meter), arguments.again))
        if signals.asked:
            console.notify(["stopped; these are the results so far"])
        rows = comparison.rows()
        console.say(_as_json(rows) if arguments.json else readable(task, rows))
        if arguments.output is not None:
            adopted = next((row for row in rows if row.scenario.name == arguments.adopt), None)
            common.save(day, comparison.scenarios, arguments.output, adopted)
    return console.DONE


def readable(day: Task, rows: Sequence[Row]) -> str:
    instance = day.instance
    cells = [answers.comparison_cells(instance, row, baseline_of(rows)) for row in rows]
    table = console.columns([answers.comparison_headers(instance), *cells])
    return f"{table}\n\n{answers.comparison_note(day)}"


def _as_json(rows: Sequence[Row]) -> str:
    return json.dumps({"scenarios": list(map(common.row_data, rows))}, indent=1, default=jsonable)


def _parser() -> Parser:
    kinds = "\n".join(
        f"  {f'{name}={kind.usual}[:{kind.subject.upper()}]':<28}{kind.help}"
        for name, kind in KINDS.items()
    )
    parser = Parser(
        "scenarios",
        __doc__,
        usage="travis scenarios INSTANCE [--scenario [NAME] CHANGE ...] [flags]",
        epilog=f"changes (a negative amount does the opposite):\n{kinds}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.flag(
        "--scenario",
        action="append",
        nargs="+",
        default=[],
        metavar="WORD",
        help="A name if you like, and then changes. Default: those of the project, or else one"
        " more vehicle, 30 more shelf life, and lines 25%% faster.",
    )
    parser.flag("--again", action="store_true", help="Search for those that have a result too.")
    parser.flag("--adopt", metavar="NAME", help="Make this scenario the day that -o saves.")
    common.add_flags(parser)
    return parser


def _scenarios(day: Task, stored: Sequence[Scenario], typed: list[list[str]]) -> list[Scenario]:
    """One that is typed replaces the stored one of its name."""
    asked: dict[str, Scenario] = {}
    for words in typed:
        with place(f"--scenario {words[0]}"):
            scenario = _typed(day, words)
            if scenario.name in asked:
                raise InputError("two scenarios have this name")
        asked[scenario.name] = scenario
    if not (asked or stored):
        usual = [(Change(kind, KINDS[kind].usual),) for kind in USUAL_KINDS]
        stored = [Scenario(usual_name(day.instance, changes), changes) for changes in usual]
    return list(with_baseline(list(({each.name: each for each in stored} | asked).values())))


def _typed(day: Task, words: list[str]) -> Scenario:
    named = len(words) > 1 and words[0].partition("=")[0] not in KINDS
    changes = tuple(map(read_change, words[1:] if named else words))
    changed(day, changes)
    return Scenario(words[0] if named else usual_name(day.instance, changes), changes)


def _require_adoptable(arguments: argparse.Namespace, scenarios: Sequence[Scenario]) -> None:
    names = [scenario.name for scenario in scenarios]
    if arguments.adopt is not None and arguments.output is None:
        raise InputError("--adopt needs -o, to say where the adopted day is saved")
    if arguments.adopt not in (None, *names):
        raise InputError(
            f"--adopt: no scenario is '{arguments.adopt}'; there are {', '.join(names)}"
        )
