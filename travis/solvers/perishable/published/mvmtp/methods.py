"""What the published methods for a fleet say about themselves."""

from travis.solvers.method import Method, shipped
from travis.solvers.perishable.sources import thesis


def _iterated_local_search(order: str, lesson: str) -> Method:
    return Method(
        description=(
            "Shakes a few successive customers out of every vehicle's route, and inserts whoever"
            " fits. A position counts only if the line can make all orders in time, which"
            " Carlier's algorithm decides. It always goes on from the result."
        ),
        source=thesis("Algorithms 5.2 to 5.4 and section 5.3"),
        listing=f"""
        start  | fill the empty routes
               | repeat
        shake  |     take `count` successive customers out of each route, from `position` on
               |     fill the routes
               |     move the position on by the count, and add 1 to the count
               |     after a new best, or beyond a threshold, the count is 1 again
        accept |     go on from this `value` even if it is worse, and remember the `best`

        fill   | to fill: for each unserved customer, {order}
        split  |     split a nearly full or nearly stale tour by a return to the plant
               |     for each position in each route
               |         let every tour leave as late as its windows allow
               |         that gives each order a window on the line
               |         look for a production order within those windows (Carlier)
        insert |     insert `customer` at the most valuable position that has one
        skip   |     if there is none, the customer stays unserved
               | and go round again while that inserts somebody
        """,
        example=shipped("fleet.txt", "mvmtp", lesson),
    )


ILS_DF = _iterated_local_search(
    "least window width / demand² first",
    "Step into an iteration. Large orders with narrow windows take the room that the shake made.",
)
ILS_TW = _iterated_local_search(
    "earliest deadline first",
    "Step into an iteration. The routes fill from the morning on, whatever the orders are worth.",
)
ILS_RND = _iterated_local_search(
    "in a random order",
    "Step into an iteration. The random order keeps the insertions from just undoing the shake.",
)

RFPS = Method(
    description=(
        "A tabu search that moves one customer at a time, and plans production afterwards. It may"
        " break rules, at a price that rises for as long as it does."
    ),
    source="Wendt (2009), as outlined in " + thesis("section 5.4"),
    listing="""
    start   | begin with empty routes
            | repeat
            |     for each way to insert, remove or move one customer that is not tabu
    weigh   |         its `score` is the value after it, less the price of what it breaks
    wait    |     if every move is tabu, wait for an iteration
    move    |     make the move of highest `score`, even if it loses
            |     for `tenure` iterations, the `customer` may not go back
    produce |     sequence the line for these routes (Carlier), with the least `delay`
    price   |     raise the price of each broken rule, and lower the others
    broken  |     if a rule is broken, go on all the same
    keep    |     otherwise keep the plan if its `value` beats the `best`
    """,
    example=shipped(
        "fleet.txt",
        "mvmtp",
        "Watch the table Penalties: the search accepts lateness to serve more, its price rises,"
        " and that drives it back to a feasible plan.",
    ),
)
