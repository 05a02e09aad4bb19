import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from tests.support import needs_shared

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile(
    "travis",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("quick", settings.get_profile("travis"), max_examples=10)
settings.load_profile("travis")
# Hypothesis also draws constants from whatever modules are loaded. Its examples would then depend
# on which tests ran before.
if hasattr(providers, "_local_constants"):
    providers._get_local_constants = lambda: providers._local_constants

TESTS = Path(__file__).parent
SLOW = (
    "cli",
    "experiments",
    "gui",
    "problems/test_carry_over.py",
    "programs",
    "solvers",
    "test_libraries.py",
    "test_stored_files.py",
)
"""These compile kernels, start processes or drive the window at length."""
QUICK_AMONG_THEM = (
    "experiments/test_significance.py",
    "gui/adapters/test_production_routing_window.py",
    "gui/debugger/control",
    "gui/dialogs/test_import_dialog.py",
    "solvers/driving",
    "solvers/kit",
    "solvers/test_method.py",
    "solvers/test_uncompiled.py",
)


def pytest_itemcollected(item):
    path = item.path.relative_to(TESTS).as_posix()
    reads_public_data = needs_shared.mark in item.own_markers
    if reads_public_data or (path.startswith(SLOW) and not path.startswith(QUICK_AMONG_THEM)):
        item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test reads or writes the user's settings and recovery files."""
    monkeypatch.setenv("TRAVIS_HOME", str(tmp_path_factory.mktemp("home")))
