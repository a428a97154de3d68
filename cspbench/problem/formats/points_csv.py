"""A CSV file of points, as a spreadsheet, a script or a person writes it."""

import re

import numpy as np

from cspbench.arrays import Floats
from cspbench.problem.distances.metrics import GREAT_CIRCLE
from cspbench.problem.distances.points import checked_points
from cspbench.problem.formats.numbers import is_number, read_numbers
from cspbench.problem.formats.table import Layout, Row, find_layout, rows_of
from cspbench.problem.graph import Graph
from cspbench.problem.labels import Label, check_labels, spelling, whole_number
from cspbench.problem.source import Source, quote

_SUMMARY = re.compile(r"(grand |sub)?total:?|sum:?|average:?|mean:?", re.IGNORECASE)


def read_points_csv(source: Source, text: str) -> Graph:
    layout = find_layout(source, text)
    rows = _point_rows(source, text, layout)
    lines = [line for line, _ in rows]
    cells = [(line, row[column]) for line, row in rows for column in layout.axes]
    usual_mark = "," if layout.separator == ";" else "."
    points = read_numbers(source, cells, usual_mark).reshape(len(rows), -1)
    if layout.metric is GREAT_CIRCLE:
        _check_degrees(source, points, lines)
    labels = _labels(source, layout, rows)
    check_labels(source, labels, lines)
    return Graph(
        source=source,
        labels=labels,
        places=checked_points(source, points, layout.metric, lines),
    )


def _point_rows(source: Source, text: str, layout: Layout) -> list[Row]:
    """Return the rows of points, each as wide as the header."""
    rows: list[Row] = []
    for line, cells in rows_of(source, text, layout):
        if cells == layout.header:
            continue
        if len(cells) > layout.width:
            hint = "; decimal commas need semicolons between cells" * (layout.separator == ",")
            raise source.error(f"expected {layout.width} cells, not {len(cells)}{hint}", line)
        rows.append((line, cells + [""] * (layout.width - len(cells))))
        source.check_size(len(rows), line)
    source.check_size(len(rows))
    _refuse_doubtful_rows(source, rows)
    return rows


def _refuse_doubtful_rows(source: Source, rows: list[Row]) -> None:
    line, last = rows[-1]
    if summary := next(filter(_SUMMARY.fullmatch, last), None):
        raise source.error(f"the row {quote(summary)} is no point; remove or rename it", line)
    hashed = [(line, cells[0]) for line, cells in rows if cells[0].startswith("#")]
    if 0 < len(hashed) < len(rows):
        line, cell = hashed[0]
        raise source.error(f"{quote(cell)} may be data or a comment; a comment starts '# '", line)


def _check_degrees(source: Source, points: Floats, lines: list[int]) -> None:
    for axis, (name, most) in enumerate([("latitude", 90), ("longitude", 360)]):
        if (wrong := np.flatnonzero(np.abs(points[:, axis]) > most)).size:
            cause = f"the {name} {points[wrong[0], axis]:g} is not within ±{most} degrees"
            raise source.error(cause, lines[wrong[0]])


def _labels(source: Source, layout: Layout, rows: list[Row]) -> tuple[Label, ...]:
    row_numbers = tuple(range(1, len(rows) + 1))
    if layout.id_column is None:
        return row_numbers
    names = tuple(spelling(cells[layout.id_column]) for _, cells in rows)
    if not layout.id_is_certain and len(set(names) - {""}) < len(names):
        return row_numbers
    numbers = tuple(number for name in names if (number := whole_number(name)) is not None)
    counts_rows = numbers in (row_numbers, tuple(range(len(rows))))
    if not layout.header and not counts_rows and all(map(is_number, names)):
        raise source.error(
            "three columns of numbers may be id,x,y or x,y,z; add one of these as a header",
            rows[0][0],
        )
    # The zeros of a code such as 007 are a part of it.
    is_code = any(re.match(r"0\d", name) for name in names)
    return numbers if len(numbers) == len(names) and not is_code else names
