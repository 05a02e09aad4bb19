"""A plan spelt out and validated: its cases, its runs, and the job behind each run."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from travis import api, plugins
from travis.core.errors import InputError, place
from travis.core.notices import reworded
from travis.core.version import __version__
from travis.core.words import and_more
from travis.experiments import provenance
from travis.experiments.job import Job
from travis.experiments.plan import Method, Plan, published
from travis.experiments.references import References
from travis.experiments.testbed import Member, members
from travis.problems.base import Problem
from travis.problems.catalogue import problem_of
from travis.programs.command import Command
from travis.programs.solver import install
from travis.solvers.catalogue import PROGRAM, find

MOST_RUNS = 1_000_000


class Case(NamedTuple):
    """An instance under one model and one combination of settings.

    `rivals` are published values, by label.
    """

    instance: str
    file: str
    parameters: Mapping[str, Any]
    rivals: Mapping[str, float]
    maximises: bool | None = None  # None: as the campaign does


class Run(NamedTuple):
    """One row of the results. `case` is a position in the campaign's cases."""

    key: str
    case: int
    label: str
    solver: str
    model: str
    seed: int
    reference: float | None


@dataclass
class Campaign:
    """What a report needs, and the `jobs` by key, which a campaign that was read from a folder
    lacks.

    `code` identifies the source of Travis and the libraries that the runs are made with.
    """

    title: str
    about: str
    labels: list[str]
    baseline: str | None
    group_by: list[str]
    maximises: bool = True
    cases: list[Case] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    jobs: dict[str, Job] = field(default_factory=dict)
    code: str = ""

    @property
    def parameters(self) -> list[str]:
        return list(dict.fromkeys(name for case in self.cases for name in case.parameters))


def expand(plan: Plan, output: Path | None = None, stopped: Callable[[], bool] = bool) -> Campaign:
    """Validate the whole plan and list its runs. `output` is where instances will be stored; see
    `members`.

    Once `stopped` says so, the rest is left out and the result is of no use.
    """
    with place(plan.path):
        expansion = _Expansion(plan)
        for member in members(plan, output):
            if stopped():
                return expansion.campaign
            expansion.add(member)
        return expansion.finish()


