"""What ruin and recreate says about itself."""

from travis.solvers.method import Method, shipped

RUIN_AND_RECREATE = Method(
    description=(
        "Takes a few related customers out of the plan, and inserts them and some unserved ones"
        " again, each at its cheapest place. A worse plan is accepted now and then, and ever less"
        " often as the search cools. With several lines, a place is also a slot on one of them."
    ),
    source=(
        "Schrimpf, Schneider, Stamm-Wilbrandt and Dueck (2000), with the strings and blinks of"
        " Christiaens and Vanden Berghe (2020). The checks of production and lifespans are ours"
    ),
    listing="""
    prepare | work out the travel times, and lay out the pinned tours and the given plan
            | for each round: from a new plan at first, later from the best so far
    begin   |     insert every customer who fits into the current plan
            |     repeat, while `temperature` falls
    ruin    |         copy the plan, take some strings of stops out, and maybe move a tour
    sort    |         pool those customers with a few unserved ones, in an `order` drawn by lot
            |         for each `customer` of the pool
    insert  |             take its cheapest place that keeps every rule, or leave it out
    decide  |         draw a `threshold` below 0; if `gain` exceeds it, go on from the copy
    fill    |         without lines and shifts, offer the unserved every place in a record plan
    """,
    example=shipped(
        "busy-day.txt",
        "mvmtp",
        "Step into an iteration. The ruin makes room in the vans and on the line, and the"
        " insertions may fill it with other customers.",
    ),
)
