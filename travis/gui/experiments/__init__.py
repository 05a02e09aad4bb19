"""The window in which experiments are planned, run and inspected."""

from travis.gui.experiments.window import ExperimentWindow

__all__ = ["ExperimentWindow"]
