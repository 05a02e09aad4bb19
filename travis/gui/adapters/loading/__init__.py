"""Routing with a loading cost in the window."""

from travis.gui.adapters.loading.adapter import LoadingAdapter

ADAPTER = LoadingAdapter()
