"""`results.csv`, and `report.html`: one page that needs nothing else."""

from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from travis.core.files import write_atomically
from travis.experiments.campaign import Campaign
from travis.experiments.folder import Folder, Result
from travis.experiments.scores import Scores
from travis.formats.tables.sheets import delimited
from travis.solvers.catalogue import ours_in

_COLUMNS = (
    "instance",
    "solver",
    "seed",
    "objective",
    "status",
    "seconds",
    "model",
    "method",
    "iterations",
    "bound",
    "reference",
    "gap",
    "served",
)
_MOST_FAILURES = 50


def write_report(campaign: Campaign, results: Mapping[str, Result], folder: Folder) -> None:
    scores = Scores(campaign, results)
    write_atomically(folder.table, results_csv(scores))
    write_atomically(folder.report, page(scores))


def results_csv(scores: Scores) -> str:
    """A row for each finished run. `solver` is the label, and `method` the solver behind it."""
    campaign = scores.campaign
    parameters = [name for name in campaign.parameters if name != "model"]
    parts = list(dict.fromkeys(name for _, result in scores.finished for name in result.parts))
    named = [f"part: {name}" for name in parts]
    titles = [f"instance {name}" if name in _COLUMNS else name for name in parameters]
    rows: list[list[Any]] = [
        [*_COLUMNS, *titles, *named, "error", "version", "instance_file", "solution_file"]
    ]
    rows[0] += ["ours", "warning"]
    ours = _partly_ours(campaign)
    for run, result in scores.finished:
        case = campaign.cases[run.case]
        gap = scores.gap(run, result.objective)
        row = [
            case.instance,
            run.label,
            run.seed,
            result.objective,
            result.status,
            result.seconds,
            run.model,
            run.solver,
            result.iterations,
            result.bound,
            run.reference,
            gap and round(gap, 6),
            result.served,
            *map(case.parameters.get, parameters),
            *map(result.parts.get, parts),
            result.error,
            result.version,
            f"instances/{case.file}",
            "" if result.error else f"runs/{run.key}.json",
            ours.get(run.label, ""),
            result.warning,
        ]
        rows.append([str(cell).lower() if isinstance(cell, bool) else cell for cell in row])
    return delimited(rows, ",")


def page(scores: Scores) -> str:
    import jinja2

    from travis.experiments import charts, tables

    campaign = scores.campaign
    errors = Counter(
        (run.label, result.error) for run, result in scores.finished if result.status == "error"
    )
    warnings = Counter(
        (run.label, result.warning) for run, result in scores.finished if result.warning
    )
    source = Path(__file__).with_name("report.html.j2").read_text(encoding="utf-8")
    template = jinja2.Template(
        source, autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    sentence, verdict = conclusion(scores)
    return template.render(
        campaign=campaign,
        finished=len(scores.finished),
        failed=errors.total(),
        versions=sorted({result.version for _, result in scores.finished}),
        referenced=any(run.reference is not None for run in campaign.runs),
        overall=tables.overview(scores, ()),
        groupings=[
            (", ".join(names), tables.overview(scores, names)) for names in groupings(campaign)
        ],
        charts=charts.charts(scores),
        width=charts.WIDTH,
        sentence=sentence,
        ours=_partly_ours(campaign),
        tests=tables.significance(verdict) if verdict else [],
        failures=tables.Table(
            "Runs that ended in an error", ["method", "error", "runs"], _commonest(errors), 2
        ),
        warned=warnings.total(),
        warnings=tables.Table(
            "Runs with a warning", ["method", "warning", "runs"], _commonest(warnings), 2
        ),
    )


def _commonest(messages: Counter[tuple[str, str]]) -> list[list[str]]:
    """A row for each method and message, with the number of its runs."""
    return [[*said, f"{count:,}"] for said, count in messages.most_common(_MOST_FAILURES)]


def conclusion(scores: Scores) -> tuple[str, Any]:
    """What the rank tests say, in a sentence, and their `Verdict` where they can be computed at
    all.
    """
    labels, costs = scores.complete_costs()
    if len(labels) < 2:
        return "The tests compare methods, and fewer than two have found a plan.", None
    from travis.experiments import significance

    verdict = significance.compare(labels, costs) if len(costs) > 1 else None
    sentence = verdict.sentence if verdict else significance.too_few(len(costs))
    if left_out := len(scores.by_case) - len(costs):
        sentence += f" Cases left out because a method has no value there: {left_out:,}."
    if ours := _partly_ours(scores.campaign):
        sentence += f" Partly ours, not only as published: {', '.join(ours)}."
    return sentence, verdict


def _partly_ours(campaign: Campaign) -> dict[str, str]:
    """What is ours in each published method of the campaign, by label."""
    methods = dict.fromkeys((run.label, run.solver, run.model) for run in campaign.runs)
    return {label: ours for label, solver, model in methods if (ours := ours_in(solver, model))}


def groupings(campaign: Campaign) -> Iterator[tuple[str, ...]]:
    """The plan's own, then all varying parameters together, then each alone, then each case."""
    cases = campaign.cases
    varying = tuple(
        name
        for name in campaign.parameters
        if len({case.parameters.get(name) for case in cases}) > 1
    )
    values = {
        name: {(case.instance, case.parameters.get(name)) for case in cases} for name in varying
    }
    instances = len({case.instance for case in cases})
    axes = [name for name in varying if len(values[name]) > instances]
    wanted = [
        tuple(campaign.group_by),
        varying,
        *((name,) for name in varying),
        ("instance", *axes),
    ]
    return iter(dict.fromkeys(filter(None, wanted)))
