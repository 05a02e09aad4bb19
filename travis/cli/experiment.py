"""Run a plan, or resume it after a stop, and write results.csv and report.html.

Given a folder, rebuild its report.
"""

from pathlib import Path

from travis.cli import console
from travis.cli.flags import Parser, given
from travis.cli.progress import Meter
from travis.cli.signals import StopSignals
from travis.core.errors import InputError
from travis.experiments.campaign import expand
from travis.experiments.folder import Folder
from travis.experiments.plan import read_plan
from travis.experiments.report import write_report
from travis.experiments.runner import Resources, Runner


def run(words: list[str]) -> int:
    parser = Parser("experiment", __doc__)
    parser.add_argument(
        "plan",
        metavar="PLAN.toml",
        type=Path,
        help="a plan, or the folder of an earlier experiment",
    )
    parser.flag(
        "-o", "--output", metavar="FOLDER", type=Path, help="Where the runs and the report go."
    )
    parser.flag(
        "--quick",
        action="store_true",
        help="Run the smaller size that the plan's [quick] table gives.",
    )
    parser.flag(
        "--dry-run",
        action="store_true",
        help="Validate the plan, say how long it will take, and stop.",
    )
    parser.flag("-q", "--quiet", action="store_true", help="Show no progress.")
    parser.add_fields("resources", Resources.fields(), "resource")
    arguments = parser.parse_args(words)
    resources = Resources.build(given(arguments, "resource"))
    if arguments.plan.is_dir() and arguments.output is None and not arguments.dry_run:
        return _rebuild(Folder(arguments.plan))
    plan = read_plan(arguments.plan, arguments.quick)
    if arguments.output is None and not arguments.dry_run:
        raise InputError("an experiment needs a folder: add -o FOLDER")
    folder = Folder(arguments.output or arguments.plan)  # nothing is ever stored under a file
    runner = Runner(expand(plan, folder.instances.resolve()), folder, resources)
    console.notify(runner.campaign.notices)
    if arguments.dry_run:
        runner.survey()
        console.say(runner.outlook())
        return console.DONE
    _work(runner, arguments.quiet)
    return _conclude(runner)


def _work(runner: Runner, quiet: bool) -> None:
    with StopSignals() as signals:
        work = runner.run(lambda: signals.asked)
        next(work)
        console.tell(runner.outlook())
        with Meter(quiet) as meter:
            for _ in work:
                meter.show(*runner.progress())


def _conclude(runner: Runner) -> int:
    if errors := [result.error for result in runner.results.values() if result.status == "error"]:
        console.notify([f"runs that ended in an error: {len(errors):,}. The first: {errors[0]}"])
    if warned := [result.warning for result in runner.results.values() if result.warning]:
        console.notify([f"runs with a warning: {len(warned):,}. The first: {warned[0]}"])
    if runner.missing:
        console.tell(f"Stopped with {len(runner.missing):,} runs to do. The same command resumes.")
    console.say(f"{runner.folder.table}\n{runner.folder.report}")
    return console.INTERRUPTED if runner.missing else console.DONE


def _rebuild(folder: Folder) -> int:
    folder.campaign()
    with folder.locked():
        campaign = folder.campaign()
        write_report(campaign, folder.results(campaign), folder)
    console.say(f"{folder.table}\n{folder.report}")
    return console.DONE
