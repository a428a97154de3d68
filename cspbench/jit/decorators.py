"""The decorators through which hot loops are compiled, and cached on disk."""

from collections.abc import Callable
from types import NoneType
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.extending import overload, register_jitable

from cspbench.jit.cache import CompileCache
from cspbench.jit.internals import ENTRY_OPTIONS, PART_OPTIONS

_Function = TypeVar("_Function", bound=Callable[..., object])

_INNER: dict[str, Any] = {
    "fastmath": {"reassoc", "contract"},
    "error_model": "numpy",
    **PART_OPTIONS,
}


def compiled(function: _Function) -> _Function:
    """Compile with numba, and keep the machine code on disk wherever a cache can be written.

    The code releases the GIL, so other threads stay alive while it runs.
    """
    dispatcher = numba.njit(nogil=True, **ENTRY_OPTIONS)(function)
    CompileCache(function).serve(dispatcher)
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


def by_field(field: str, choose: Callable[[Any], _Function], inline: bool) -> _Function:
    """Return a function whose version depends on a field of its first argument, a named tuple.

    `choose` is given the field's class, if it is None or a named tuple, and else some other class.
    What it returns is compiled as by `inner` or `inlined`, and must have no decorator itself.
    """

    def stub(holder: Any, *arguments: object) -> object:
        return choose(type(getattr(holder, field)))(holder, *arguments)

    def version(*arguments: Any) -> _Function:
        kind = arguments[0][arguments[0].fields.index(field)]
        return choose(NoneType if kind == types.none else getattr(kind, "instance_class", object))

    options: Any = {"forceinline": inline, **_INNER}
    overload(stub, jit_options=options, strict=False)(version)
    return cast(_Function, stub)
