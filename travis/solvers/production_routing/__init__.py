"""Solvers for production routing.

| module         | job                                                                   |
|----------------|-----------------------------------------------------------------------|
| `problem_data` | the instance as arrays                                                |
| `presolve`     | the instances that need no search, or are too large for one           |
| `solution`     | quantities and routes, from which production and the cost follow      |
| `construction` | cheapest insertion, packing, and the plan that delivers just in time  |
| `lot_sizing`   | the linear model of production, deliveries and stock                  |
| `mip`          | that model with routes                                                |
| `setup_search` | our own method, which `auto` runs, on the kernels of `reinsertion/`   |
| `published/`   | Moin and Yuliana's scatter search, and Kyee and Moin's matheuristic   |

Inside them periods count from 0, and quantities are scaled to whole numbers.
"""
