"""The prepared maps and the tables of one extract, in the user's cache.

An entry gets its name only when it is whole, so a kill or a full disk leaves none that is wrong.
"""

import hashlib
import io
import os
import shutil
import tempfile
import time
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import numpy as np
from filelock import FileLock
from platformdirs import user_cache_path

from cspbench.arrays import Floats
from cspbench.atomic import write_atomically

_Table = TypeVar("_Table", bound=tuple[np.ndarray, ...])

# Raise it when the same question gets another answer.
_VERSION = 1
_SECONDS_KEPT_UNUSED = 30 * 24 * 3600


class Store:
    def __init__(self, name: str) -> None:
        root = user_cache_path("cspbench") / "streets"
        root.mkdir(mode=0o700, parents=True, exist_ok=True)  # Walks tell where homes are.
        self._folder = root / f"{name}-{_VERSION}"
        self._folder.mkdir(exist_ok=True)
        with suppress(OSError):
            self._folder.touch()
            for other in root.iterdir():
                if time.time() - other.stat().st_mtime > _SECONDS_KEPT_UNUSED:
                    shutil.rmtree(other)

    def folder(self, name: str, fill: Callable[[Path], None]) -> Path:
        """Return a folder that `fill` has filled. A second process waits for the first."""
        whole = self._folder / name
        if not whole.is_dir():
            with FileLock(self._folder / f"{name}.lock"):
                if not whole.is_dir():
                    self._make(whole, fill)
        return whole

    def table(self, kind: type[_Table], make: Callable[[], _Table], *question: Floats) -> _Table:
        """Return a named tuple of arrays. One that cannot be read or kept is made each time."""
        digest = hashlib.sha256(b"".join(_packed(one.astype(float)) for one in question))
        path = self._folder / f"{kind.__name__.lower()}-{digest.hexdigest()[:32]}.npz"
        with (
            suppress(OSError, EOFError, ValueError, zipfile.BadZipFile),
            path.open("rb") as stream,
        ):
            return kind(*np.load(stream).values())
        table, content = make(), io.BytesIO()
        np.savez(content, *table)
        with suppress(OSError):
            write_atomically(path, content.getvalue())
        return table

    def _make(self, whole: Path, fill: Callable[[Path], None]) -> None:
        prefix = f"{whole.name}-draft-"
        for abandoned in self._folder.glob(f"{prefix}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=prefix, dir=self._folder) as draft:
            fill(Path(draft))
            for path in Path(draft).iterdir():
                with path.open("rb+") as stream:
                    os.fsync(stream.fileno())
            Path(draft).rename(whole)


def _packed(numbers: Floats) -> bytes:
    return repr(numbers.shape).encode() + numbers.tobytes()
