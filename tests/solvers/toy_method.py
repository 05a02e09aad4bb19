"""The toy solver as a method that explains itself: with pseudocode, kinds, parts and tries."""

from dataclasses import replace

from tests.solvers import toy
from travis.solvers import catalogue
from travis.solvers.method import Method
from travis.solvers.protocol import Outcome, Place
from travis.solvers.search import Search

NAME = "explained"
METHOD = Method(
    "Flips one <b>customer</b> at a time.",
    "Nobody & Co.",
    """
    start  | serve nobody
           | repeat
    draw   |     draw a `customer`
    flip   |     serve it, or drop it
    decide |     keep the plan if load < capacity
    """,
)


def solve(task, options, control):
    for step in toy.solve(task, options, control):
        if not step.customers:
            yield replace(step, at="start")
            continue
        (customer,) = step.customers
        rejected = step.outcome is Outcome.REJECTED
        flipped = toy.plan_of(set(step.current.served) ^ {customer})
        bare = replace(step, best=None, best_value=None, bound=None, state=(), nodes=())
        parts = (
            replace(
                bare,
                move=f"Draw customer {customer}",
                at="draw",
                inserted=(),
                removed=(),
                current=None,
                outcome=Outcome.ACCEPTED,
                variables=(("customer", customer),),
            ),
            replace(
                bare,
                move=f"Flip customer {customer}",
                at="flip",
                current=flipped if rejected else step.current,
                outcome=Outcome.ACCEPTED,
                places=(Place(customer, 0, customer % 12 + 1, 7.5),),
            ),
        )
        yield replace(
            step,
            at="decide",
            kind="insertion" if step.inserted else "removal",
            parts=parts if control.detailed else (),
            tried=flipped if rejected else None,
            tabu=((customer, 3),),
        )


def install(monkeypatch, about=METHOD):
    monkeypatch.setattr(catalogue, "_ENTRIES", list(catalogue.entries()))
    models = ("svmtp", "mvmtp")
    entry = catalogue.Entry(NAME, models, "Flips", solve, False, True, True, toy.Options)
    catalogue.register(replace(entry, about=about))


def request(**limits):
    return toy.request(NAME, **limits)


def truth(**limits):
    """Every step of a run, with its parts."""
    search = Search(request(**limits))
    return list(iter(lambda: search.advance(detailed=True), None))
