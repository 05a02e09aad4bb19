"""Draw an instance, or a solution on it, as PNG, SVG or PDF. No display is needed.

With --roads the map has its streets. A name that ends in .geojson gets the plan for a map program.
"""

import argparse
import re
from dataclasses import replace
from pathlib import Path

from travis import api
from travis.cli import console, inputs
from travis.cli.flags import Parser, given
from travis.core.errors import InputError, place
from travis.core.numbers import exact
from travis.formats.endings import figure_ending, has_geojson_ending
from travis.formats.text.typed_times import typed_moment
from travis.gui.adapters.base import TIMING
from travis.gui.figure_style import MM_PER_INCH, FigureStyle, Size, in_pixels
from travis.gui.plotting import View, subject_of
from travis.gui.scene import Box
from travis.problems.carry_over import carried_over

SIDES = range(100, 10_001)
_USUAL_SIZE = 1200, 800


def run(words: list[str]) -> int:
    arguments = _parser().parse_intermixed_args(words)
    style = _style(arguments)
    view = _view(arguments)
    output = Path(arguments.output)
    if not has_geojson_ending(output):
        figure_ending(output)
    inputs.require_writable(arguments.output)
    day = inputs.read_day_to_draw(arguments)
    instance = day.instance
    solution = None
    settings = given(arguments, "setting")
    if arguments.solution is not None or day.plan is not None:
        saved = inputs.solution_for(day, arguments.solution)
        solution = carried_over(instance, saved)
        if solution is not saved:
            console.notify(["the plan is drawn on its own customers, under their present numbers"])
        console.notify(
            fault.message for fault in api.report_on(instance, solution, None, settings).violations
        )
        settings = {**solution.settings, **settings}
    instance = api.adjusted(instance, settings)
    if has_geojson_ending(output):
        if solution is None:
            raise InputError(f"{output}: GeoJSON needs a solution after the instance")
        inputs.write_solution(arguments, replace(solution, settings=settings), instance)
        return console.DONE
    from travis.gui.figures import save

    save(subject_of(instance, solution, view, inputs.router(arguments, instance)), output, style)
    return console.DONE


def _parser() -> Parser:
    parser = Parser("plot", __doc__)
    parser.flag(
        "--view",
        default="map",
        help="map, orders, gantt or windows, or a view of the problem's own. Default: map.",
    )
    parser.flag(
        "-o", "--output", metavar="FILE", required=True, help="A .png, .svg, .pdf or .geojson file."
    )
    parser.flag(
        "--size",
        metavar="WxH",
        help="In pixels, with text to match. Default: 1200x800, unless --width-mm is given.",
    )
    parser.flag(
        "--timing",
        metavar="WHICH",
        help="both, earliest (ESS), latest (LSS), fresh, or a start of production within its"
        " window, such as 40%%. Default: both, or fresh for a day with clock times or units.",
    )
    several = {"action": "append", "default": []}
    parser.flag("--choice", metavar="NAME=VALUE", help="A view's control: period=3.", **several)
    parser.flag("--select", metavar="I,J", help="Mark these customers as selected.", **several)
    parser.flag("--show", metavar="LAYER", help="Add a layer that is usually off.", **several)
    parser.flag("--hide", metavar="LAYER", help="Leave a layer out.", **several)
    single = parser.add_mutually_exclusive_group()
    single.add_argument("--only-vehicle", type=int, metavar="K", help="Fade the other vehicles.")
    single.add_argument(
        "--only-tour", type=int, metavar="K", help="Fade all but the plan's K-th tour."
    )
    parser.flag("--moment", metavar="TIME", help="Show the day at this time, such as 10:30.")
    parser.flag("--zoom", metavar="X0,Y0,X1,Y1", help="Draw only this part, in the axes' units.")
    parser.add_fields("for print", FigureStyle.fields(), "style")
    inputs.add_instance(parser)
    inputs.add_solution(parser)
    return parser


def _style(arguments: argparse.Namespace) -> FigureStyle:
    """A printed width decides the size; else the pixels do. Given both, a PNG has both."""
    chosen = given(arguments, "style")
    size = None if arguments.size is None else _size(arguments.size)
    if "width_mm" not in chosen:
        return replace(in_pixels(size or _USUAL_SIZE), **chosen)
    style = FigureStyle.build(chosen)
    if size is None:
        return style
    pixel = style.width_mm / size[0]
    return FigureStyle.build({"height_mm": size[1] * pixel, "dpi": MM_PER_INCH / pixel} | chosen)


def _view(arguments: argparse.Namespace) -> View:
    if wrong := [text for text in arguments.choice if "=" not in text]:
        raise InputError(f"--choice must be like period=3, not '{wrong[0]}'")
    choices = dict(text.split("=", 1) for text in arguments.choice)
    if arguments.timing is not None:
        choices[TIMING] = arguments.timing
    selection = [site for text in arguments.select for site in _numbers("--select", text)]
    if not all(site.is_integer() for site in selection):
        raise InputError("--select takes the numbers of customers, such as 3,7")
    with place("--moment"):
        moment = None if arguments.moment is None else float(typed_moment(arguments.moment))
    return View(
        arguments.view,
        choices,
        frozenset(map(int, selection)),
        dict.fromkeys(arguments.show, True) | dict.fromkeys(arguments.hide, False),
        arguments.only_vehicle,
        arguments.only_tour,
        moment,
        None if arguments.zoom is None else _part(arguments.zoom),
    )


def _numbers(flag: str, text: str) -> list[float]:
    with place(flag):
        return [float(exact(part)) for part in text.split(",")]


def _part(text: str) -> Box:
    corners = _numbers("--zoom", text)
    if len(corners) != 4 or corners[0] >= corners[2] or corners[1] >= corners[3]:
        raise InputError(
            f"--zoom must be like 0,0,50,40, with the smaller corner first, not '{text}'"
        )
    return Box(*corners)


def _size(text: str) -> Size:
    match = re.fullmatch(r"([0-9]{1,6})[x×]([0-9]{1,6})", text.lower())
    if not match or any(int(side) not in SIDES for side in match.groups()):
        raise InputError(
            f"--size must be like 1200x800, with sides from {SIDES[0]} to {SIDES[-1]:,}, not"
            f" '{text}'"
        )
    return int(match[1]), int(match[2])
