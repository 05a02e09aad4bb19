"""Find a plan for an instance. Ctrl-C stops the search and gives the best plan so far."""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path

from travis import api
from travis.cli import console, inputs, plain_words, terms
from travis.cli.day import projects, replan
from travis.cli.flags import Parser, given, peek
from travis.cli.signals import StopSignals
from travis.cli.solvers import add_plugin_flag, load_plugins, named
from travis.cli.watch import gap_text, watch
from travis.core.errors import InputError, place
from travis.core.notices import WarningText
from travis.core.numbers import pretty
from travis.formats import project_file, solution_file
from travis.planner.project.contents import Day
from travis.problems.base import Solution
from travis.problems.carry_over import carried_over
from travis.problems.catalogue import problem_of
from travis.problems.pins import under_pins
from travis.programs.command import Command
from travis.solvers.catalogue import PROGRAM, find
from travis.solvers.entry import has_begun
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request
from travis.solvers.trace.record import Trace


def run(words: list[str]) -> int:
    with StopSignals() as signals:
        arguments = _parse(words)
        limits = Limits.build(given(arguments, "limit"))
        if arguments.output == "-":
            arguments.output = None
            arguments.json = True
        outputs = arguments.output, arguments.save_run, arguments.export_model
        inputs.require_writable(*outputs, keep=arguments.instance, updates=arguments.output)
        stored = inputs.stored_day(arguments)
        day = inputs.on_terms(stored, arguments)
        task = _task(arguments, day, stored)
        is_project = project_file.has_ending(arguments.output)
        api.require_timing(task.instance, arguments.timing)
        if arguments.output is not None and not is_project:
            solution_file.require_ending(arguments.output, task.model, task.instance)
        if arguments.export_model is not None:
            find("mip", task.model).export(task, arguments.export_model)
            return console.DONE
        request = Request(task, _solver(arguments), _options(arguments), limits)
        trace = Trace(request) if arguments.save_run else None
        solution = watch(request, signals, arguments.quiet, trace)
        shown = projects.timing_for(day) if is_project and not has_begun(task) else None
        timing = arguments.timing or shown
        solution = api.retimed(task.instance, solution, timing)
        replanned = has_begun(task) and solution.plan is not None
        breaches = list(replan.breaches(task, solution)) if replanned else []
        console.notify(map(WarningText, breaches))
        if not (replanned or arguments.quiet):
            console.notify(terms.cautions(task.instance, solution.plan, timing))
        if replanned and arguments.json and not arguments.quiet:
            console.notify(replan.report(task, solution))
        console.say(
            solution_file.dumps(solution).rstrip() if arguments.json else readable(task, solution)
        )
        if replanned and not arguments.json:
            console.say("\n".join(["", *replan.report(task, solution)]))
        if is_project:
            own = "given" if has_begun(task) else None  # a replan keeps the times that it can
            projects.write(day, task.instance, solution, arguments.output, timing or own)
        elif arguments.output is not None:
            inputs.write_solution(arguments, solution, task.instance)
        if trace is not None:
            from travis.experiments import run_file  # most runs start sooner without it

            run_file.save(trace, arguments.save_run)
    return console.VIOLATED if solution.plan is None or breaches else console.DONE


def readable(task: Task, solution: Solution) -> str:
    problem = problem_of(task.instance)
    instance = task.instance
    model = task.model
    plan = solution.plan
    how = (
        f"{model} by {solution.solver} · {solution.iterations:,} iterations in"
        f" {solution.seconds:.2f} s"
    )
    if plan is None or solution.objective is None:
        infeasible = under_pins("infeasible: no plan exists", solution.pins)
        state = infeasible if solution.status == "infeasible" else "unknown: no plan was found"
        return "\n".join(filter(None, (state, solution.note, how)))
    if plain_words.applies(instance):
        return plain_words.solved(instance, solution)
    status = (
        under_pins("optimal", solution.pins) if solution.status == "optimal" else solution.status
    )
    verdict = [f"objective {pretty(solution.objective)}", status]
    if solution.status != "optimal" and solution.bound is not None:
        verdict.append(gap_text(float(solution.objective), solution.bound, solution.pins))
    summary = problem.summary(instance, model, plan, problem.check(instance, model, plan))
    head = filter(None, (summary, " · ".join(verdict), solution.note, how))
    return "\n".join([*head, "", *problem.describe(instance, model, plan)])


def _parse(words: list[str]) -> argparse.Namespace:
    """The solver's options become flags only when they may be needed: finding them imports the
    solver.
    """
    deciding = peek("solve", words, "solver", "model", "plugin")
    load_plugins(deciding["plugin"])
    parser = _parser()
    wants_help = bool({"-h", "--help"} & set(words))
    if deciding["solver"] if wants_help else parser.parse_known_args(words)[1]:
        name = ["auto", *deciding["solver"]][-1]
        model = [None, *deciding["model"]][-1]
        for entry in named(name, model):
            parser.add_fields(
                f"options of {name} for {', '.join(entry.models)}",
                entry.options_type().fields(),
                "own",
            )
    return parser.parse_args(words)


