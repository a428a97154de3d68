"""The one file that touches numba's private parts. A new release of numba may break only this.

Its pipelines make machine code once for each entry point, with all that it calls. numba's own
optimises and assembles every function with its callees, at each level of calls. And it keeps their
signatures, though a tuple of arrays is a hundred arguments of which few are read.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

from llvmlite.binding import Linkage
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.runtime.nrt import rtsys
from numba.cpython.unsafe import numbers
from numba.misc.appdirs import user_cache_dir

_OURS = "_ZN8cspbench"  # how the symbols of this package start
_MOST_INLINED_BLOCKS = 20  # past these, a call costs little and inlining takes long

trailing_zeros = cast(Callable[[int], int], numbers.trailing_zeros)
"""In compiled code, the place of an integer's lowest set bit."""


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


class _PartPipeline(Compiler):
    """For a function that only compiled code calls."""

    def __init__(self, typing: Any, target: Any, library: None, *rest: Any) -> None:
        super().__init__(typing, target, _Part(target.codegen(), "part"), *rest)


class _EntryPipeline(Compiler):
    def __init__(self, typing: Any, target: Any, library: None, *rest: Any) -> None:
        whole = _Whole(target.codegen(), "entry")
        whole.enable_object_caching()
        super().__init__(typing, target, whole, *rest)


PART_OPTIONS: dict[str, Any] = {"_nrt": False, "pipeline_class": _PartPipeline}
ENTRY_OPTIONS: dict[str, Any] = {"no_cfunc_wrapper": True, "pipeline_class": _EntryPipeline}


class Cache(NullCache):
    """Stands in for numba's own. A subclass keeps the code, which it sees only as bytes."""

    def serve(self, dispatcher: Any) -> None:
        dispatcher._cache = self

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # the rest of the compiler takes a second to load
        code = self.load(signature, context.codegen().magic_tuple())
        return None if code is None else CompileResult._rebuild(context, *code)

    def save_overload(self, signature: Any, result: Any) -> None:
        is_portable = not result.library.has_dynamic_globals
        pickled = serialize.dumps((signature, result._reduce())) if is_portable else None
        self.save(signature, result.codegen.magic_tuple(), pickled)

    def load(self, signature: Any, target: tuple[str, str, str]) -> Any:
        """Return the code, unpickled, or None. The target is a system, a CPU and its features."""
        raise NotImplementedError

    def save(self, signature: Any, target: tuple[str, str, str], pickled: bytes | None) -> None:
        """Keep a pickle of the signature and the code. There is none if that holds an address."""
        raise NotImplementedError


def users_cache_folder() -> Path:
    """It starts with a bare ~ for a user with no home."""
    return Path(user_cache_dir("cspbench"))
