"""The decorators through which hot loops are compiled.

numba's cache notices a change only in the file of the function that Python calls. After editing
an `inner` function that another file uses, run `make clean`.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., object])

_VECTORISED: dict[str, Any] = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy"}


def compiled(function: _Function) -> _Function:
    """Compile with numba, and keep the machine code on disk wherever a cache can be written.

    The code releases the GIL, so a watchdog thread stays alive while it runs.
    """
    try:
        return cast(_Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # neither the package's folder nor the user's cache is writable
        return cast(_Function, numba.njit(nogil=True)(function))


def inner(function: _Function) -> _Function:
    """Compile into the `compiled` functions that call it. It must allocate nothing.

    Without reference counting, a call that passes tuples of arrays costs next to nothing.
    Floating-point sums may be reordered, to use vector instructions.
    """
    register_jitable(_nrt=False, **_VECTORISED)(function)
    return function
