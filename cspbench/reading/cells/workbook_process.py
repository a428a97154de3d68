"""The script that `workbook` runs: from a workbook on standard input to its sheets as JSON.

Its argument is its limit on memory, in bytes. It imports nothing of ours, so it starts quickly.
"""

import contextlib
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from datetime import date, datetime
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MOST_CELLS = 2**24
# The library gives an empty cell for an error such as #N/A, and for a formula without a value.
_FAULTY_CELL = re.compile(
    rb"""<(?:\w+:)?c\s (?=[^<>]*?\br="([A-Z]{1,3})(\d{1,7})")
         (?: (?=[^<>]*?\bt="e")
           | (?=([^<>]*?\bt="str")?) [^<>]*+> \s*+
             <(?:\w+:)?f\b[^<>]*+> (?:[^<]*+</(?:\w+:)?f>)? \s*+
             # An empty value is a saved one only if the formula gives text.
             (?(3)|(?:<(?:\w+:)?v\ ?(?:/>|></(?:\w+:)?v>))?) \s*+ </(?:\w+:)?c> )""",
    re.VERBOSE,
)
_FORMULA = re.compile(rb"<(?:\w+:)?f\b")
# A time past 24 hours, unless its format is [h]:mm:ss, comes as a date just after day 0.
_DAYS_0 = (datetime(1899, 12, 31), datetime(1904, 1, 1))
_MOST_DAYS = 59


def sheets_of(data: bytes) -> Iterator[tuple[str, bool, str]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    faults = dict(_faulty_cells(data))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if (sheet.total_height + 1) * (sheet.total_width + 1) > _MOST_CELLS:
            raise MemoryError
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        for row, column in faults.get(about.name, ()):
            rows += ([] for _ in range(row + 1 - len(rows)))
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = "#ERROR"
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
            # Cells that are merged down a column each have its value. Across, they hold a title.
            if left == right and top < len(rows) and left < len(rows[top]):
                for cells in rows[top + 1 : bottom + 1]:
                    cells[left : left + 1] = [rows[top][left]]
        yield about.name, about.visible == SheetVisibleEnum.Visible, "".join(map(_line, rows))


def _line(values: list[Any]) -> str:
    cells = [*map(_text, values)]
    filled = sum(map(bool, cells))
    # In quotes, a label that starts with # is no comment. A note that is alone in its row is.
    written = (
        '"' + cell.replace('"', '""') + '"'
        if '"' in cell or (cell.startswith("#") and filled > 1)
        else cell
        for cell in cells
    )
    return ("\t".join(written) if filled else "") + "\n"


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, date):
        moment = datetime.fromisoformat(value.isoformat())
        value = next(
            (moment - day for day in _DAYS_0 if 0 <= (moment - day).days < _MOST_DAYS), value
        )
    return " ".join(str(value).replace("\0", "").split())


def _faulty_cells(data: bytes) -> Iterator[tuple[str, list[tuple[int, int]]]]:
    """Yield the name of each sheet of an .xlsx file, with the rows and columns of its faults."""
    with (
        contextlib.suppress(zipfile.BadZipFile, KeyError),
        zipfile.ZipFile(io.BytesIO(data)) as file,
    ):
        links = ElementTree.fromstring(file.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): link.get("Target", "") for link in links}
        for sheet in ElementTree.fromstring(file.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            part = next(parts[value] for key, value in sheet.items() if key.endswith("}id"))
            xml = file.read(part[1:] if part.startswith("/") else f"xl/{part}")
            if b't="e"' in xml or _FORMULA.search(xml):
                cells = _FAULTY_CELL.findall(xml)
                places = [(int(row) - 1, _column(name)) for name, row, _ in cells]
                yield sheet.attrib["name"], places


def _column(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(letters[::-1])) - 1


def _limit_memory(size: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


if __name__ == "__main__":
    _limit_memory(int(sys.argv[1]))
    json.dump(list(sheets_of(sys.stdin.buffer.read())), sys.stdout)
