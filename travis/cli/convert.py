"""Write an instance in another format.

Whatever that format cannot hold is named on standard error.
"""

from typing import Any

from travis.cli import console, inputs
from travis.cli.flags import Parser
from travis.formats import catalogue


def run(words: list[str]) -> int:
    parser = Parser("convert", __doc__)
    add_target(parser)
    inputs.add_instance(parser)
    arguments = parser.parse_args(words)
    deliver(inputs.read_adjusted(arguments), arguments.output, arguments.to)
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
    else:
        console.notify(catalogue.write(instance, output, format))
