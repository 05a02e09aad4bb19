"""Routing with a loading cost (Tang, Zhang and Pan): a loaded vehicle costs more to drive."""