class _Expansion:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._table = plan.references
        rivals = map(published, self._table.compare if self._table else ())
        labels = [*(method.label for method in plan.methods), *rivals]
        self.campaign = Campaign(plan.title, plan.about, labels, plan.baseline, list(plan.group_by))
        self._source = provenance.travis_digest()
        self.campaign.code = json.dumps({"travis": self._source, **provenance.library_versions()})
        with place("plugins"):
            for name in plan.plugins:
                plugins.load_plugin(plan.path.parent / name)
        with place("references"):
            self._references = References(self._table, plan.path.parent) if self._table else None
        self._problem: Problem[Any, Any] | None = None
        self._templates: dict[tuple[str, str], list[tuple[str, Job]]] = {}
        self._notices: dict[str, list[str]] = {}

    def add(self, member: Member) -> None:
        plan = self._plan
        problem = problem_of(member.instance)
        self._problem = self._problem or problem
        if problem is not self._problem:
            titles = problem.title.lower(), self._problem.title.lower()
            raise InputError(
                f"{member.name} is for {titles[0]}, but the instances before it are for {titles[1]}"
            )
        for notice in member.notices:
            self._notices.setdefault(notice, []).append(member.name)
        for settings in plan.settings:
            with place(f"settings, on {member.name}"):
                effective = problem.settings(api.adjusted(member.instance, settings))
            for name in plan.models or (None,):
                with place(f"model, on {member.name}"):
                    model = problem.model(name).name
                self._add_case(member, model, settings, effective)
        if len(self.campaign.runs) > MOST_RUNS:
            raise InputError(f"the plan has more than {MOST_RUNS:,} runs; split it")

    def finish(self) -> Campaign:
        campaign = self.campaign
        campaign.maximises = self._problem is not None and self._problem.maximises
        for name in campaign.group_by:
            if name not in (known := ["instance", *campaign.parameters]):
                raise InputError(
                    f"group_by: there is no parameter '{name}'; choose from {', '.join(known)}"
                )
        for notice, names in self._notices.items():
            others = f" and {len(names) - 1:,} more" if len(names) > 1 else ""
            campaign.notices.append(reworded(notice, f"{names[0]}{others}: {notice}"))
        if self._table and self._table.column:
            lacking = {
                campaign.cases[run.case].instance: None
                for run in campaign.runs
                if run.reference is None
            }
            if lacking:
                campaign.notices.append(
                    f"no reference value for {next(iter(lacking))}{and_more(len(lacking) - 1)}"
                    "; there the gap is to the best value in this experiment"
                )
        return campaign

    def _add_case(
        self, member: Member, model: str, settings: Mapping[str, Any], effective: dict[str, Any]
    ) -> None:
        campaign = self.campaign
        table = self._table
        known = self._known(member, model, effective)
        rivals = {
            published(column): known[column]
            for column in (table.compare if table else ())
            if column in known
        }
        parameters = {
            **member.parameters,
            **({"model": model} if len(self._plan.models) > 1 else {}),
            **settings,
        }
        maximises = problem_of(member.instance).maximises_on(member.instance)
        campaign.cases.append(Case(member.name, member.file, parameters, rivals, maximises))
        identity = (
            f"{member.file} {sorted((name, str(value)) for name, value in effective.items())}"
        )
        for method in self._plan.methods:
            own = method.model or model
            reference = (
                self._known(member, own, effective).get(table.column or "") if table else None
            )
            for digest, template in self._jobs_of(method, own, problem_of(member.instance)):
                key = hashlib.sha256(f"{identity} {digest}".encode()).hexdigest()[:32]
                campaign.jobs[key] = replace(
                    template, key=key, file=member.file, text=member.text, settings=settings
                )
                seed = template.limits.seed
                campaign.runs.append(
                    Run(
                        key,
                        len(campaign.cases) - 1,
                        method.label,
                        method.solver,
                        own,
                        seed,
                        reference,
                    )
                )

    def _known(self, member: Member, model: str, settings: Mapping[str, Any]) -> dict[str, float]:
        with place("references"):
            return (
                self._references.values(member.name, {"model": model, **settings})
                if self._references
                else {}
            )

    def _jobs_of(
        self, method: Method, model: str, problem: Problem[Any, Any]
    ) -> list[tuple[str, Job]]:
        """For each seed, a job without an instance and the text that identifies it."""
        if (method.label, model) not in self._templates:
            with place(f"solvers: {method.label}"):
                program = self._program(method)
                name = install(program).name if program else method.solver
                entry = find(name, problem.model(model).name)
                options = entry.options_type().build(method.options).as_dict()
            plugin = plugins.origin(entry)
            own = provenance.program_digest(program) if program else provenance.plugin_digest(entry)
            code = [self.campaign.code, own]
            found = self._templates[method.label, model] = []
            for seed in method.seeds:
                limits = replace(method.limits, seed=seed)
                digest = json.dumps(
                    [__version__, model, method.solver, code, options, limits.as_dict()],
                    sort_keys=True,
                )
                job = Job(
                    "",
                    "",
                    "",
                    model,
                    {},
                    method.solver,
                    options,
                    limits,
                    plugin,
                    __version__,
                    self._source,
                    program,
                )
                found.append((digest, job))
        return self._templates[method.label, model]

    def _program(self, method: Method) -> Command | None:
        if method.solver == PROGRAM and not method.program:
            raise InputError('needs its command, as in { program = "python3 mine.py" }')
        folder = str(self._plan.path.parent.absolute())
        return Command(method.program, folder) if method.program else None
