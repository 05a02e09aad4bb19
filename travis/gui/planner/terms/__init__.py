"""The window's parts for a planner's terms: the aim, margins, loads, holding back, new orders."""
