"""Write a plan's sheets: a production list per line, and a sheet per vehicle with its loading list,
stops and map. No display is needed.
"""

import argparse
from pathlib import Path

from travis import api
from travis.cli import console, inputs
from travis.cli.flags import Parser, given
from travis.core.errors import InputError
from travis.formats.endings import sheets_ending
from travis.gui.adapters.base import TIMING
from travis.gui.document.state import Shown, State
from travis.planner.project.contents import Day
from travis.planner.sheets.catalogue import maker_for
from travis.planner.sheets.columns import own_headers
from travis.problems.carry_over import carried_over
from travis.problems.catalogue import problem_of


def run(words: list[str]) -> int:
    arguments = _parser().parse_intermixed_args(words)
    path = Path(arguments.output)
    sheets_ending(path)
    inputs.require_writable(arguments.output, keep=arguments.instance)
    day = inputs.read_day_to_draw(arguments)
    maker_for(day.instance)
    _require_columns(day, arguments.leave_out)
    shown = _shown(day, arguments)

    from travis.gui.planner.sheets import output
    from travis.gui.planner.sheets.handout import Handout

    title = "" if arguments.instance == "-" else Path(arguments.instance).stem
    handout = Handout(shown, title, arguments.leave_out)
    paper = output.page_layout(arguments.paper)
    console.notify(output.save(handout, handout.sheets.sheets, path, paper))
    console.notify(violation.message for violation in handout.violations)
    return console.VIOLATED if handout.violations else console.DONE


def _parser() -> Parser:
    parser = Parser("sheets", __doc__)
    parser.flag("-o", "--output", metavar="FILE", required=True, help="A .pdf or .xlsx file.")
    parser.flag(
        "--timing",
        metavar="earliest|latest|fresh",
        help="The times. Default: the solution's own, or those on show when a project was saved.",
    )
    parser.flag("--paper", choices=("a4", "letter"), help="Default: that of your country.")
    parser.flag(
        "--leave-out",
        action="append",
        default=[],
        metavar="HEADER",
        help="Keep one of your own columns off the sheets, such as the price.",
    )
    inputs.add_instance(parser)
    inputs.add_solution(parser)
    return parser


def _require_columns(day: Day, named: list[str]) -> None:
    own = own_headers(day.instance)
    for header in named:
        if header not in own:
            offer = f"they have {', '.join(own)}" if own else "they have none of your own"
            raise InputError(f"--leave-out: the orders have no column '{header}'; {offer}")


def _shown(day: Day, arguments: argparse.Namespace) -> Shown:
    saved = inputs.solution_for(day, arguments.solution)
    if saved.plan is None:
        raise InputError(f"{arguments.solution}: there is no plan: the status is {saved.status}")
    solution = carried_over(day.instance, saved)
    if solution is not saved:
        console.notify(["the sheets have the plan's own customers, under their present numbers"])
    own = problem_of(day.instance).adjust(day.instance, solution.settings)
    instance = api.adjusted(own, given(arguments, "setting"))
    timing = day.timing if arguments.solution is None else "given"
    if arguments.timing is not None:
        api.require_timing(instance, arguments.timing)
        timing = arguments.timing
    choices = {TIMING: timing}
    if router := inputs.router(arguments, instance):
        from travis.gui.roads.road_map import choices_with  # few sheets need the streets

        choices |= choices_with(router, instance)
    return Shown(State(instance, solution.model, solution.plan), choices=choices)
