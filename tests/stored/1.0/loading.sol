Route #1: 4 1 3
Route #2: 2
Route #3: 5
Cost 1328.768108
Distance_rule exact
Distance_cost 1.5
Load_cost 0.2
Vehicle_cost 100
