"""Machine code on disk, one file for each source, machine and signature of a function.

numba's own cache watches only a function's file, and keeps an index to numbered files, which a
full disk or a second writer leaves pointing at the wrong code. Here a name says all that the code
rests on, so there is no index, and any number of writers can share a folder.
"""

import hashlib
import os
import pickle
import re
import sys
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import config, serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime.nrt import rtsys
from numba.misc.appdirs import user_cache_dir

from cspbench.atomic import write_atomically

_SUFFIX = ".code"
_LEFTOVERS = (".tmp", ".nbi", ".nbc")  # of a writer that was killed, and of numba's own cache
_DAY = 24 * 3600
_DAYS_KEPT_UNUSED = 30
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from cspbench([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


class CompileCache(NullCache):
    """Reads a function's code from the first folder that has it, and writes to the first it can."""

    def __init__(self, function: Callable[..., object]) -> None:
        file = Path(function.__code__.co_filename)
        self._function = f"{function.__module__}.{function.__name__}"
        self._source = _source_digest(file)
        self._beside_source = file.parent / "__pycache__"

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # the rest of the compiler takes a second to load
        name = self._file_name(signature, context.codegen())
        for folder in self._folders():
            if (payload := _read_entry(folder / name)) is None:
                continue
            # A signature names its classes without their modules, which may have changed.
            with suppress(ImportError, AttributeError):
                stored_signature, code = pickle.loads(payload)
                if stored_signature == signature:
                    return CompileResult._rebuild(context, *code)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            warnings.warn(f"{self._function} holds an address, so is not cached", stacklevel=1)
            return
        name = self._file_name(signature, result.codegen)
        payload = serialize.dumps((signature, result._reduce()))
        for folder in self._folders():
            with suppress(OSError):
                self._tidy(folder)
                write_atomically(folder / name, _checksum(name, payload) + payload)
                return

    def _folders(self) -> list[Path]:
        if chosen := getattr(config, "CACHE_DIR", ""):
            return [Path(chosen, "cspbench")]
        users = Path(user_cache_dir("cspbench"))  # starts with a bare ~ for a user with no home
        return [self._beside_source, users] if users.is_absolute() else [self._beside_source]

    def _file_name(self, signature: Any, codegen: Any) -> str:
        system, cpu, features = codegen.magic_tuple()
        tools = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__)
        checks_bounds = getattr(config, "BOUNDSCHECK", None)
        machine = _short_digest(repr((system, features, tools, np.__version__, checks_bounds)))
        arguments = _short_digest(repr(signature))
        return f"{self._function}-{self._source}-{cpu}-{machine}-{arguments}{_SUFFIX}"

    def _tidy(self, folder: Path) -> None:
        """Remove what nobody can use any more, and what nobody has used for long.

        Beside the source, only its present state counts. Elsewhere, code for another source may
        belong to another install.
        """
        ours, present = f"{self._function}-", f"{self._function}-{self._source}-"
        for path in folder.glob("*"):
            outdated = path.name.startswith(ours) and not path.name.startswith(present)
            with suppress(OSError):
                if path.suffix in (_SUFFIX, *_LEFTOVERS) and (
                    (outdated and folder == self._beside_source)
                    or _days_unused(path) > _DAYS_KEPT_UNUSED
                ):
                    path.unlink()


def _read_entry(path: Path) -> bytes | None:
    """Return the payload if it is whole, and note that the entry is in use."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    if checksum != _checksum(path.name, payload):
        return None
    with suppress(OSError):
        if _days_unused(path) > 1:  # spares a cluster's file server a write for each run
            os.utime(path)
    return payload


def _days_unused(path: Path) -> float:
    return (time.time() - path.stat().st_mtime) / _DAY


def _checksum(name: str, payload: bytes) -> bytes:
    return hashlib.sha256(name.encode() + payload).digest()


def _short_digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache
def _source_digest(path: Path) -> str:
    """Hash a source file with every file of the package that it imports, however indirectly."""
    digests, waiting = {}, [path]
    while waiting:
        if (file := waiting.pop()) not in digests:
            digests[file], imported = _read_source(file)
            waiting += imported
    return _short_digest("".join(digests.values()))


@cache
def _read_source(path: Path) -> tuple[str, list[Path]]:
    source, imported = path.read_bytes(), []
    for dotted, names in _IMPORT.findall(source):
        module = _PACKAGE.joinpath(*dotted.decode().split("."))
        within = [module / name.decode() for name in re.findall(rb"\w+", names) if module.is_dir()]
        imported += [file for m in (module, *within) if (file := m.with_suffix(".py")).is_file()]
    return hashlib.sha256(source).hexdigest(), imported
