"""A recorded step as a move: with the plan that it began from."""

from dataclasses import replace
from typing import Any, NamedTuple

from travis.solvers.protocol import Step
from travis.solvers.trace.record import Record, Trace


class Move(NamedTuple):
    """`before` is None where the step before is not recorded."""

    step: Step
    before: Any


def move_at(trace: Trace, record: Record, part: int | None = None) -> Move:
    """A step, or one of its parts with whatever the part leaves unsaid filled in.

    Its best plan and its tabu customers are those that the iteration began with.
    """
    step = trace.step_alone(record)
    neighbour = trace.neighbour(record.key, -1)
    earlier = (
        trace.step_alone(neighbour) if neighbour and not trace.skipped_before(record) else None
    )
    before = earlier.current if earlier else None
    undone = earlier is not None and earlier.tried is not None and earlier.tried == before
    if undone and step.parts and not step.parts[0].customers:
        before = trace.part(record, 0).current  # the search went back to this plan
    if part is None or part >= len(step.parts):
        return Move(step, before)
    plans = (trace.part(record, done).current for done in reversed(range(part)))
    before = next((plan for plan in plans if plan is not None), before)
    own = trace.part(record, part)
    known = earlier or step
    filled = replace(
        own,
        current=next((plan for plan in (own.current, before) if plan is not None), step.current),
        best=known.best,
        best_value=earlier.best_value if earlier else None,
        bound=known.bound,
        state=own.state or step.state,
        tabu=own.tabu or (earlier.tabu if earlier else ()),
        nodes=own.nodes or step.nodes,
        periods=own.periods or step.periods,
    )
    return Move(filled, before)


def unmarked(step: Step) -> Step:
    """The step without its move, for showing with a plan that the move does not belong to."""
    return replace(
        step, inserted=(), removed=(), moved=(), tried=None, places=(), tabu=(), periods=()
    )
