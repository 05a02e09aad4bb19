"""What the published methods for a fixed order say about themselves."""

from travis.solvers.method import Method, shipped
from travis.solvers.perishable.sources import thesis

BRANCH_AND_BOUND = Method(
    description=(
        "Grows selections one customer at a time, depth first. It cuts a branch as soon as it"
        " breaks a rule, or cannot beat the best plan. What is left at the end is optimal."
    ),
    source="Armstrong, Gao and Lei (2008), as corrected in " + thesis("sections 3.1 to 3.3"),
    listing="""
    start   | take a heuristic's plan as the `best`, and begin with an empty path
            | for each `customer` that comes after the path's last
            |     append it to the path
    long    |     cut if its `making time` exceeds what the departure `can wait`
    late    |     cut if the vehicle cannot reach it before its window `closes`
    spoilt  |     cut if its order would outlast the `lifespan`
    keep    |     if the path's `value` beats the `best`, it is the new best
            |     `bound` = `value` + the most that later customers can add
    bound   |     cut if `bound` ≤ `best`
    descend |     otherwise extend this path first, as its `bound` promises more
            |     take the customer off the path again
    """,
    example=shipped(
        "fixed-order.txt",
        "fixed",
        "Follow the tree: a better plan raises the bar, and the bound then cuts more branches.",
    ),
)

DELETION = Method(
    description=(
        "Selects everybody, and deletes one or two customers at a time until the rest can be"
        " served. It never takes a deletion back."
    ),
    source="Armstrong, Gao and Lei (2008), as described in " + thesis("section 2.3"),
    listing="""
    start  | select every customer
           | while an order would be late or expire
           |     for each customer, and each pair of customers
    try    |         add up the demand `supplied` on time and fresh without them
    delete |     delete those without whom most is `supplied`; of equals, least `tardiness`
    done   | all that is left is supplied, and its `value` is the result
    """,
    example=shipped(
        "fixed-order.txt",
        "fixed",
        "Deleting orders lets the vehicle leave earlier, so the demand supplied grows as the"
        " selection shrinks.",
    ),
)

TABU = Method(
    description=(
        "Forces an unselected customer into the selection, and removes the smallest order that"
        " stands in its way. Whoever has to leave is tabu for a while, so that the search does not"
        " walk straight back."
    ),
    source=thesis("Algorithm 3.2 and section 3.4"),
    listing="""
    start    | build a feasible selection, by default from the largest demand down
             | repeat
    restart  |     after a long time without progress, start again at random
    choose   |     add an unselected `customer`: one not tabu, or that gives a new best
    add      |     if the selection is feasible, keep it
    blockers |     otherwise find each customer whose removal alone would repair it
    exchange |         remove the smallest, the `leaver`: tabu for `tenure` iterations
    refuse   |         if there is none, remove `customer`: tabu for `tenure` iterations
             |     shorten the tenure by 1 after a gain, and lengthen it by 1 otherwise
             |     keep the selection if its `value` beats the `best`
    """,
    example=shipped(
        "fixed-order.txt",
        "fixed",
        "The search accepts exchanges that lose value, and the tabu list keeps it from undoing"
        " them. That leads to a better plan than the greedy start.",
    ),
)
