"""The problem families, found by an instance or by a model's name."""

from typing import Any

from travis.core.errors import InputError
from travis.core.lazy import load
from travis.problems.attributes import declared_within, rules_of
from travis.problems.base import Problem

MODELS = {
    "perishable": ("fixed", "fixed-shift", "svesp", "svdsp", "svmtp", "mvmtp"),
    "loading": ("vrplc",),
    "production_routing": ("pidrp",),
}


def problem_named(name: str) -> Problem[Any, Any]:
    problem: Problem[Any, Any] = load(f"travis.problems.{name}.problem:PROBLEM")
    return problem


def problem_of(instance: object) -> Problem[Any, Any]:
    for name in MODELS:
        if isinstance(instance, (problem := problem_named(name)).instance_type):
            return problem
    raise InputError(f"expected an instance, not {type(instance).__name__}")


def problem_with(model: object) -> Problem[Any, Any]:
    for name, models in MODELS.items():
        if model in models:
            return problem_named(name)
    offer = ", ".join(model for models in MODELS.values() for model in models)
    raise InputError(f"unknown model '{model}'; choose from {offer}")


def rule_names() -> frozenset[str]:
    """The name of every rule of every problem."""
    kinds = (problem_named(name).instance_type for name in MODELS)
    return frozenset(rule.name for kind in kinds for rule in rules_of(declared_within(kind)))


def require_same_problem(instance: object, model: str) -> None:
    """Refuse a solution under this model if the instance is of another problem."""
    ours = problem_of(instance)
    theirs = problem_with(model)
    if ours.name != theirs.name:
        raise InputError(
            f"the solution is for {theirs.title.lower()}, but the instance is for"
            f" {ours.title.lower()}"
        )
