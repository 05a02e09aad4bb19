"""The two decorators and the typed records, with each private switch of numba that they use."""

import numba
import numpy as np
import pytest

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Struct

needs_compiler = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="the compiler is off")


class Stop(Struct):
    load: float
    next: int
    pinned: bool


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TRAVIS_CACHE", str(tmp_path))


@pytest.mark.parametrize("inline", ["optional", "always", "source"])
def test_an_inner_kernel_gives_python_what_it_gives_a_kernel(inline):
    @inner_kernel(inline=inline)
    def load_after(stops, i):
        return stops[stops[i].next].load

    @kernel(allocates=False)
    def outer(stops):
        return load_after(stops, 0)

    stops = Stop.array(3)
    stops[0].next = 2
    stops["load"] = [1, 2, 3.5]
    assert outer(stops) == load_after(stops, 0) == 3.5


@needs_compiler
def test_an_inner_kernel_has_no_wrapper_for_python():
    @inner_kernel
    def inner(x):
        return x + 1

    assert kernel(lambda x: inner(x))(1) == 2
    (compiled,) = inner.overloads.values()
    assert "cpython" not in compiled.library.get_llvm_str()


@needs_compiler
def test_an_inner_kernel_gets_no_machine_code_of_its_own():
    @inner_kernel
    def inner(x):
        return x + 1

    outer = kernel(lambda x: inner(x))
    assert outer(1) == 2
    addresses = [
        compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)
        for compiled in (*inner.overloads.values(), *outer.overloads.values())
    ]
    assert [bool(address) for address in addresses] == [False, True]


@needs_compiler
def test_a_kernel_that_promised_not_to_allocate_cannot():
    def allocating(count):
        return np.zeros(count).sum()

    with pytest.raises(numba.TypingError):
        kernel(allocates=False)(allocating)(3)
    assert kernel(allocating)(3) == 0


def test_a_kernel_changes_a_single_record_in_place():
    @kernel(allocates=False)
    def pin(stop):
        stop.pinned = True
        stop.load += 1

    stop = Stop.one(load=2.5)
    pin(stop)
    assert (stop.load, stop.next, stop.pinned) == (3.5, 0, True)


def test_a_field_that_numpy_would_hide_is_refused():
    with pytest.raises(TypeError, match="size"):

        class Tally(Struct):
            size: int
