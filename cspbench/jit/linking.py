"""Pipelines for numba that make machine code once for each entry point, with all that it calls.

numba's own optimises and assembles every function with its callees, at each level of calls. And it
keeps their signatures, though a tuple of arrays is a hundred arguments of which few are read.
"""

from typing import Any

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_OURS = "_ZN8cspbench"  # how the symbols of this package start
_MOST_INLINED_BLOCKS = 20  # past these, a call costs little and inlining takes long


class _Part(JITCodeLibrary):
    """Offers its functions for linking, and leaves none to optimise or assemble."""

    def add_ir_module(self, ir_module: Any) -> None:
        for function in ir_module.functions:
            is_long = len(function.blocks) > _MOST_INLINED_BLOCKS
            if is_long and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(ir_module)

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for function in self._shared_module.functions:
            if not function.is_declaration and function.linkage == Linkage.external:
                function.linkage = Linkage.linkonce_odr
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = Linkage.available_externally


class _Whole(JITCodeLibrary):
    """Keeps its callees to itself, so that the optimiser may drop their unused arguments."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr and function.name.startswith(_OURS):
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class PartPipeline(Compiler):
    """For a function that only compiled code calls."""

    def __init__(self, typing: Any, target: Any, library: None, *rest: Any) -> None:
        super().__init__(typing, target, _Part(target.codegen(), "part"), *rest)


class EntryPipeline(Compiler):
    def __init__(self, typing: Any, target: Any, library: None, *rest: Any) -> None:
        whole = _Whole(target.codegen(), "entry")
        whole.enable_object_caching()
        super().__init__(typing, target, whole, *rest)
