"""What the solvers for the loading cost say about themselves."""

from travis.solvers.method import OURS, Method, shipped
from travis.solvers.mip.methods import programme

_PAPER = (
    "Tang, Zhang and Pan, “A scatter search algorithm for solving vehicle routing problem with"
    " loading cost”"
)

STRING_REMOVAL = Method(
    description=(
        "Takes strings of customers out of a few routes that pass near one another, and puts each"
        " back where it costs least. Simulated annealing accepts a dearer result, less and less"
        " often as the search cools."
    ),
    source=f"{OURS}, after the string removals of Christiaens and Vanden Berghe (2020)",
    listing="""
    start  | cut a nearest-neighbour tour into routes
           | repeat
    draw   |     draw a `threshold` for the rise in cost; a high `temperature` allows more
    ruin   |     take a string out of each of a few routes near a random customer
           |     for each of them: at random, or by demand, or by distance from the depot
    insert |         insert `customer` where it adds least `cost`; overloads have a price
    prune  |         if the cost is bound to rise by more than `threshold`, undo it all
    orient |     drive a changed route backwards if that is cheaper
    accept |     if the `change` in cost is at most `threshold`, go on from here
    reject |     otherwise undo it all
    """,
    example=shipped(
        "many-loads.vrp",
        "vrplc",
        "Step into an iteration. Taking out neighbours from several routes lets them trade places.",
    ),
)

SCATTER = Method(
    description=(
        "Keeps a reference set of cheap and of unusual solutions. Subsets of it vote on the legs"
        " of a child, which is then repaired, and replaces the worst member if it is cheaper."
    ),
    source=f"Section 3 of {_PAPER}",
    listing="""
    start   | begin with any plan, and make trial solutions
    sweep   |     sweep round the depot from a random `customer`
    split   |     cut that tour into routes at least cost
    trial   |     reorder each route, and add the solution and its `cost` to the trials
    members | the cheapest and the most different trials are the reference set
    subset  | for each subset of it that is new, the `parents`
    vote    |     the child takes the legs that most of its `parents` drive
    shed    |     each overloaded route sheds its dearest customers
    insert  |     insert each such `customer` where it fits at least `cost`
    open    |     those who fit nowhere get new routes
    reorder |     reorder each route, near and heavy customers first
    join    |     if the child is new and its `cost` beats the `worst`, it takes that place
    drop    |     otherwise drop it
            | repeat with the new reference set, until it stays the same
    """,
    example=shipped(
        "loads.vrp",
        "vrplc",
        "After the 20 sweeps, step into a combination. The vote may overload a vehicle, and the"
        " repair then finds routes that no sweep can.",
    ),
)

SAVINGS = Method(
    description=(
        "Begins with a vehicle for each customer, and keeps joining the two routes that save most."
        " It never takes a join back."
    ),
    source=f"Clarke and Wright's method, a rival in section 4.2 of {_PAPER}",
    listing="""
    start | send a vehicle to each customer
          | repeat
          |     for each two routes that fit one vehicle, in any order and direction
          |         the saving is their cost, less that of the joined route
    join  |     join the two of highest `saving`, which leaves so many `routes`
    done  | until no join saves anything
    """,
    example=shipped(
        "few-loads.vrp",
        "vrplc",
        "The savings shrink from join to join. Each is the best at its time, yet the result is not"
        " the optimum.",
    ),
)

ANTS = Method(
    description=(
        "Each ant walks through all customers, preferring short legs with a strong trail, and its"
        " tour is cut into routes. Good tours lay trail and all trails fade, but none below a"
        " minimum, so the ants keep exploring."
    ),
    source=(
        f"The MAX-MIN ant system of Stützle and Hoos (2000), a rival in section 4.2 of {_PAPER}"
    ),
    listing="""
    start  | begin with any plan, and the strongest trail on every leg
           | repeat in rounds; for each `ant` of the `round`
    begin  |     set out from a random `customer`
    choose |     draw the next `customer`, with a `chance` by trail and nearness
    walk   |     and so on, until all are visited
    split  |     cut the tour into routes, and note their `cost`
    lay    | after a round, all trails fade, and those of its best tour grow
           |     every fifth round, those of the best tour of all grow instead
    """,
    example=shipped(
        "loads.vrp",
        "vrplc",
        "Watch the mean trail in the table Tours: over the rounds, the ants come to follow the"
        " best tour.",
    ),
)

MIP = programme(
    "Binary variables choose the legs, and the load flows along them from the depot.",
    f"Section 2 of {_PAPER}, with the vehicles' index summed out",
    shipped(
        "few-loads.vrp",
        "vrplc",
        "It begins with the savings' routes. Watch the bound rise until it meets the best plan.",
    ),
)
