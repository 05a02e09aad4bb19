"""Rules: what an instance may ask of a plan beyond the core of its problem.

An attribute switches a rule on by differing from its default. A solver or a bound lists the rules
that it honours, and silence means no: one that overlooked a rule could prove a wrong optimum, and
no checker can catch a bound.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from travis.core.errors import Unsupported


class Rule(NamedTuple):
    name: str  # by which a solver lists it; public, and so never changed
    phrase: str  # as in "tabu cannot honour a travel weight"

    @property
    def is_later(self) -> bool:
        """Whether it came after the first release."""
        return self != CORE and self.name not in FIRST_RULES


CORE = Rule("core", "the problem itself")
"""The rule of the attributes that every solver reads, such as the demand. Nobody lists it."""

FIRST_RULES = frozenset(
    {
        "fleet",
        "fleet-weight",
        "lifespan",
        "priority",
        "rate",
        "service",
        "tardiness-weight",
        "travel-times",
        "travel-weight",
    }
)
"""The rules of the first release, which a plug-in that lists none honours. Never add to these."""


def uses_later_rules(rules: Iterable[Rule]) -> bool:
    return any(rule.is_later for rule in rules)


def overlooked(rules: Iterable[Rule], honoured: Collection[str]) -> list[Rule]:
    return [rule for rule in rules if rule.name not in honoured]


def refusal(who: str, rules: Collection[Rule], instead: Collection[str] = ()) -> Unsupported:
    """The error that names the rules, and the solvers to use `instead`."""
    *first, last = (rule.phrase for rule in rules)
    phrases = f"{', '.join(first)} or {last}" if first else last
    other = f"use {' or '.join(instead)}, or " if instead else ""
    them = "it" if len(rules) == 1 else "them"
    return Unsupported(f"{who} cannot honour {phrases}; {other}remove {them}")
