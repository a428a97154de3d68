"""Workbooks: .xlsx, .xlsm, .xlsb, .xls and .ods.

The library makes room for every cell between a sheet's first and last, and can abort the process
if there is none. So it runs in one of its own, `workbook_process`, with a limit on its memory.
"""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import NamedTuple

from cspbench.reading.formats.text import decode_text, read_bytes, size_in_words
from cspbench.reading.limits import MAX_FILE_BYTES
from cspbench.reading.source import Source

_ZIP_MARK = b"PK\x03\x04"
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_SCRIPT = Path(__file__).with_name("workbook_process.py")
_LEAST_MEMORY = 2**29
_MEMORY_PER_BYTE = 40


class Sheet(NamedTuple):
    """A sheet as text, with a line for each row and tabs between the cells."""

    name: str
    is_visible: bool
    text: str


def read_text_or_sheets(source: Source, path: str | Path) -> str | list[Sheet]:
    data = read_bytes(path)
    if not data.startswith((_ZIP_MARK, _XLS_MARK)):
        return decode_text(source, data)
    size = _unpacked_size(source, data) if data.startswith(_ZIP_MARK) else len(data)
    memory = _LEAST_MEMORY + _MEMORY_PER_BYTE * size
    command = [sys.executable, "-P", str(_SCRIPT), str(memory)]
    ended = subprocess.run(command, input=data, capture_output=True, check=False)
    if ended.returncode:
        fault = ended.stderr.decode(errors="replace").strip().rpartition("\n")[2][:100]
        if ended.returncode < 0 or "MemoryError" in fault or "limit exceeded" in fault:
            fault = "a sheet spans too many cells; delete stray ones far from its table"
        raise source.error(f"cannot be read as a workbook: {fault}")
    return [Sheet(*sheet) for sheet in json.loads(ended.stdout)]


def _unpacked_size(source: Source, data: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise source.error("the workbook or zip archive is damaged or cut short") from error
    if not any(part.filename.startswith(("xl/", "content.xml")) for part in parts):
        raise source.error("this is a zip archive, but no workbook; unpack it")
    size = sum(part.file_size for part in parts)
    if size > MAX_FILE_BYTES:
        raise source.error(f"unpacks to more than the limit of {size_in_words(MAX_FILE_BYTES)}")
    return size
