"""Compiling an inner kernel only as far as its callers need it.

A caller links the intermediate code of its callees into its own, optimises the whole, and makes
machine code of it. numba also does both for each callee by itself, with all that it calls in turn.
Nothing ever runs that code of an inner kernel, so both are left out. This uses private parts of
numba.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class LinkOnlyCompiler(Compiler):
    """numba's pipeline, with a library that makes no machine code."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), "inner kernel")


class _LinkOnlyLibrary(JITCodeLibrary):
    @property
    def codegen(self) -> "_NoEngine":
        return _NoEngine()

    def _optimize_final_module(self) -> None:
        """Left to the outermost kernel. Each function has had its own passes."""

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._verify_declare_only_symbols()
        self._finalized = True


class _NoEngine:
    def set_env(self, name: str, environment: object) -> None:
        """There is no machine code to hand Python objects to, and an inner kernel needs none."""
