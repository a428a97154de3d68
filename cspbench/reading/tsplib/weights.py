"""TSPLIB's EDGE_WEIGHT_SECTION, in each of its layouts."""

import re
from collections.abc import Callable
from itertools import islice

import numpy as np

from cspbench.arrays import Floats
from cspbench.reading.numbers import read_numbers
from cspbench.reading.source import Source
from cspbench.reading.tsplib.sections import Section, Sections

WEIGHTS = "EDGE_WEIGHT_SECTION"

# The columns that are listed for row i of n. A triangle by columns is the other one by rows.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(n),
    **dict.fromkeys(["UPPER_ROW", "LOWER_COL"], lambda i, n: range(i + 1, n)),
    **dict.fromkeys(["LOWER_ROW", "UPPER_COL"], lambda i, n: range(i)),
    **dict.fromkeys(["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], lambda i, n: range(i, n)),
    **dict.fromkeys(["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], lambda i, n: range(i + 1)),
}
_PIECE = re.compile(r"(?s).{1,65536}(?:[^\n]{0,65536}(?=\n)|\S*)")


def read_weights(file: Sections, n: int) -> Floats:
    layout, section = file.one_of("EDGE_WEIGHT_FORMAT", _LAYOUTS), file.section(WEIGHTS)
    rows = [_LAYOUTS[layout](i, n) for i in range(n)]
    starts = np.cumsum([0, *map(len, rows)]).tolist()
    weights = _read_weights(file.source, section, most=starts[-1])
    if len(weights) != starts[-1]:
        raise file.source.error(
            f"{layout} with DIMENSION {n} needs {starts[-1]} weights, but there are "
            f"{len(weights) if len(weights) < starts[-1] else 'more'}",
            section.line,
        )
    for at in np.flatnonzero(weights < 0).tolist():
        i = int(np.searchsorted(starts, at, "right")) - 1
        if i != (j := rows[i][at - starts[i]]):
            cause = f"the cost from {i + 1} to {j + 1} is {weights[at]:.15g}, which is negative"
            raise file.source.error(cause, next(islice(section.words(), at, None))[0])
    if layout == "FULL_MATRIX":
        return weights.reshape(n, n)
    matrix = np.zeros((n, n))
    for i, row in enumerate(rows):
        columns = slice(row.start, row.stop)
        matrix[i, columns] = matrix[columns, i] = weights[starts[i] : starts[i + 1]]
    return matrix


def _read_weights(source: Source, section: Section, most: int) -> Floats:
    """Read a piece at a time, as a list of all words would dwarf the matrix. Stop past `most`."""
    parts, line = [np.empty(0)], section.line
    for text in (piece[0] for piece in _PIECE.finditer(section.text)):
        try:
            parts.append(np.array(text.replace("_", "?").split(), np.float64))  # 1_0 is not 10.
        except ValueError:
            # Slower, but it knows comments and decimal commas, and names the line of a fault.
            parts.append(read_numbers(source, list(Section(line, text).words())))
        line += text.count("\n")
        if sum(map(len, parts)) > most:
            break
    return np.concatenate(parts)
