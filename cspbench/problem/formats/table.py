"""The shape of a CSV file of points: its separator, its header and what each column holds."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

from cspbench.problem.distances.metrics import EUCLIDEAN, GREAT_CIRCLE, Metric
from cspbench.problem.formats.numbers import is_number
from cspbench.problem.formats.text import is_comment
from cspbench.problem.source import Source

Row = tuple[int, list[str]]

_SEPARATORS = "\t;|, "
_LINE = re.compile(r".*\n|.+")
_LONGEST_LINE = 100_000
_HEADER_WITHIN = 200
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


def rows_of(source: Source, text: str, layout: Layout) -> Iterator[Row]:
    """Yield the rows below the header that are not empty, each with its first line's number."""
    line = layout.first_line
    lines = (
        "\n" if is_comment(content) else _squeezed(content, layout.separator)
        for content in islice(_lines(source, text), line - 1, None)
    )
    # A quote that is never closed would swallow the rest of the file, and then this mark too.
    end = "\ue000"
    reader = csv.reader(chain(lines, [end]), delimiter=layout.separator, skipinitialspace=True)
    try:
        for row in reader:
            if row == [end]:
                return
            if row and row[-1].endswith(end):
                break
            if cells := _trimmed(row):
                yield line, cells
            line = layout.first_line + reader.line_num
    except csv.Error:
        pass  # The open quote made a cell too long before the end was reached.
    raise source.error("a double quote is never closed", line)


def find_layout(source: Source, text: str) -> Layout:
    lines = [content.rstrip() for content in islice(_lines(source, text), _HEADER_WITHIN)]
    for line, content in enumerate(lines, 1):
        if header := _as_header(content):
            separator, cells = header
            if _heads_numbers(lines[line:], separator):
                return _named_layout(source, separator, line, cells)
    return _bare_layout(source, lines)


def _lines(source: Source, text: str) -> Iterator[str]:
    for line, match in enumerate(_LINE.finditer(text), 1):
        if match.end() - match.start() > _LONGEST_LINE:
            raise source.error(f"longer than the limit of {_LONGEST_LINE:,} characters", line)
        yield match[0]


def _squeezed(content: str, separator: str) -> str:
    return " ".join(content.split()) if separator == " " else content


def _trimmed(row: list[str]) -> list[str]:
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _cells(content: str, separator: str) -> list[str]:
    reader = csv.reader([_squeezed(content, separator)], delimiter=separator, skipinitialspace=True)
    return _trimmed(next(reader, []))


def _roles(cells: list[str]) -> list[str | None]:
    names = (_DECORATION.sub("", cell).casefold() for cell in cells)
    return [
        next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, name)), None)
        for name in names
    ]


def _as_header(content: str) -> tuple[str, list[str]] | None:
    """Return the separator and the cells with which the line is a header, if there are any."""
    for separator in _SEPARATORS:
        # numpy writes its header as a comment.
        cells = _cells(content.removeprefix("# "), separator)
        roles = set(_roles(cells))
        if {"x", "y"} <= roles or {"lat", "lon"} <= roles:
            return separator, cells
    return None


def _heads_numbers(below: list[str], separator: str) -> bool:
    """Tell a header from a title that mentions x and y: numbers follow it, not another header."""
    for content in below:
        if is_comment(content):
            continue
        if _as_header(content):
            return False
        if any(map(is_number, _cells(content, separator))):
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
        if not content.strip(_SEPARATORS) or is_comment(content) or content.startswith("sep="):
            continue
        for separator in _SEPARATORS:
            cells = _cells(content, separator)
            if (width := len(cells)) in (2, 3) and all(map(is_number, cells[-2:])):
                axes, id_column = [width - 2, width - 1], 0 if width == 3 else None
                return Layout(separator, line, [], width, EUCLIDEAN[2], axes, id_column)
        raise source.error(
            "expected a TSPLIB file, or points under a header with x and y, or lat and lon", line
        )
    raise source.error("there are no vertices")
