"""Run the papers' studies, by default in their quick sizes, and print each one's tables.

A stopped run resumes.
"""

import argparse
import sys
import time
from pathlib import Path

from benchmarks.common import table
from travis.core.errors import InputError
from travis.experiments.campaign import expand
from travis.experiments.folder import Folder
from travis.experiments.plan import read_plan
from travis.experiments.report import conclusion, groupings
from travis.experiments.runner import Resources, Runner
from travis.experiments.scores import Scores
from travis.experiments.tables import overview

STUDIES = Path(__file__).resolve().parents[1] / "studies"


def study(path: Path, output: Path, quick: bool, jobs: int) -> None:
    runner = Runner(expand(read_plan(path, quick)), Folder(output / path.stem), Resources(jobs))
    started = time.monotonic()
    for _ in runner.run():
        pass
    scores = Scores(runner.campaign, runner.results)
    print(f"## {path.stem}: {runner.campaign.title} ({time.monotonic() - started:.0f} s)\n")
    for error in {result.error for result in runner.results.values() if result.error}:
        print(f"Error: {error}\n")
    for names in ((), next(groupings(runner.campaign))):
        measures = overview(scores, names)[-1]
        table(measures.header, measures.rows)
    print(conclusion(scores)[0], end="\n\n", flush=True)


def main() -> None:
    flags = argparse.ArgumentParser(description=__doc__)
    flags.add_argument(
        "patterns", nargs="*", default=["*"], help="which studies, such as 'thesis-*'"
    )
    flags.add_argument(
        "-o", "--output", type=Path, required=True, help="gets a folder for each study"
    )
    flags.add_argument("--full", action="store_true", help="the papers' sizes, which take days")
    flags.add_argument("--jobs", type=int, default=1, help="runs side by side, one core each")
    arguments = flags.parse_args()
    for path in (
        path for pattern in arguments.patterns for path in sorted(STUDIES.glob(f"{pattern}.toml"))
    ):
        try:
            study(path, arguments.output, not arguments.full, arguments.jobs)
        except InputError as error:
            print(f"skipped: {error}", file=sys.stderr)


if __name__ == "__main__":
    main()
