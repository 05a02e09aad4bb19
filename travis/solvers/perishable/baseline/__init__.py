"""What the heuristics of Viergutz and Knust share: their view of an instance, and the bookkeeping of a run."""
