import pytest

from travis.solvers import catalogue


@pytest.fixture(autouse=True)
def own_catalogue(monkeypatch):
    """A solver that one test registers is gone in the next."""
    monkeypatch.setattr(catalogue, "_ENTRIES", list(catalogue._ENTRIES))
