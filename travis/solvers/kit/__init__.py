"""What methods share: the incumbent, a stoppable set-up, annealing, neighbours and wording."""
