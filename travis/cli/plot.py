"""Draw an instance, or a solution on it, as PNG, SVG or PDF. No display is needed."""

import re
from pathlib import Path

from travis import api
from travis.cli import console, inputs
from travis.cli.flags import Parser, given
from travis.core.errors import InputError
from travis.formats.endings import figure_ending
from travis.problems.carry_over import carried_over

SIDES = range(100, 10_001)


def run(words: list[str]) -> int:
    parser = Parser("plot", __doc__)
    parser.flag(
        "--view",
        default="map",
        help="map, windows or gantt, or a view of the problem's own. Default: map.",
    )
    parser.flag("-o", "--output", metavar="FILE", required=True, help="A .png, .svg or .pdf file.")
    parser.flag("--size", default="1200x800", metavar="WxH", help="In pixels. Default: 1200x800.")
    inputs.add_instance(parser)
    parser.add_argument(
        "solution", metavar="SOLUTION", nargs="?", help="a solution file, or - for standard input"
    )
    arguments = parser.parse_intermixed_args(words)
    size = _size(arguments.size)
    output = Path(arguments.output)
    figure_ending(output)
    inputs.require_writable(arguments.output)
    instance = inputs.read_instance(arguments)
    solution = None
    settings = given(arguments, "setting")
    if arguments.solution is not None:
        saved = inputs.read_solution(arguments.solution, instance)
        solution = carried_over(instance, saved)
        if solution is not saved:
            console.notify(["the plan is drawn on its own customers, under their present numbers"])
        console.notify(
            fault.message for fault in api.report_on(instance, solution, None, settings).violations
        )
        settings = {**solution.settings, **settings}
    from travis.gui.figures import plot

    plot(api.adjusted(instance, settings), solution, arguments.view, output, size)
    return console.DONE


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,6})[x×]([0-9]{1,6})", text.lower())
    if not match or any(int(side) not in SIDES for side in match.groups()):
        raise InputError(
            f"--size must be like 1200x800, with sides from {SIDES[0]} to {SIDES[-1]:,}, not"
            f" '{text}'"
        )
    return int(match[1]), int(match[2])
