"""Find the fewest vehicles that serve all orders. If there are too few, copies of them join."""

import json
from dataclasses import replace
from typing import Any

from travis.cli import console
from travis.cli.flags import Parser
from travis.cli.progress import Meter
from travis.cli.signals import StopSignals
from travis.cli.what_if import common
from travis.cli.what_if.scenarios import readable
from travis.core.errors import InputError
from travis.core.numbers import jsonable
from travis.planner.what_if import answers
from travis.planner.what_if.comparison import Comparison, Row, with_answer
from travis.planner.what_if.fewest import Fewest, fewest_vehicles
from travis.solvers.driving.series import Stopped


def run(words: list[str]) -> int:
    parser = Parser("fewest", __doc__, usage="travis fewest INSTANCE [flags]")
    parser.flag("--adopt", action="store_true", help="Make that fleet the day's that -o saves.")
    common.add_flags(parser)
    with StopSignals() as signals:
        arguments = parser.parse_args(words)
        if arguments.adopt and arguments.output is None:
            raise InputError("--adopt needs -o, to say where the adopted day is saved")
        day, task = common.read_day(arguments)
        with Meter(arguments.quiet) as meter:
            try:
                fewest = fewest_vehicles(task, common.searcher(arguments, signals, meter))
            except Stopped:
                raise KeyboardInterrupt from None
        scenarios, name = with_answer(day.project.scenarios, fewest.scenario)
        # By itself, lest a plan take its place that does better by the objective but serves less.
        alone = Comparison(replace(task, start=None), [s for s in scenarios if s.name == name])
        row = next((row for row in alone.rows() if row.scenario.name == name), None)
        sentences = answers.fewest_sentences(task.instance, fewest)
        if arguments.json:
            console.say(json.dumps(_data(fewest, sentences, row), indent=1, default=jsonable))
        else:
            table = ["", readable(task, [row])] if row else []
            console.say("\n".join([*sentences, *table]))
        if arguments.output is not None:
            common.save(day, scenarios, arguments.output, row if arguments.adopt else None)
    return console.VIOLATED if fewest.hopeless or fewest.left_out else console.DONE


def _data(fewest: Fewest, sentences: list[str], row: Row | None) -> dict[str, Any]:
    return {
        "vehicles": len(fewest.fleet),
        "fleet": list(fewest.fleet),
        "proved": fewest.proved,
        "lower_bound": fewest.bound.vehicles,
        "serves_all": not (fewest.hopeless or fewest.left_out),
        "hopeless": [{"customer": i, "reason": why} for i, why in fewest.hopeless.items()],
        "left_out": list(fewest.left_out),
        "stopped": fewest.stopped,
        "answer": " ".join(sentences),
        "scenario": row and common.row_data(row),
    }
