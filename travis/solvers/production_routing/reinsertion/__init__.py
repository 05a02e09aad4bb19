"""Our search for given setup periods: remove visits, reinsert each customer with its best schedule,
reset quantities.

| module      | job                                                                     |
|-------------|-------------------------------------------------------------------------|
| `state`     | the plan as linked routes and a flow network, with undo                 |
| `schedule`  | one customer's cheapest visits and quantities, by dynamic programming   |
| `flow`      | the cheapest quantities and production for the routes, by min-cost flow |
| `prices`    | the flow's dual prices, kept from one iteration to the next             |
| `moves`     | taking visits out, and putting a customer back                          |
| `anneal`    | the loop that accepts and rejects                                       |
| `walker`    | all of that as one Python object                                        |
| `screening` | a quick estimate of what a choice of setup periods will cost            |
"""
