"""The costs of a table that is a matrix."""

import re

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.instance.distances.listed import Gaps, ListedCosts
from cspbench.instance.distances.stand_ins import doubtful_zero, zero_in_words
from cspbench.reading.formats.numbers import ManyNumbers
from cspbench.reading.formats.shapes.matrix_layout import MatrixLayout
from cspbench.reading.formats.tables.records import words_of
from cspbench.reading.graph import Graph, Reading
from cspbench.reading.labels import check_labels, is_summary, labels_of
from cspbench.reading.source import quote


def read_matrix(layout: MatrixLayout) -> Graph:
    source, n = layout.table.source, layout.n
    source.check_size(n)
    labels = labels_of(layout.names) or tuple(range(1, n + 1))
    check_labels(source, labels)
    if is_summary(str(labels[-1])):
        raise source.error(f"{quote(labels[-1])} is no vertex; remove or rename it")
    entries, unit = read_entries(layout)
    # The last row is empty, and stands for the vertices that have none.
    row_of = np.full(n, -1)
    row_of[layout.rows] = range(len(layout.rows))
    lines = [row.line for row in layout.body]
    if zero := doubtful_zero(entries, row_of):
        source.warn(zero_in_words(*(labels[vertex] for vertex in zero)), lines[row_of[zero[0]]])
    is_turned = runs_to_its_rows(layout, entries)

    def take(starts: Ints, ends: Ints) -> Floats:
        if is_turned:
            return np.asarray(entries[np.ix_(row_of[ends], starts)].T)
        return np.asarray(entries[np.ix_(row_of[starts], ends)])

    def line_of(start: int, end: int) -> int | None:
        row = row_of[end if is_turned else start]
        return lines[row] if row >= 0 else None

    kind = "a matrix" if layout.names else "a matrix without labels"
    return Graph(
        source=source,
        labels=labels,
        places=ListedCosts(source, labels, take, line_of, Gaps.MIRRORED_IF_USUAL),
        reading=Reading(f"{kind} in {layout.table.format}", unit=unit),
    )


def read_entries(layout: MatrixLayout) -> tuple[Floats, str]:
    """Return the table's rows and an empty one, with NaN for no cost, and their unit if known."""
    table, columns = layout.table, np.array(layout.columns)
    numbers = ManyNumbers(table.source, table.usual_mark)
    for line, cells in table.rows(layout.body[0].line):
        if (width := len(cells) - layout.offset) > len(columns):
            raise table.source.error(f"expected {len(columns)} costs, not {width}", line)
        numbers.add([line], cells[layout.offset :])
    entries = np.full((len(layout.body) + 1, layout.n), np.nan)
    for index, (row, costs) in enumerate(zip(layout.body, numbers.read(), strict=True)):
        start = layout.start(row)
        entries[index, columns[start : start + len(costs)]] = costs
    if len(layout.rows) == layout.n > 2:
        _drop_half_of_zeros(entries[:-1])
    return entries, numbers.unit


def runs_to_its_rows(layout: MatrixLayout, entries: Floats) -> bool:
    """Go by the corner. "To/From" may head the columns first, but "to\\from" heads the rows."""
    words = words_of(layout.corner)
    if not words or not re.fullmatch("to|dest(?:ination)?s?|targets?", words[0]):
        return False
    square = np.full((layout.n, layout.n), np.nan)
    square[layout.rows] = entries[:-1]
    if not (square < square.T).any():
        return False
    is_turned = "\\" in layout.corner or not re.search("(?i)from|orig|source", layout.corner)
    way = "its column to its row" if is_turned else "its row to its column"
    layout.table.source.warn(
        f"under the corner {quote(layout.corner)}, a cost is read as from {way}; "
        "a corner of 'from' or 'to' says which the rows are"
    )
    return is_turned


def _drop_half_of_zeros(square: Floats) -> None:
    """numpy's triu and tril fill the other half with zeros, which are no costs."""
    for half in (square, square.T):
        if all((row[:index] == 0).all() for index, row in enumerate(half)):
            for index, row in enumerate(half):
                row[:index] = np.nan
            return
