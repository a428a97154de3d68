"""Machine code on disk, one file for each source, machine and signature of a function.

numba's own cache watches only a function's file, and keeps an index to numbered files, which a
full disk or a second writer leaves pointing at the wrong code. Here a name says all that the code
rests on, so there is no index, and any number of writers can share a folder.
"""

import hashlib
import inspect
import os
import pickle
import re
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np

from cspbench.atomic import write_atomically
from cspbench.jit.internals import Cache, users_cache_folder

_SUFFIX = ".code"
_LEFTOVERS = (".tmp", ".nbi", ".nbc")  # of a writer that was killed, and of numba's own cache
_DAY = 24 * 3600
_DAYS_KEPT_UNUSED = 30
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from cspbench([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
# These hold no compiled code, so they can only lend it constants.
_PLAIN_PYTHON = re.compile(rb"\.(atomic|contract|errors|problem|processes|proof)\b")
_CONSTANT = re.compile(rb"\b[A-Z_]{2,}\b")


class CompileCache(Cache):
    """Reads a function's code from the first folder that has it, and writes to the first it can."""

    def __init__(self, function: Callable[..., object]) -> None:
        file = Path(function.__code__.co_filename)
        self._function = f"{function.__module__}.{function.__name__}"
        self._source = _source_digest(file)
        self._beside_source = file.parent / "__pycache__"

    def load(self, signature: Any, target: tuple[str, str, str]) -> Any:
        name = self._file_name(signature, target)
        for folder in _folders(self._beside_source):
            if (payload := _read_entry(folder / name)) is None:
                continue
            # A signature names its classes without their modules, which may have changed.
            with suppress(ImportError, AttributeError):
                stored_signature, code = pickle.loads(payload)
                if stored_signature == signature:
                    return code
        return None

    def save(self, signature: Any, target: tuple[str, str, str], pickled: bytes | None) -> None:
        if pickled is None:
            warnings.warn(f"{self._function} holds an address, so is not cached", stacklevel=1)
            return
        name = self._file_name(signature, target)
        for folder in _folders(self._beside_source):
            with suppress(OSError):
                self._tidy(folder)
                write_atomically(folder / name, _checksum(name, pickled) + pickled)
                return

    def _file_name(self, signature: Any, target: tuple[str, str, str]) -> str:
        system, cpu, features = target
        tools = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__)
        checks_bounds = getattr(numba.config, "BOUNDSCHECK", None)
        machine = _short_digest(repr((system, features, tools, np.__version__, checks_bounds)))
        arguments = _short_digest(repr((signature, *_class_digests(signature))))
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


def writable_folder() -> Path | None:
    """Return where new code is kept, if anywhere. Within the package it is beside each source."""
    for folder in _folders(beside_source := _PACKAGE / "jit" / "__pycache__"):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=folder):
                return _PACKAGE if folder == beside_source else folder
    return None


def _folders(beside_source: Path) -> list[Path]:
    if chosen := getattr(numba.config, "CACHE_DIR", ""):
        return [Path(chosen, "cspbench")]
    users = users_cache_folder()
    return [beside_source, users] if users.is_absolute() else [beside_source]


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


def _class_digests(kinds: Any) -> Iterator[str]:
    """Hash the source of each of our named tuples among some types, for it may bring code along."""
    for kind in kinds:
        if (named := getattr(kind, "instance_class", None)) is not None:
            if named.__module__.startswith("cspbench."):
                yield _source_digest(Path(inspect.getfile(named)))
            yield from _class_digests(kind.types)


@cache
def _source_digest(path: Path) -> str:
    """Hash a source file with the files of the package that it rests on, however indirectly."""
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
        if _PLAIN_PYTHON.match(dotted) and not _CONSTANT.search(names):
            continue
        module = _PACKAGE.joinpath(*dotted.decode().split("."))
        within = [module / name.decode() for name in re.findall(rb"\w+", names) if module.is_dir()]
        imported += [file for m in (module, *within) if (file := m.with_suffix(".py")).is_file()]
    return hashlib.sha256(source).hexdigest(), imported
