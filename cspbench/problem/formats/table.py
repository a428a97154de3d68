"""The shape of a CSV file of points: its separator, its header and what each column holds."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from cspbench.problem.formats.numbers import is_number
from cspbench.problem.metrics import EUCLIDEAN, GREAT_CIRCLE, Metric
from cspbench.problem.source import Source

Row = tuple[int, list[str]]

_SEPARATORS = "\t;|, "
_HEADER_WITHIN = 2**16
_HEADINGS = {
    "x": r"(?:coord(?:inate)?|pos)?x(?:coord(?:inate)?|pos)?|easting",
    "y": r"(?:coord(?:inate)?|pos)?y(?:coord(?:inate)?|pos)?|northing",
    "z": r"(?:coord(?:inate)?|pos)?z(?:coord(?:inate)?|pos)?",
    "lat": r"lat|latitude",
    "lon": r"lon|long|lng|longitude",
    "id": r"(?:node|vertex|point)?id",
    "name": r"name|label|node|vertex",
}
# A unit in brackets, spaces and punctuation are no part of a heading.
_DECORATION = re.compile(r"[(\[].*|[\W_]")


@dataclass(frozen=True)
class Layout:
    """Where the points are in a file.

    Attributes:
        header: The cells of the header, or nothing if the file has none.
        axes: The columns of the coordinates, in the order that the metric takes them.
        id_is_certain: False if the id column is only a guess, to drop unless its cells differ.
    """

    separator: str
    first_line: int
    header: list[str]
    width: int
    metric: Metric
    axes: list[int]
    id_column: int | None
    id_is_certain: bool = True


def rows_of(source: Source, text: str, separator: str, first_line: int = 1) -> Iterator[Row]:
    """Yield the rows that are not empty, trimmed, each with the number of its first line."""
    lines: Iterator[str] = islice(io.StringIO(text), first_line - 1, None)
    if separator == " ":
        lines = (" ".join(line.split()) for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = first_line
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield line, cells
            line = first_line + reader.line_num
    except csv.Error as error:
        raise source.error("a cell is too long, or its quote is never closed", line) from error


def find_layout(source: Source, text: str) -> Layout:
    lines = text[:_HEADER_WITHIN].split("\n")
    for line, content in enumerate(lines, 1):
        # numpy writes its header as a comment.
        content = content.removeprefix("# ")
        for separator in _SEPARATORS:
            for _, cells in rows_of(source, content, separator):
                if _is_header(cells) and _fits(source, lines[line:], separator):
                    return _named_layout(source, separator, line, cells)
    return _bare_layout(source, lines)


def _roles(cells: list[str]) -> list[str | None]:
    names = (_DECORATION.sub("", cell).casefold() for cell in cells)
    return [
        next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, name)), None)
        for name in names
    ]


def _is_header(cells: list[str]) -> bool:
    roles = set(_roles(cells))
    return {"x", "y"} <= roles or {"lat", "lon"} <= roles


def _fits(source: Source, below: list[str], separator: str) -> bool:
    """Tell a header from a title that mentions x and y: numbers follow it, not another header."""
    for content in below:
        if any(
            _is_header(row) for mark in _SEPARATORS for _, row in rows_of(source, content, mark)
        ):
            return False
        if any(is_number(cell) for _, row in rows_of(source, content, separator) for cell in row):
            return True
    return True


def _named_layout(source: Source, separator: str, line: int, cells: list[str]) -> Layout:
    roles = _roles(cells)
    is_planar = "x" in roles and "y" in roles
    wanted = [axis for axis in "xyz" if axis in roles] if is_planar else ["lat", "lon"]
    for role in [*wanted, "id"]:
        if roles.count(role) > 1:
            raise source.error(f"two columns are headed {role}", line)
    axes = [roles.index(role) for role in wanted]
    named = next((roles.index(role) for role in ("id", "name") if role in roles), None)
    first_filled = next(column for column, cell in enumerate(cells) if cell)
    guessed = first_filled if first_filled < min(axes) else 0 if first_filled else None
    return Layout(
        separator=separator,
        first_line=line + 1,
        header=cells,
        width=len(cells),
        metric=EUCLIDEAN[len(axes)] if is_planar else GREAT_CIRCLE,
        axes=axes,
        id_column=guessed if named is None else named,
        id_is_certain=named is not None,
    )


def _bare_layout(source: Source, lines: list[str]) -> Layout:
    """Without a header there is no telling a title from a damaged row, so all rows are points."""
    for line, content in enumerate(lines, 1):
        if not content.strip(_SEPARATORS) or content.startswith(("#", "sep=")):
            continue
        for separator in _SEPARATORS:
            for _, cells in rows_of(source, content, separator):
                if (width := len(cells)) in (2, 3) and all(map(is_number, cells[-2:])):
                    axes, id_column = [width - 2, width - 1], 0 if width == 3 else None
                    return Layout(separator, line, [], width, EUCLIDEAN[2], axes, id_column)
        raise source.error(
            "expected a TSPLIB file, or points under a header with x and y, or lat and lon", line
        )
    raise source.error("there are no vertices")
