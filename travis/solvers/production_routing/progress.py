"""Where a run of one of the papers' methods stands, and the steps that say so."""

from travis.core.numbers import signed
from travis.solvers.production_routing.draft import Draft
from travis.solvers.protocol import Outcome, Step, Table


class Progress:
    def __init__(self) -> None:
        self.iteration = 0
        self.best: Draft | None = None

    def step(
        self,
        move: str,
        outcome: Outcome,
        reason: str,
        draft: Draft | None = None,
        moved: tuple[int, ...] = (),
        state: tuple[Table, ...] = (),
    ) -> Step:
        """A draft that is cheaper than all before it makes the outcome a new best."""
        if draft and (self.best is None or cheaper(draft, self.best)):
            self.best = draft
            outcome = Outcome.BEST
        best = self.best
        draft = draft or self.best
        return Step(
            self.iteration,
            move,
            outcome,
            reason,
            moved=moved,
            state=state,
            current=draft.plan if draft else None,
            current_value=draft.cost if draft else None,
            best=best.plan if best else None,
            best_value=best.cost if best else None,
        )


def cheaper(draft: Draft, than: Draft) -> bool:
    return draft.cost < than.cost * (1 - 1e-11) - 1e-9


def change(draft: Draft, before: Draft) -> str:
    return signed(round(draft.cost - before.cost, 6))
