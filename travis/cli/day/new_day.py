"""Make a project for a new day: the orders of a new table, read as the earlier day's was, with that
day's corrections to vehicles and lines, its margins and its scenarios.
"""

from pathlib import Path

from travis.cli import console, inputs
from travis.cli.flags import Parser, given
from travis.core.errors import InputError
from travis.core.notices import WarningText
from travis.formats import catalogue, project_file
from travis.planner.project import file
from travis.planner.project.new_day import lost_travel, mapping_of, new_day


def run(words: list[str]) -> int:
    arguments = _parser().parse_args(words)
    if not project_file.has_ending(arguments.output):
        raise InputError(f"{arguments.output}: the name must end in {project_file.ENDING}")
    inputs.require_writable(arguments.output, keep=arguments.project)
    earlier = file.read(arguments.project)
    options = catalogue.ImportOptions.build(
        mapping_of(earlier).as_dict() | given(arguments, "import")
    )
    reading = catalogue.read(arguments.table, options)
    console.notify(reading.notices)
    day, notices = new_day(earlier, reading, Path(arguments.table))
    console.notify(notices)
    if source := lost_travel(earlier.instance, day.instance):
        text = f"the earlier day was driven by {source}; add --roads, --osrm or --matrix again"
        console.notify([WarningText(text)])
    file.write(day, arguments.output)
    return console.DONE


def _parser() -> Parser:
    parser = Parser("new-day", __doc__)
    parser.add_argument("project", metavar="PROJECT", help="the earlier day's .travis file")
    parser.add_argument("table", metavar="TABLE", help="the new day's workbook or table")
    parser.flag("-o", "--output", metavar="FILE", required=True, help="The new .travis file.")
    parser.add_fields(
        "where the table is read otherwise", catalogue.ImportOptions.fields(), "import"
    )
    return parser
