"""Capacitated routing from one depot, shared by the loading-cost and production-routing solvers.

Everything works on a `network.Network` and on routes, which are tuples of customer numbers without
the depot. Only the customers that are named take part, so one distance matrix serves every subset
and every period.

    network = Network.of(distance, quantity, capacity, vehicles=5)
    routes = split(network, sweep_tour(points, customers))

| module    | offers                                                                  |
|-----------|-------------------------------------------------------------------------|
| `network` | `Network`, `route_cost`, `cost`, `fits`, `flatten`, `unflatten`         |
| `tours`   | giant tours: `sweep_tour`, `nearest_tour`                               |
| `split`   | giant tours cut into routes: `split` (optimal), `fill` (as they come)   |
| `savings` | `savings`, and `Merger` for one merge at a time                         |
| `moves`   | `Kind`, `best_move`, `apply_move`                                       |
| `wording` | those moves in words                                                    |
| `strings` | `improver.Improver`: ruin and recreate, run in slices                   |
"""
