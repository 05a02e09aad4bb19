"""What the solvers for production routing say about themselves."""

from travis.solvers.method import OURS, Method, shipped
from travis.solvers.mip.methods import programme

SETUP_SEARCH = Method(
    description=(
        "The periods with production matter most, so it first estimates many choices of them, and"
        " races the best. Each contender is a simulated annealing: it takes out some visits, gives"
        " those customers their best schedules, and lets a minimum-cost flow set the quantities."
    ),
    source=f"{OURS}. Removing strings of visits follows Christiaens and Vanden Berghe (2020)",
    listing="""
    start    | insert every customer, with production allowed in every period
    estimate | for many choices of `setups`, work out an `estimate` of the cost
    build    | the best choices race: each gets a plan for its `setups`
             | repeat for each in turn; after each round, the better half goes on
    draw     |     draw a `threshold` for the rise in cost; a high `temperature` allows more
    setup    |     now and then: add, drop or move a setup
    ruin     |     otherwise: take some visits out, around a random one
    reinsert |         give each such `customer` its cheapest visits and quantities
    prune    |     if the cost is bound to rise by more than `threshold`, undo the move
    flow     |     set all quantities and production by a minimum-cost flow
    accept   |     if the `change` in cost is at most `threshold`, go on from here
    reject   |     otherwise undo the move
    """,
    example=shipped(
        "periods.prp",
        "pidrp",
        "After the estimates, step into an iteration. A customer that loses a visit may come back"
        " in another period.",
    ),
)

_TRANSFERS = """
forward  |         forward: postpone a `quantity` that a `customer` would only hold
backward |         backward: bring a `quantity` to a `customer` one period earlier
""".strip("\n")

SCATTER = Method(
    description=(
        "Fixes production and deliveries first, and routes them in many ways. It then keeps a"
        " reference set of cheap and of unusual plans, combines them in pairs, and moves"
        " deliveries between periods wherever that saves."
    ),
    source=(
        "Algorithm 1 and section 3 of Moin and Yuliana, “Three-phase methodology incorporating"
        " scatter search for integrated production, inventory, and distribution routing problem”,"
        " Mathematical Problems in Engineering, 2015"
    ),
    listing=f"""
start    | phase 1: choose setups and deliveries by a model that has no routes
         | phase 2: for each trial plan
route    |     route each period by one `method`: savings, sweep or giant tour
trial    |     improve the routes, and add the plan and its `cost` to the trials
members  | phase 3: the cheapest and the most different plans are the reference set
parents  | for each pair of its members, the cheaper `first` and the `second`
common   |     keep the legs that both drive, with the deliveries of the first
complete |     insert the other customers, farthest first, and improve the routes
         |     try random transfers, keep those that save, and improve the routes
{_TRANSFERS}
child    |     note the child's `cost`
renew    | the best new children replace the worse half; repeat while there are any

descend  | to improve a `period`: move or swap customers, or exchange two legs
""",
    example=shipped(
        "periods.prp",
        "pidrp",
        "The trial plans differ only in their routes. The large gains come with the children,"
        " when deliveries change their period.",
    ),
)

VNS = Method(
    description=(
        "Fixes production and deliveries first, and routes them. It then shakes the plan by"
        " moving deliveries between periods, and improves the routes. It keeps only what saves,"
        " and shakes harder after each failure."
    ),
    source=(
        "Section 4 of Kyee and Moin, “MatHeuristic approach for production-inventory-distribution"
        " routing problem”, Chiang Mai Journal of Science 45(2), 2018"
    ),
    listing=f"""
start    | phase 1: choose setups and deliveries by a model that has no routes
route    | phase 2: in each period, cut a giant tour into routes at least cost
         | phase 3: begin with k = 1, and repeat
shake    |     shake the current plan by `k` random moves, of these kinds
{_TRANSFERS}
swap     |         swap: a `customer` waits, another comes early; both become tabu
transfer |         transfer: a `customer` comes two or more periods early, and is tabu
descend  |     in each changed `period`, improve the routes by local search
move     |     if the `change` in cost is a saving, go on from here, with k = 1
stay     |     otherwise go back, and add 1 to `k`; after the largest k comes 1
""",
    example=shipped(
        "periods.prp",
        "pidrp",
        "Watch k: it grows with each shake that fails, and is 1 again after a gain.",
    ),
)

MIP = programme(
    "Binary variables choose the setups and the legs of each period, and the deliveries flow along"
    " those legs.",
    OURS,
)
