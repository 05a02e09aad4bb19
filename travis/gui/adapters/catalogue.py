"""Every problem's adapter, by the problem's name. One is imported when it is first asked for."""

from typing import Any, NamedTuple

from travis.core.lazy import load
from travis.gui.adapters.base import Adapter
from travis.problems.base import Problem


class Entry(NamedTuple):
    package: str  # under `travis.gui.adapters`; it has `ADAPTER`
    menu_text: str  # the problem in File > New, with its mnemonic


ADAPTERS = {
    "perishable": Entry("perishable", "&Perishable production and delivery"),
    "loading": Entry("loading", "Routing with a &loading cost"),
    "production_routing": Entry("production_routing", "Production &routing"),
}


def adapter_for(problem: Problem[Any, Any]) -> Adapter:
    adapter: Adapter = load(f"travis.gui.adapters.{ADAPTERS[problem.name].package}:ADAPTER")
    return adapter
