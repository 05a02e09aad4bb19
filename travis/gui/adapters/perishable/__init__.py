"""The perishable problem in the window."""

from travis.gui.adapters.perishable.adapter import PerishableAdapter

ADAPTER = PerishableAdapter()
