"""What the mixed-integer programmes share. No other package imports PuLP or HiGHS.

| module        | holds                                                  |
|---------------|--------------------------------------------------------|
| `lp`          | what writing and solving a model takes; begin here     |
| `formulation` | a model as a whole solver, and its export              |
| `model`       | variables, constraints and values, in PuLP             |
| `model_file`  | LP and MPS files                                       |
| `highs`       | one search of HiGHS                                    |
| `worker`      | the thread that runs a formulation step by step        |
| `standing`    | the best checked plan and the bound, as steps          |
| `methods`     | their description and pseudocode                       |
| `proof`       | what a bound from HiGHS proves                         |
"""
