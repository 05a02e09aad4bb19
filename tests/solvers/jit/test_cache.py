"""The kernel cache: it is used, it heals itself, and it never holds stale code."""

import errno
import os
import shutil
import subprocess
import sys
import time

import numba
import numpy as np
import pytest

from tests.support import ROOT
from travis.core import files
from travis.solvers.jit import store
from travis.solvers.jit.compiler import kernel
from travis.solvers.jit.sources import fingerprint

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="the compiler is off")


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TRAVIS_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache" / "kernels"


def twice(x):
    return 2 * x


def loads_from_cache():
    """Use the kernel as a new process would, and say whether it had to be compiled."""
    compiled = kernel(twice)
    assert compiled(21) == 42
    return bool(compiled.stats.cache_hits)


def flip_a_byte(file):
    content = bytearray(file.read_bytes())
    content[len(content) // 3] ^= 0xFF
    file.write_bytes(content)


def file_for_folder(file):
    shutil.rmtree(file.parent)
    file.parent.write_text("in the way")


DAMAGES = {
    "emptied": lambda file: file.write_bytes(b""),
    "cut": lambda file: file.write_bytes(file.read_bytes()[:-9]),
    "overwritten": lambda file: file.write_text("no kernel" * 50),
    "one byte": flip_a_byte,
    "not a kernel": lambda file: store.save(file, b"whole, but of no use"),
    "folder for file": lambda file: (file.unlink(), file.mkdir()),
    "file for folder": file_for_folder,
}


@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_kernel_is_compiled_and_kept_again(cache, damage):
    assert [loads_from_cache(), loads_from_cache()] == [False, True]
    (file,) = cache.rglob("*.nbc")
    DAMAGES[damage](file)
    assert [loads_from_cache(), loads_from_cache()] == [False, True]


def test_each_signature_has_its_own_code():
    for _ in range(2):
        compiled = kernel(twice)
        assert (compiled(2), compiled(0.25), compiled(np.ones(1))[0]) == (4, 0.5, 2)
    assert len(compiled.stats.cache_hits) == 3


def test_code_with_bounds_checks_is_kept_apart(monkeypatch):
    assert not loads_from_cache()
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "0" if numba.config.BOUNDSCHECK else "1")
    numba.config.reload_config()
    try:
        assert not loads_from_cache()
    finally:
        monkeypatch.undo()
        numba.config.reload_config()


def test_a_full_disk_makes_room_by_dropping_stale_kernels(cache, monkeypatch):
    stale = cache / f"travis.solvers.kit.team-{'0' * 16}"
    stale.mkdir(parents=True)
    flush = os.fsync

    def full(descriptor):
        if stale.exists():
            raise OSError(errno.ENOSPC, "No space left on device")
        flush(descriptor)

    monkeypatch.setattr(files.os, "fsync", full)
    assert [loads_from_cache(), loads_from_cache()] == [False, True]


def test_kernels_run_where_nothing_can_be_kept(cache):
    cache.parent.write_text("a file, not a folder")
    assert [loads_from_cache(), loads_from_cache()] == [False, False]
    assert cache.parent.is_file()


def test_only_old_kernels_of_changed_sources_are_pruned(cache):
    module = "travis.solvers.protocol"
    names = [f"{module}-{key}" for key in ("0" * 16, "1" * 16, fingerprint(module))]
    for name in names:
        (cache / name).mkdir(parents=True)
    for name in names[::2]:
        os.utime(cache / name, (0, time.time() - store.KEEP_SECONDS - 9))
    store.prune()
    assert {path.name for path in cache.iterdir()} == set(names[1:])


CALLEE = """
from travis.solvers.jit.compiler import inner_kernel

@inner_kernel
def factor():
    return {}
"""
CALLER = """
from travis.solvers.callee import factor
from travis.solvers.jit.compiler import kernel

@kernel
def scaled(x):
    return x * factor()
"""


def test_editing_a_callee_in_another_file_changes_the_key(tmp_path):
    package = shutil.copytree(
        ROOT / "travis", tmp_path / "travis", ignore=shutil.ignore_patterns("gui")
    )
    (package / "solvers" / "caller.py").write_text(CALLER)
    script = (
        "from travis.solvers.caller import scaled; print(scaled(1), len(scaled.stats.cache_hits))"
    )

    def run(factor):
        (package / "solvers" / "callee.py").write_text(CALLEE.format(factor))
        command = [sys.executable, "-B", "-c", script]
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, check=True
        ).stdout

    assert [run(2).split(), run(2).split(), run(3).split()] == [["2", "0"], ["2", "1"], ["3", "0"]]
