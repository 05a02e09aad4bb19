"""Drive a plan many times with random delays, to find the stops that may be late or stale."""

import argparse
import json
from typing import Any

from travis import api
from travis.cli import console, inputs
from travis.cli.flags import Parser, given
from travis.cli.what_if.common import require_day
from travis.core.errors import InputError
from travis.core.notices import WarningText
from travis.core.numbers import INF, jsonable
from travis.planner.what_if import answers
from travis.planner.what_if.delays import DelayOptions, Risks, delay_test
from travis.problems.carry_over import carried_over
from travis.problems.perishable.checker import can_be_timed
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.problem import PROBLEM
from travis.problems.perishable.timing import TIMINGS


def run(words: list[str]) -> int:
    parser = Parser("delays", __doc__, usage="travis delays INSTANCE [SOLUTION] [flags]")
    parser.flag(
        "--timing",
        metavar="earliest|latest|fresh",
        help="The times at which the day is planned. Default: the solution's own, or a project's.",
    )
    parser.flag("--json", action="store_true", help="Print the chances as JSON.")
    parser.add_fields("the delays", DelayOptions.fields(), "delay")
    inputs.add_instance(parser)
    inputs.add_solution(parser)
    arguments = parser.parse_intermixed_args(words)
    options = DelayOptions.build(given(arguments, "delay"))
    instance, plan = _planned(arguments)
    risks = delay_test(instance, plan, options)
    if arguments.json:
        console.say(json.dumps(_data(instance, risks), indent=1, default=jsonable))
    else:
        cells = [answers.risk_cells(instance, stop) for stop in answers.riskiest_first(risks)]
        table = console.columns([answers.RISK_HEADERS, *cells])
        console.say("\n".join([*answers.risk_sentences(instance, risks), "", table]))
    return console.DONE


def _planned(arguments: argparse.Namespace) -> tuple[Instance, Plan]:
    """The instance under the solution's settings, and the plan with its times."""
    day = inputs.read_day(arguments)
    require_day(day.instance)
    solution = carried_over(day.instance, inputs.solution_for(day, arguments.solution))
    if solution.plan is None:
        raise InputError(f"{arguments.solution}: there is no plan: the status is {solution.status}")
    own = PROBLEM.adjust(day.instance, solution.settings)
    instance = api.adjusted(own, given(arguments, "setting"))
    report = PROBLEM.check(instance, solution.model, solution.plan)
    console.notify(WarningText(violation.message) for violation in report.violations)
    on_show = day.timing if arguments.solution is None and day.timing in TIMINGS else None
    if timing := arguments.timing or on_show:
        if not can_be_timed(instance, solution.plan):
            raise InputError("a plan that does not serve each order once cannot be timed")
        return instance, PROBLEM.timed(instance, solution.model, solution.plan, str(timing))
    return instance, PROBLEM.complete(instance, solution.model, solution.plan)


def _data(instance: Instance, risks: Risks) -> dict[str, Any]:
    stops = [
        stop._asdict()
        | {
            "name": instance.sites[stop.customer].name,
            "expires": None if stop.expires == INF else stop.expires,
        }
        for stop in risks.stops
    ]
    return {
        **risks.options.as_dict(),
        "flawless": risks.flawless,
        "overtime": [{"vehicle": k, "chance": share} for k, share in risks.overtime.items()],
        "stops": stops,
    }
