"""The methods of Moin and Yuliana (2015), and of Kyee and Moin (2018).

| module             | job                                                           |
|--------------------|---------------------------------------------------------------|
| `allocation_model` | setups and quantities without routes, as a linear model       |
| `allocation`       | phase 1 of both: solve that model until routes can be found   |
| `local_search`     | improving the routes within a period                          |
| `transfers`        | moving deliveries between periods                             |
| `combination`      | a child of two solutions                                      |
| `scatter`          | Moin and Yuliana's scatter search                             |
| `vns`              | Kyee and Moin's variable neighbourhood search                 |
| `narration`        | transfers, in words                                           |
| `steps`            | the steps that both report, and how they are interrupted      |
"""
