"""Compiling kernels in a child process."""

import threading

import psutil
import pytest

from travis.solvers.catalogue import find
from travis.solvers.jit import warmup

SOLVER = find("deletion", "fixed")


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TRAVIS_CACHE", str(tmp_path))
    monkeypatch.delenv("NUMBA_DISABLE_JIT", raising=False)
    return tmp_path / "kernels"


def test_a_child_compiles_and_a_damaged_or_lost_kernel_is_noticed(cache):
    shares = []
    assert not warmup.is_warm(SOLVER, "fixed")
    assert warmup.warm(SOLVER, "fixed", progress=shares.append)
    assert shares[0] == 0 < shares[-1] <= 1
    for file in cache.rglob("*.nbc"):
        file.write_bytes(file.read_bytes()[:100])
    assert not warmup.is_warm(SOLVER, "fixed")
    assert warmup.warm(SOLVER, "fixed")
    for file in cache.rglob("*.nbc"):
        file.unlink()
    assert not warmup.is_warm(SOLVER, "fixed")


def test_stop_ends_the_child():
    stop, before = threading.Event(), psutil.Process().children()
    assert not warmup.warm(SOLVER, "fixed", stop, lambda _: stop.set())
    assert psutil.Process().children() == before
