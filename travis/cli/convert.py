"""Write an instance in another format, or as a project if the file's name ends in .travis.

Whatever that format cannot hold is named on standard error.
"""

from typing import Any

from travis import api
from travis.cli import console, inputs
from travis.cli.day import projects
from travis.cli.flags import Parser, given
from travis.core.errors import InputError
from travis.formats import catalogue, project_file
from travis.planner.project import file
from travis.planner.project.contents import Day


def run(words: list[str]) -> int:
    parser = Parser("convert", __doc__)
    add_target(parser)
    inputs.add_instance(parser)
    arguments = parser.parse_args(words)
    day = inputs.read_day(arguments)
    instance = api.adjusted(day.instance, given(arguments, "setting"))
    if project_file.has_ending(arguments.output) and arguments.to is None:
        projects.write(day, instance, day.solution, arguments.output, day.timing)
    else:
        deliver(instance, arguments.output, arguments.to)
    return console.DONE


def add_target(
    parser: Parser, output: str = "Write to this file instead of standard output."
) -> None:
    parser.flag("-o", "--output", metavar="FILE", help=output)
    parser.flag(
        "--to",
        metavar="FORMAT",
        help=(
            f"One of {', '.join(catalogue.FORMATS)}. Default: by the file's ending, else the"
            " problem's own format."
        ),
    )


def deliver(instance: Any, output: str | None, format: str | None) -> None:
    if output is None or output == "-":
        writing = catalogue.render(instance, format)
        console.notify(writing.notices)
        content = writing.content  # a file is UTF-8 whatever the console can show
        console.emit(content.encode() if isinstance(content, str) else content)
    elif project_file.has_ending(output):
        if format is not None:
            raise InputError(f"{output}: a project has a format of its own; leave out --to")
        file.write(Day.unplanned(instance), output)
    else:
        console.notify(catalogue.write(instance, output, format))
