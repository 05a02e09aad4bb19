"""List the solvers, or the options and the pseudocode of one."""

import json
import textwrap
from collections.abc import Iterable
from typing import Any

from travis.cli import console
from travis.cli.flags import Parser, explain, flag_name, placeholder
from travis.core.errors import InputError
from travis.plugins import load_plugin
from travis.problems.attributes import declared_within, rules_of
from travis.problems.catalogue import MODELS, problem_with
from travis.problems.rules import Rule, overlooked
from travis.solvers import catalogue
from travis.solvers.catalogue import Entry

_WIDTH = 96


def run(words: list[str]) -> int:
    parser = Parser("solvers", __doc__)
    parser.add_argument("name", metavar="NAME", nargs="?", help="a solver, to describe it")
    parser.flag("--model", help="Only the solvers for this model.")
    parser.flag("--json", action="store_true", help="Print JSON.")
    add_plugin_flag(parser)
    arguments = parser.parse_args(words)
    load_plugins(arguments.plugin)
    if arguments.model is not None:
        problem_with(arguments.model)
    found = (
        catalogue.entries(arguments.model)
        if arguments.name is None
        else named(arguments.name, arguments.model)
    )
    console.notify(catalogue.PLUGIN_FAILURES)
    if arguments.json:
        console.say(json.dumps(_as_json(found, with_options=arguments.name is not None), indent=1))
    elif arguments.name is None:
        rows = [
            (
                entry.name,
                ", ".join(entry.models),
                "exact" if entry.exact else "",
                entry.marked_title,
            )
            for entry in found
        ]
        console.say(console.columns([("solver", "models", "", "method"), *rows]))
        if any(entry.ours for entry in found):
            console.say("\n`travis solvers NAME` says what is ours in a published method.")
    else:
        console.say("\n\n".join(map(_options, found)))
    return console.DONE


def add_plugin_flag(parser: Parser) -> None:
    about = "Run this Python file first, so that it can register a solver."
    parser.flag("--plugin", action="append", default=[], metavar="FILE.py", help=about)


def load_plugins(paths: Iterable[str]) -> None:
    for path in paths:
        load_plugin(path)


def named(name: str, model: str | None) -> list[Entry]:
    """The solvers of that name: one per group of models."""
    if model is not None:
        return [catalogue.find(name, model)]
    if found := [entry for entry in catalogue.entries() if entry.name == name]:
        return found
    raise InputError(f"unknown solver '{name}'; `travis solvers` lists them")


def _options(entry: Entry) -> str:
    traits = {
        "exact": entry.exact,
        "takes --start": entry.takes_start,
        "takes pins": entry.takes_pins,
    }
    heading = "; ".join([entry.marked_title, *(trait for trait, held in traits.items() if held)])
    lines = [f"{entry.name} ({', '.join(entry.models)}): {heading}"]
    if entry.ours:
        lines.append(f"  {entry.ours}")
    if refused := _refused(entry):
        lines.append(f"  It refuses {' and '.join(rule.phrase for rule in refused)}.")
    for field in entry.options_type().fields():
        flag = flag_name(field.name)
        usage = f"{flag}, --no-{flag[2:]}" if field.kind is bool else f"{flag} {placeholder(field)}"
        lines += [f"  {usage}", f"      {explain(field)}"]
    if not entry.options_type().fields():
        lines.append("  It has no options.")
    return "\n".join([*lines, *_account(entry)])


def _account(entry: Entry) -> list[str]:
    """What the solver says about itself, in paragraphs."""
    paragraphs = [
        textwrap.wrap(entry.description, _WIDTH),
        textwrap.wrap(entry.source and f"Source: {entry.source}", _WIDTH),
        [f"{number:>2}  {line}".rstrip() for number, line in enumerate(entry.pseudocode, 1)],
    ]
    if example := entry.example:
        where = f"Example: {example.path}, with --model {example.model}"
        paragraphs.append([where, *textwrap.wrap(example.lesson, _WIDTH)])
    indented = [[f"  {line}" for line in lines] for lines in paragraphs if lines]
    return [line for lines in indented for line in ("", *lines)]


def _refused(entry: Entry) -> list[Rule]:
    kinds = dict.fromkeys(problem_with(model).instance_type for model in entry.models)
    return overlooked(
        (rule for kind in kinds for rule in rules_of(declared_within(kind))), entry.rules
    )


def _as_json(found: list[Entry], with_options: bool) -> list[dict[str, Any]]:
    order = [model for models in MODELS.values() for model in models]
    listing = []
    for name in dict.fromkeys(entry.name for entry in found):
        entries = [entry for entry in found if entry.name == name]
        by_model = {model: entry for model in order for entry in entries if model in entry.models}
        exact = [model for model, entry in by_model.items() if entry.exact]
        row = {
            "name": name,
            "models": list(by_model),
            "exact": len(exact) == len(by_model),
            "exact_models": exact,
        }
        if ours := " ".join(entry.ours for entry in entries if entry.ours):
            row["ours"] = ours
        if len({entry.about for entry in entries}) == 1:  # `auto` is one method only for one model
            row["description"] = entries[0].description
            row["source"] = entries[0].source
            row["pseudocode"] = list(entries[0].pseudocode)
        if with_options:
            row["options"] = {model: _defaults(entry) for model, entry in by_model.items()}
        listing.append(row)
    return listing


def _defaults(entry: Entry) -> dict[str, Any]:
    return {field.name: field.default for field in entry.options_type().fields()}
