"""Slack induction by string removals (Christiaens and Vanden Berghe, 2020).

It is ruin and recreate under simulated annealing. Added to their method: insertion prices that
know the load, a forced new route now and then, exchanges of route ends, and a capacity that may be
exceeded at a price which adapts.

| module      | holds                                                    |
|-------------|----------------------------------------------------------|
| `improver`  | `Improver`: the search as Python sees it                 |
| `anneal`    | the loop, its acceptance rule and the price of overloads |
| `ruin`      | adjacent string removal                                  |
| `recreate`  | greedy insertion with blinks                             |
| `table`     | the current routes, with running sums and an undo        |
| `workspace` | the parameters, the state and the scratch space          |
"""
