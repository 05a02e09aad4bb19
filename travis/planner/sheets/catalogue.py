"""Which problems have sheets."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from travis.core.errors import InputError
from travis.planner.sheets import loading, perishable
from travis.planner.sheets.contents import Sheet
from travis.problems.base import Violation
from travis.problems.catalogue import problem_of

Maker = Callable[[Any, str, Any, Sequence[Violation], Collection[str]], Iterator[Sheet]]
"""Takes the instance, the model, the timed plan, its violations, and the columns to leave out."""

_MAKERS: dict[str, Maker] = {"perishable": perishable.sheets, "loading": loading.sheets}


def maker_for(instance: Any) -> Maker:
    problem = problem_of(instance)
    if problem.name not in _MAKERS:
        raise InputError(
            f"{problem.title.lower()} has no sheets for one day; export its plan as a table instead"
        )
    return _MAKERS[problem.name]
