"""The decorators through which hot loops are compiled, and cached on disk."""

import gc
import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., object])

_VECTORISED: dict[str, Any] = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy"}
_ENTRY: dict[str, Any] = {"nogil": True, "no_cfunc_wrapper": True}
_OBJECTS_BETWEEN_COLLECTIONS = 200_000
_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(rb"^from cspbench([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def compiled(function: _Function) -> _Function:
    """Compile with numba, and keep the machine code on disk wherever a cache can be written.

    The code releases the GIL, so other threads stay alive while it runs.
    """
    dispatcher: Any = numba.njit(**_ENTRY)(function)
    with suppress(RuntimeError):  # neither the package's folder nor the user's cache is writable
        dispatcher._cache = _Cache(function)
    return cast(_Function, dispatcher)


def inner(function: _Function) -> _Function:
    """Compile into the `compiled` functions that call it. It must allocate nothing.

    It counts no references, which would cost more than most calls do.
    Floating-point sums may be reordered, to use vector instructions. It is compiled twice if both
    kinds of function call it.
    """
    register_jitable(_nrt=False, **_VECTORISED)(function)
    return function


def inlined(function: _Function) -> _Function:
    """Like `inner`, for a few lines in the hottest loops, where even a call costs too much."""
    register_jitable(_nrt=False, forceinline=True, **_VECTORISED)(function)
    return function


@contextmanager
def compiling() -> Iterator[None]:
    """Put off collecting garbage, which would search the compiler's objects again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


class _Cache(FunctionCache):
    """numba watches only a function's own file. This also watches all that the file imports."""

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        stamp = _digest(Path(function.__code__.co_filename))
        self._cache_file = IndexDataCacheFile(self._cache_path, self._impl.filename_base, stamp)
        # Only the version is compared before the index is unpickled, and a stale index may name
        # a class that has moved.
        self._cache_file._version += stamp.hex()


@cache
def _digest(path: Path) -> bytes:
    """Hash a source file with every file of the package that it imports, however indirectly."""
    sources, waiting = {}, [path]
    while waiting:
        if (file := waiting.pop()) not in sources:
            sources[file], imported = _read(file)
            waiting += imported
    return hashlib.sha256(b"".join(sorted(sources.values()))).digest()


@cache
def _read(path: Path) -> tuple[bytes, list[Path]]:
    source, imported = path.read_bytes(), []
    for dotted, names in _IMPORT.findall(source):
        module = _PACKAGE.joinpath(*dotted.decode().split("."))
        within = [module / name.decode() for name in re.findall(rb"\w+", names) if module.is_dir()]
        imported += [file for m in (module, *within) if (file := m.with_suffix(".py")).is_file()]
    return source, imported
