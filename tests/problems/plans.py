"""Random plans for the tests of timing, checking and explaining."""

from travis.problems.perishable.checker import check
from travis.problems.perishable.editing import conform
from travis.problems.perishable.plan import Plan, Tour

MODELS = ("fixed", "fixed-shift", "svesp", "svdsp", "svmtp", "mvmtp")


def random_plan(rng, instance, model):
    chosen = sorted(
        rng.sample(instance.customers, rng.randint(1, 4)), key=lambda i: i + rng.uniform(0, 3)
    )
    cut, vehicles = rng.randint(0, len(chosen)), range(1, len(instance.capacities) + 1)
    tours = (
        Tour(rng.choice(vehicles), tuple(chosen[:cut])),
        Tour(rng.choice(vehicles), tuple(chosen[cut:])),
    )
    return conform(model, Plan(tours, tuple(sorted(chosen, key=lambda i: i + rng.uniform(0, 4)))))


def feasible_plan(rng, instance, model):
    """The largest of some random plans that is feasible."""
    plans = (random_plan(rng, instance, model) for _ in range(40))
    feasible = (plan for plan in plans if check(instance, model, plan).feasible)
    return max(feasible, key=lambda plan: len(plan.production), default=Plan())