def _parser() -> Parser:
    epilog = "A solver's own options are flags too; `travis solvers NAME` lists them."
    parser = Parser("solve", __doc__, epilog=epilog, usage="travis solve INSTANCE [flags]")
    parser.flag(
        "--model", help="The rules to solve under. Default: mvmtp, vrplc or pidrp, by the instance."
    )
    parser.flag("--solver", default="auto", help="`travis solvers` lists them. Default: auto.")
    parser.flag(
        "--option",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="One of the solver's options.",
    )
    add_plugin_flag(parser)
    parser.flag(
        "--program",
        metavar="COMMAND",
        help="Solve with a program in any language. It gets the instance's path, and prints plans.",
    )
    parser.flag("--start", metavar="SOLUTION", help="Begin from this plan.")
    parser.flag(
        "--pin", action="append", default=[], metavar="3,5", help="Customers that must be served."
    )
    parser.flag(
        "--pin-tour",
        action="append",
        default=[],
        metavar="1,2",
        help="Tours of --start that must stay.",
    )
    parser.flag(
        "--timing",
        metavar="earliest|latest|fresh",
        help="The times in the solution; fresh has the least age at delivery. Default: earliest;"
        " with --now, those of --start where they can stay.",
    )
    parser.flag("--json", action="store_true", help="Print only the solution file.")
    parser.flag(
        "-o",
        "--output",
        metavar="FILE",
        help="Write the solution: JSON, .csv, .tsv, .xlsx, .sol, or a whole project as .travis.",
    )
    parser.flag(
        "--save-run", metavar="FILE.travisrun", help="Keep the run, to replay it in the window."
    )
    parser.flag(
        "--export-model", metavar="FILE", help="Write the MIP as .lp or .mps instead of solving."
    )
    parser.flag("-q", "--quiet", action="store_true", help="Show no progress.")
    replan.add_flags(parser)
    parser.add_fields("limits", Limits.fields(), "limit")
    inputs.add_instance(parser)
    return parser


def _solver(arguments: argparse.Namespace) -> str:
    if arguments.program is None:
        return str(arguments.solver)
    from travis.programs.solver import install  # most runs start sooner without it

    if arguments.solver not in ("auto", PROGRAM):
        raise InputError("--program takes the place of a solver; leave out --solver")
    with place("--program"):
        return install(Command(arguments.program, str(Path.cwd()))).name


def _task(arguments: argparse.Namespace, day: Day, stored: Day) -> Task:
    """`stored` is the day before the flags edited its instance."""
    instance = day.instance
    start = None if arguments.start is None else inputs.read_solution(arguments.start, instance)
    pins = _numbers("--pin", arguments.pin), _numbers("--pin-tour", arguments.pin_tour)
    settings = given(arguments, "setting")
    under_way = replan.under_way(arguments, start, stored)
    model = arguments.model or (under_way or day).model
    task = api.make_task(instance, model, settings, start, *pins)
    if start is None:
        task = projects.continuing(task, day, _solver(arguments))
    inputs.tell_assumption(instance, settings)
    if start is not None:
        console.notify(_start_notes(start, task))
    return task if under_way is None else replan.begun(task, under_way, arguments)


def _start_notes(start: Solution, task: Task) -> Iterator[str]:
    present = carried_over(task.instance, start)
    if present is not start:
        yield "the start keeps its own customers, under their present numbers"
    saved = present.pins
    if saved.customers <= task.pins.customers and set(saved.tours) <= set(task.pins.tours):
        return
    driven = getattr(start.plan, "tours", ())
    tours = [number for number, tour in enumerate(driven, 1) if tour in start.pins.tours]
    wanted = {"--pin": sorted(saved.customers), "--pin-tour": tours}
    flags = " ".join(
        f"{flag} {','.join(map(str, numbers))}" for flag, numbers in wanted.items() if numbers
    )
    if flags:
        yield f"the start's own pins do not apply; to keep them, add {flags}"


def _numbers(flag: str, lists: list[str]) -> list[int]:
    words = " ".join(lists).replace(",", " ").split()
    for word in words:
        if not re.fullmatch(r"[0-9]{1,9}", word):
            raise InputError(f"{flag} takes whole numbers, such as 3,5, not '{word}'")
    return list(map(int, words))


def _options(arguments: argparse.Namespace) -> dict[str, object]:
    for text in arguments.option:
        if "=" not in text:
            raise InputError(f"--option takes NAME=VALUE, not '{text}'")
    return dict(text.split("=", 1) for text in arguments.option) | given(arguments, "own")
