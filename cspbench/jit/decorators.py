"""The decorators through which hot loops are compiled, and cached on disk."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload, register_jitable

from cspbench.jit.cache import CompileCache
from cspbench.jit.linking import EntryPipeline, PartPipeline

_Function = TypeVar("_Function", bound=Callable[..., object])

_INNER: dict[str, Any] = {
    "_nrt": False,
    "fastmath": {"reassoc", "contract"},
    "error_model": "numpy",
    "pipeline_class": PartPipeline,
}
_ENTRY: dict[str, Any] = {"nogil": True, "no_cfunc_wrapper": True, "pipeline_class": EntryPipeline}
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def compiled(function: _Function) -> _Function:
    """Compile with numba, and keep the machine code on disk wherever a cache can be written.

    The code releases the GIL, so other threads stay alive while it runs.
    """
    dispatcher: Any = numba.njit(**_ENTRY)(function)
    dispatcher._cache = CompileCache(function)
    return cast(_Function, dispatcher)


def inner(function: _Function) -> _Function:
    """Compile into the `compiled` functions that call it. It must allocate nothing.

    It counts no references, which would cost more than most calls do.
    Floating-point sums may be reordered, to use vector instructions. It is compiled twice if both
    kinds of function call it.
    """
    register_jitable(**_INNER)(function)
    return function


def inlined(function: _Function) -> _Function:
    """Like `inner`, for a few lines in the hottest loops, where even a call costs too much."""
    register_jitable(forceinline=True, **_INNER)(function)
    return function


def by_types(stub: Callable[..., object], choose: Callable[..., object], inline: bool) -> None:
    """Compile calls of `stub` as of the function that `choose` returns for the arguments' types.

    That is compiled as by `inner` or `inlined`, and must have no decorator itself.
    """
    options: Any = {"forceinline": inline, **_INNER}
    overload(stub, jit_options=options, strict=False)(choose)


@contextmanager
def compiling() -> Iterator[None]:
    """Put off collecting garbage, which would search the compiler's objects again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
