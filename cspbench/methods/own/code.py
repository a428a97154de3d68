"""The files of a user's method. They are its identity, and travel with its jobs."""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

from cspbench.errors import CheckError

_MOST_BYTES_CARRIED = 16 * 2**20


@dataclass(frozen=True)
class File:
    """`path` is as the config has it. `content` is None if it is too large to carry."""

    path: Path
    digest: str
    mode: int
    content: bytes | None = field(repr=False)


@dataclass(frozen=True)
class Code:
    """Files as they were when the config in `folder` was read."""

    folder: Path
    files: tuple[File, ...]

    @classmethod
    def read(cls, folder: Path, paths: Iterable[Path]) -> Self:
        files, room = [], _MOST_BYTES_CARRIED
        for path in dict.fromkeys(paths):
            status = (folder / path).stat()
            content = (folder / path).read_bytes() if status.st_size <= room else None
            room -= len(content or b"")
            files.append(File(path, _digest(folder / path), status.st_mode & 0o777, content))
        return cls(folder.resolve(), tuple(files))

    @property
    def paths(self) -> list[Path]:
        return [self.folder / file.path for file in self.files]

    def version(self, *how_it_is_called: str) -> str:
        """Digest the files and the call. Where the files lie does not count."""
        files = sorted({(file.path.name, file.digest) for file in self.files})
        return hashlib.sha256(json.dumps([files, how_it_is_called]).encode()).hexdigest()[:12]

    def place(self) -> Path:
        """Return a folder in which the files are as they were read.

        That is the config's, unless this machine lacks it or a file has been edited since.
        """
        if self.folder.is_dir() and all(_is_there(self.folder, file) for file in self.files):
            return self.folder
        for file in self.files:
            if not _is_there(self._copy, file):
                raise CheckError(f"{file.path.name} is not here as it was when `run` began")
        return self._copy

    @cached_property
    def _copy(self) -> Path:
        """It lies in the fork server's temporary folder, which goes with the server."""
        paths = (Path(os.path.normpath(file.path)) for file in self.files)
        depth = max((path.parts.count("..") for path in paths), default=0)
        folder = Path(tempfile.mkdtemp(), *["config"] * depth)
        folder.mkdir(parents=True, exist_ok=True)
        for file in self.files:
            if file.content is not None and not file.path.is_absolute():
                (folder / file.path).parent.mkdir(parents=True, exist_ok=True)
                (folder / file.path).write_bytes(file.content)
                (folder / file.path).chmod(file.mode)
        return folder


def _is_there(folder: Path, file: File) -> bool:
    return (folder / file.path).is_file() and _digest(folder / file.path) == file.digest


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
