"""The costs of a table that is a matrix."""

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.reading.distances.listed import Gaps, ListedCosts
from cspbench.reading.formats.numbers import ManyNumbers
from cspbench.reading.formats.shapes.matrix_layout import MatrixLayout
from cspbench.reading.graph import Graph, Reading
from cspbench.reading.labels import check_labels, is_summary, labels_of
from cspbench.reading.source import quote

_MOST_ZEROS_TRIED = 3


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
    if zero := _doubtful_zero(entries, row_of):
        start, end = (quote(labels[vertex]) for vertex in zero)
        source.warn(
            f"the 0 from {start} to {end} is read as a cost, though their other costs differ; "
            "if it stands for no link, leave its cell empty",
            lines[row_of[zero[0]]],
        )

    def take(starts: Ints, ends: Ints) -> Floats:
        return np.asarray(entries[np.ix_(row_of[starts], ends)])

    def line_of(start: int, end: int) -> int | None:
        return lines[row_of[start]] if row_of[start] >= 0 else None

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


def _doubtful_zero(entries: Floats, row_of: Ints) -> tuple[int, int] | None:
    """Find a zero between two vertices that are not at one place, as an adjacency matrix has."""
    for start, row in enumerate(row_of.tolist()):
        costs = entries[row]
        for end in np.flatnonzero(costs == 0)[:_MOST_ZEROS_TRIED].tolist():
            with np.errstate(invalid="ignore"):  # A cost may be infinite.
                gaps = np.abs(costs - entries[row_of[end]])
            gaps[[start, end]] = 0
            if (gaps > np.nanmax(costs) / 4).any():
                return start, end
    return None


def _drop_half_of_zeros(square: Floats) -> None:
    """numpy's triu and tril fill the other half with zeros, which are no costs."""
    for half in (square, square.T):
        if all((row[:index] == 0).all() for index, row in enumerate(half)):
            for index, row in enumerate(half):
                row[:index] = np.nan
            return
