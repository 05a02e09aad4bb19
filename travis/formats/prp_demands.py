"""The path under which the manual offers tables of demands by period."""

from travis.formats.production_routing.demands import apply_demands, with_demands

__all__ = ["apply_demands", "with_demands"]
