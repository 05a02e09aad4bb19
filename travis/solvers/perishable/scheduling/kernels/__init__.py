"""The compiled part of the search. A module calls only those on its own line or below.

    loop                          an iteration: construct or move
    ruin, rewiring, recreate      a move
    paths                         inserts several customers at once, without a filter
    acceptance                    the temperature, the prices and which solution is better
    places                        a customer's best places in the tours
    penalties, urgency            what steers the search towards the orders that are left out
    slots, shortlist              its places on the lines; the best pairs of both
    evaluation                    the full check, and a solution's cost
    changes                       what a replan pays for departing from the old plan
    network                       the earliest and latest times of all events
    summaries                     what a tour asks of its departure and of its orders
    edits                         tours, days and lines as linked lists
    state, workspace              the records of a worker
    solution, problem             the records of a solution and of the instance

A rule of timing is applied twice: in `summaries` and `network`, which decide what is feasible, and
in `places` and `slots`, which spare them most of the places that are not.
"""
