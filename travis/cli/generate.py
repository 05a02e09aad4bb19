"""Write a random instance.

With several values for a flag, or with --count, write every combination into a folder.
"""

from pathlib import Path
from typing import Any

from travis import api
from travis.cli import console
from travis.cli.convert import add_target, deliver
from travis.cli.flags import Parser, given, peek
from travis.cli.progress import Meter
from travis.core.errors import InputError
from travis.core.words import counted
from travis.formats import catalogue as formats
from travis.generator import catalogue as generators
from travis.generator.batch import recipes


def run(words: list[str]) -> int:
    problem = api.problem_name(
        (peek("generate", words, "problem")["problem"] or ["perishable"])[-1]
    )
    parser = Parser("generate", __doc__)
    parser.flag(
        "--problem",
        help="perishable (the default), loading or production-routing. It decides the flags.",
    )
    parser.flag(
        "--count",
        type=int,
        metavar="N",
        help="Instances for each combination, with seeds that count up.",
    )
    add_target(parser, "The file to write instead of standard output; for a batch, the folder.")
    parser.add_fields("parameters", generators.options_type(problem).fields(), "grid", several=True)
    arguments = parser.parse_args(words)
    grid = given(arguments, "grid")
    batch = recipes(problem, grid, 1 if arguments.count is None else arguments.count)
    folder = arguments.output is not None and Path(arguments.output).is_dir()
    if len(batch) == 1 and arguments.count is None and not folder:
        deliver(generators.generate(problem, *batch.values()), arguments.output, arguments.to)
    elif arguments.output in (None, "-"):
        raise InputError("a batch needs a folder: add -o FOLDER")
    else:
        _write_batch(problem, batch, Path(arguments.output), arguments.to)
    return console.DONE


def _write_batch(
    problem: str, batch: dict[str, dict[str, Any]], folder: Path, format: str | None
) -> None:
    if format is not None and format not in formats.FORMATS:
        raise InputError(f"unknown format '{format}'; choose from {', '.join(formats.FORMATS)}")
    ending = formats.FORMATS[format or formats.OWN[problem]].endings[0]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror or error}") from None
    notices: dict[object, None] = {}
    with Meter() as meter:
        for done, (name, values) in enumerate(batch.items()):
            meter.show(name, done / len(batch))
            instance = generators.generate(problem, values)
            path = folder / (name + ending)
            notices |= dict.fromkeys(formats.write(instance, path, format))
    console.notify(notices)
    console.tell(f"Wrote {counted(len(batch), 'instance')} to {folder}.")
