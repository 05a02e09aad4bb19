"""Ruin and recreate for production routing, with the best quantities for every set of routes.

An iteration removes some visits, gives each of those customers its best delivery schedule, and
lets a minimum-cost flow set all quantities and production. Read the modules in this order:

| module              | job                                                               |
|---------------------|-------------------------------------------------------------------|
| `linked_solution`   | routes as linked lists, quantities as a flow, and undo            |
| `delivery_schedule` | one customer's best visits and quantities, by dynamic programming |
| `removal`           | ruin: which visits go                                             |
| `positions`         | where in a period's routes a customer could be visited            |
| `insertion`         | recreate: a customer goes back with its best schedule             |
| `residual_network`  | the ways in which the flow can change, and what they cost         |
| `min_cost_flow`     | the best quantities for given routes and setups                   |
| `shadow_prices`     | the flow's dual prices, kept from one iteration to the next       |
| `moves`             | the two moves: reschedule some customers, or change a setup       |
| `annealing`         | the loop that accepts and rejects                                 |
| `annealer`          | all of that as one Python object                                  |
| `wording`           | what its steps say                                                |
| `rehearsal`         | the parts of a step, from going through it on a copy              |
| `relaxation`        | a Lagrangian estimate of what a choice of setup periods will cost |
| `screening`         | a local search on that estimate                                   |

Throughout, i and j are customers, t is a period, and u and v are nodes of the flow network.
"""
