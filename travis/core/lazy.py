"""Catalogues name their entries as text, so that listing them imports nothing heavy."""

import importlib
from typing import Any


def load(reference: str) -> Any:
    """Import `package.module:name` and return the name."""
    module, _, name = reference.partition(":")
    return getattr(importlib.import_module(module), name)
