"""Compiling kernels in a child process."""

import os
import threading
import time

import psutil
import pytest

from travis.solvers import warmup
from travis.solvers.catalogue import find

SOLVER = find("deletion", "fixed")


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TRAVIS_CACHE", str(tmp_path))
    monkeypatch.delenv("NUMBA_DISABLE_JIT", raising=False)
    return tmp_path / "kernels"


def test_a_child_compiles_and_a_lost_kernel_is_noticed(cache):
    shares = []
    assert not warmup.is_warm(SOLVER, "fixed")
    assert warmup.warm(SOLVER, "fixed", progress=shares.append)
    assert shares[0] == 0 < shares[-1] <= 1
    next(cache.rglob("*.nbi")).unlink()
    assert not warmup.is_warm(SOLVER, "fixed")


def test_stop_ends_the_child():
    stop, before = threading.Event(), psutil.Process().children()
    assert not warmup.warm(SOLVER, "fixed", stop, lambda _: stop.set())
    assert psutil.Process().children() == before


def test_only_old_kernels_of_changed_sources_are_pruned(cache):
    names = [f"travis.solvers.rng-{key}" for key in ("0" * 16, "1" * 16, warmup.fingerprint("travis.solvers.rng"))]
    for name in names:
        (cache / name).mkdir(parents=True)
    for name in names[::2]:
        os.utime(cache / name, (0, time.time() - warmup.KEEP_SECONDS - 9))
    warmup.prune()
    assert {path.name for path in cache.iterdir()} == set(names[1:])
