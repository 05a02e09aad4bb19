"""Planning the rest of a day that has begun. `docs/solvers/replanning.md` describes the method."""
