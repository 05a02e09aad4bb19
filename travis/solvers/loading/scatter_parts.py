"""How the scatter search made a solution, as the parts of its step.

Its stages draw no random number, so they are simply gone through again.
"""

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import listed, named, variables
from travis.solvers.loading.narration import shown, tell_insertions, without
from travis.solvers.loading.reference_set import Member, voted
from travis.solvers.loading.repair import repair
from travis.solvers.routing.network import Network, cost, unflatten
from travis.solvers.routing.split import split


def tell_trial(network: Network, tour: list[int], parts: Parts) -> None:
    move = f"Sweep round the depot from customer {tour[0]}"
    used = variables(customer=tour[0])
    reason = "one tour visits everybody"
    parts.add("sweep", move, reason, variables=used, **shown(network, (tuple(tour),)))
    routes = split(network, tour)
    move = f"Cut the tour into {counted(len(routes), 'route')}"
    reason = f"no other cuts cost less than {pretty(cost(network, routes))}"
    parts.add("split", move, reason, **shown(network, routes))


def tell_child(network: Network, parents: list[Member], child: Member, parts: Parts) -> None:
    flat = voted(network, parents)
    raw = unflatten(flat)
    flat, moved = repair(network, flat)
    repaired = unflatten(flat)
    numbers = [parent.number for parent in parents]
    subset = variables(parents=listed(numbers))
    reason = f"the cheapest, solution {numbers[0]}, costs {pretty(parents[0].cost)}"
    move = f"Take {named(numbers, 'solution')}"
    parts.add("subset", move, reason, variables=subset, **shown(network, parents[0].plan.routes))
    parts.add(
        "vote",
        "Take the legs that most of them drive",
        "that overloads a vehicle" if moved else "every vehicle has room",
        variables=subset,
        **shown(network, raw),
    )
    if moved:
        shed = shown(network, without(raw, moved))
        parts.add("shed", f"Take out {named(moved)}", "the rest fits", removed=moved, **shed)
        unplaced = [i for route in repaired if set(route) <= set(moved) for i in route]
        placed = [i for i in moved if i not in unplaced]
        tell_insertions(network, without(repaired, unplaced), placed, parts)
        if unplaced:
            move = f"Send another vehicle for {named(unplaced)}"
            reason = "no route has room"
            parts.add("open", move, reason, inserted=tuple(unplaced), **shown(network, repaired))
    if changed := set(child.plan.routes) - set(repaired):
        parts.add(
            "reorder",
            f"Reorder {counted(len(changed), 'route')}",
            f"that saves {pretty(cost(network, repaired) - child.cost)}",
            moved=tuple(sorted(i for route in changed for i in route)),
            **shown(network, child.plan.routes),
        )
