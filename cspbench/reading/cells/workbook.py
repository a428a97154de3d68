"""Workbooks: .xlsx, .xlsm, .xlsb, .xls and .ods.

The library makes room for every cell between a sheet's first and last, and can abort the process
if there is none. So it runs in one of its own, `workbook_process`, with a limit on its memory.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from cspbench.reading.archive import Archive
from cspbench.reading.source import Source
from cspbench.reading.text import ZIP_MARK

_XLS_MARK = b"\xd0\xcf\x11\xe0"
_SCRIPT = Path(__file__).with_name("workbook_process.py")
_LEAST_MEMORY = 2**29
_MEMORY_PER_BYTE = 40


class Sheet(NamedTuple):
    """A sheet as text, with a line for each row and tabs between the cells."""

    name: str
    is_visible: bool
    text: str


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_MARK, _XLS_MARK))


def read_sheets(source: Source, data: bytes) -> list[Sheet]:
    size = Archive(source, data).checked_size() if data.startswith(ZIP_MARK) else len(data)
    memory = _LEAST_MEMORY + _MEMORY_PER_BYTE * size
    command = [sys.executable, "-P", str(_SCRIPT), str(memory)]
    ended = subprocess.run(command, input=data, capture_output=True, check=False)
    if ended.returncode:
        fault = ended.stderr.decode(errors="replace").strip().rpartition("\n")[2][:100]
        if ended.returncode < 0 or "MemoryError" in fault or "limit exceeded" in fault:
            fault = "a sheet spans too many cells; delete stray ones far from its table"
        raise source.error(f"cannot be read as a workbook: {fault}")
    return [Sheet(*sheet) for sheet in json.loads(ended.stdout)]
