"""The compiled part of ruin and recreate. A module calls only those on its own line or below.

    loop                          an iteration: construct, move or fill
    filling                       the iterations that only insert
    ruin, rewiring, recreate      a move
    acceptance                    simulated annealing, and which solution is better
    insertion                     tries a customer's positions until one passes the full check
    positions, shortlist          a customer's best insertion positions
    filters                       whether one of them can keep the rules, in constant time
    evaluation                    the full check, and a solution's value
    timing, interleaving          the earliest departures, under the two kinds of production
    summaries                     the prefixes and suffixes of a tour
    edits                         tours as linked lists
    state, workspace              the records of a worker
    solution, problem             the records of a solution and of the instance

A rule of timing is applied twice: in `summaries`, `timing` and `interleaving`, which decide what
is feasible, and in `filters`, which spare them most of the positions that are not.

A call copies every array descriptor of its arguments, so hot kernels are inlined even if they are
long. `inline="source"` is slow to compile when it is nested. Measure both speed and
compilation (`benchmarks.release`) before changing how a kernel is inlined.
"""
