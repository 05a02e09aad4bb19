"""The generator of each problem.

Its module has `Options`, with `n` and `seed`, and `generate(options)`.
"""

from collections.abc import Mapping
from typing import Any

from travis.core.errors import InputError
from travis.core.lazy import load
from travis.core.options import Options

GENERATORS = {
    "perishable": "travis.generator.perishable",
    "loading": "travis.generator.loading",
    "production_routing": "travis.generator.production_routing",
}


def options_type(problem: str) -> type[Options]:
    options: type[Options] = load(f"{_module(problem)}:Options")
    return options


def generate(problem: str, values: Mapping[str, object]) -> Any:
    """An instance of the problem, from options as a user gives them.

    What is left out takes its default.
    """
    return load(f"{_module(problem)}:generate")(options_type(problem).build(values))


def _module(problem: str) -> str:
    if problem not in GENERATORS:
        raise InputError(
            f"there is no generator for '{problem}'; choose from {', '.join(GENERATORS)}"
        )
    return GENERATORS[problem]
