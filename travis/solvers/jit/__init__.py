"""All that touches numba: the two decorators, typed records, the cache and its warm-up.

This file imports nothing, so that the window can ask `warmup` about the cache without loading
numba.
"""
