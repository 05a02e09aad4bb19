"""Write an empty workbook for a planner to fill in, with sheets for orders, products, vehicles and
lines. Every command reads it as an instance.
"""

from pathlib import Path

from travis.cli import console, inputs
from travis.cli.flags import Parser
from travis.core.errors import InputError
from travis.core.files import write_atomically
from travis.formats.examples import kitchen_workbook
from travis.formats.perishable.day.template import empty_workbook


def run(words: list[str]) -> int:
    parser = Parser("workbook", __doc__)
    parser.flag("-o", "--output", metavar="FILE", required=True, help="A new .xlsx file.")
    parser.flag("--example", action="store_true", help="Fill it with a made-up kitchen's day.")
    arguments = parser.parse_args(words)
    path = Path(arguments.output)
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: a workbook's name ends in .xlsx")
    if path.exists():
        raise InputError(f"{path}: this file exists, and would be lost; choose another name")
    inputs.require_writable(arguments.output)
    write_atomically(
        path, kitchen_workbook().read_bytes() if arguments.example else empty_workbook()
    )
    return console.DONE
