"""Print each direct dependency pinned to its lower bound, as a requirements file for pip."""

import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

EXTRAS = ("cluster",)
"""The extras that users run Travis with."""


def lowest(requirement: Requirement) -> str:
    floors = [clause.version for clause in requirement.specifier if clause.operator == ">="]
    if len(floors) != 1:
        sys.exit(f"pyproject.toml: {requirement.name} needs one lower bound, written with >=")
    extras = f"[{','.join(sorted(requirement.extras))}]" if requirement.extras else ""
    marker = f"; {requirement.marker}" if requirement.marker else ""
    return f"{requirement.name}{extras}=={floors[0]}{marker}"


def pins(pyproject: Path) -> list[str]:
    project = tomllib.loads(pyproject.read_text(encoding="utf-8"))["project"]
    wanted = list(project["dependencies"])
    for extra in EXTRAS:
        wanted += project["optional-dependencies"][extra]
    return [lowest(Requirement(line)) for line in wanted]


if __name__ == "__main__":
    print("\n".join(pins(Path(sys.argv[1]))))
