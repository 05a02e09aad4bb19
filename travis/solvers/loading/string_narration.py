"""The iterations of ruin and recreate by strings, as steps and their parts."""

from dataclasses import replace

from travis.core.numbers import pretty, signed
from travis.core.words import counted
from travis.problems.loading.plan import Plan
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import named, variables
from travis.solvers.loading.incumbent import BestRoutes
from travis.solvers.loading.narration import shown, tell_insertions, without
from travis.solvers.protocol import Outcome, Step, Table
from travis.solvers.routing.network import Network
from travis.solvers.routing.strings.anneal import BEST, PRUNED, REJECTED, Heating
from travis.solvers.routing.strings.improver import Improver, Rehearsal

_NO_CHANGE = 1e-9  # of the temperature's unit
_LINES = {REJECTED: "reject", PRUNED: "prune"}


def last_iteration(incumbent: BestRoutes, worker: Improver, heating: Heating, number: int) -> Step:
    """One worker's last iteration, with the best plan of all."""
    state = worker.state
    outcome, reason = _verdict(worker, heating.unit)
    if outcome is Outcome.BEST and worker.best_cost > incumbent.value:
        outcome = Outcome.ACCEPTED  # another worker is further
    if worker.overloaded:
        reason += "; the current routes are overloaded, at a price"
    row = (
        f"{heating.finished + 1} of {heating.rounds}",
        float(f"{state.temperature:.4g}"),
        "yes" if worker.overloaded else "no",
    )
    moved = worker.moved
    change = {} if state.verdict == PRUNED else {"change": state.change}
    return incumbent.step(
        number,
        f"Take out and reinsert {named(moved)}",
        outcome,
        reason,
        moved=moved,
        current=Plan(worker.current),
        current_value=worker.cost,
        state=(Table("Annealing", ("round", "temperature", "overloaded"), (row,)),),
        at=_LINES.get(state.verdict, "accept"),
        variables=variables(**change, threshold=state.allowed),
        kind="string removal",
    )


def _verdict(worker: Improver, unit: float) -> tuple[Outcome, str]:
    state = worker.state
    change = f"cost {signed(float(state.change))}"
    threshold = f"the threshold of {signed(float(state.allowed))}"
    if state.verdict == BEST:
        return Outcome.BEST, f"the routes cost {pretty(worker.best_cost)}"
    if state.verdict == PRUNED:
        return Outcome.PRUNED, f"before all were back, the cost was bound to exceed {threshold}"
    if state.verdict == REJECTED:
        return Outcome.REJECTED, f"{change} exceeds {threshold}"
    if state.change > _NO_CHANGE * unit:
        return Outcome.ACCEPTED, f"{change} is within {threshold}"
    return Outcome.ACCEPTED, change


def with_parts(step: Step, network: Network, rehearsal: Rehearsal, parts: Parts) -> Step:
    """The step, with the stages that its iteration went through."""
    used = variables(threshold=rehearsal.allowed, temperature=rehearsal.temperature)
    reason = f"the cost may rise by {pretty(rehearsal.allowed)}"
    parts.add(
        "draw", "Draw a threshold", reason, variables=used, **shown(network, rehearsal.before)
    )
    removed = step.moved
    move = f"Take out {named(sorted(removed))}"
    if set(without(rehearsal.before, set(removed))) != set(rehearsal.ruined):
        move += ", and let two routes exchange their ends"
    parts.add("ruin", move, removed=removed, **shown(network, rehearsal.ruined))
    served = {i for route in rehearsal.recreated for i in route}
    tell_insertions(network, rehearsal.recreated, [i for i in removed if i in served], parts)
    if turned := set(rehearsal.oriented) - set(rehearsal.recreated):
        move = f"Drive {counted(len(turned), 'route')} backwards"
        moved = tuple(sorted(i for route in turned for i in route))
        parts.add("orient", move, moved=moved, **shown(network, rehearsal.oriented))
    undone = step.outcome in (Outcome.REJECTED, Outcome.PRUNED)
    return replace(step, parts=parts.told(), tried=Plan(rehearsal.oriented) if undone else None)
