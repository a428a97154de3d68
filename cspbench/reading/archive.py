"""Zip archives: workbooks, feeds and maps."""

import io
import zipfile
import zlib
from pathlib import PurePosixPath

from cspbench.reading.limits import MAX_FILE_BYTES
from cspbench.reading.source import Source
from cspbench.reading.text import check_bytes

_DAMAGED = "the workbook or zip archive is damaged or cut short"


class Archive:
    """Its `paths` are those of its files, but for the hidden ones that macOS adds."""

    def __init__(self, source: Source, data: bytes) -> None:
        self._source, self._unpacked = source, 0
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
            raise source.error(_DAMAGED) from error
        self._parts = {
            PurePosixPath(part.filename.replace("\\", "/")): part
            for part in self._zip.infolist()
            if not part.filename.endswith(("/", "\\"))
        }
        self.paths = [path for path in self._parts if not path.name.startswith(".")]

    @property
    def is_workbook(self) -> bool:
        return any(str(path).startswith(("xl/", "content.xml")) for path in self.paths)

    def checked_size(self) -> int:
        return self._count(sum(part.file_size for part in self._zip.infolist()))

    def read(self, path: PurePosixPath) -> bytes:
        self._count(self._parts[path].file_size)
        try:
            with self._zip.open(self._parts[path]) as stream:
                return stream.read(self._parts[path].file_size + 1)
        except RuntimeError as error:
            cause = "the zip archive has a password, or an unusual compression; unpack it"
            raise self._source.error(cause) from error
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError) as error:
            raise self._source.error(_DAMAGED) from error

    def _count(self, size: int) -> int:
        self._unpacked += size
        check_bytes(self._source, self._unpacked, MAX_FILE_BYTES, ", once unpacked")
        return size
