"""Production routing in the window."""

from travis.gui.adapters.production_routing.adapter import ProductionRoutingAdapter

ADAPTER = ProductionRoutingAdapter()
