"""A table that is a matrix, whether it has costs, walks or who covers whom."""

import re
from dataclasses import replace
from itertools import repeat

import numpy as np

from cspbench.arrays import Floats
from cspbench.reading.graph import Reading
from cspbench.reading.headings import ENDS, layer_of, unit_of, words_of
from cspbench.reading.labels import counts_up, is_summary, label_key
from cspbench.reading.links import Links, Side
from cspbench.reading.numbers import NOT_LISTED, Batch, is_number, read_costs, read_flags
from cspbench.reading.source import quote
from cspbench.reading.tables.layout import Layout, is_to_itself

TO_REACH = "a table of distances goes to --reach, with --radius"


def is_named(layout: Layout) -> bool:
    """Say whether the rows and the columns have the same labels, as no table of points does."""
    shared = {*map(label_key, layout.labels)} & {*map(label_key, layout.names)}
    is_full = 8 * sum(line.width for line in layout.body) >= len(layout.body) * layout.width
    is_tall = len(layout.body) > layout.width + 2 * (layout.width > 3)
    return len(shared) >= max(2, len({*layout.labels}) - 2) and is_full and not is_tall


def has_a_diagonal(layout: Layout) -> bool:
    """Without labels that match, only its size and its diagonal show that a table is a matrix."""
    n = layout.width
    if n < 2 or len(layout.body) + bool(layout.skipped) != n:
        return False
    if max(line.width for line in layout.body) > layout.offset + n:
        return False
    # Zeros beside the diagonal show that it is elsewhere, or that a few points begin at 0.
    beside = [c for step in (-2, -1, 1, 2) for c in layout.diagonal(step) if c not in NOT_LISTED]
    costs = [c for c in beside if is_number(c) and not is_to_itself(c) and c[0] != "-"]
    is_enough = bool(costs) if n > 3 else len(costs) == len(beside) > 0
    return is_enough and all(map(is_to_itself, layout.diagonal()))


def read_cost_matrix(layout: Layout, *, is_square: bool) -> Links:
    table = layout.table
    rows, unit = read_costs(table.source, _batches(layout), table.usual_mark, layout.corner)
    links = _links(layout, rows, unit or unit_of(layout.corner))
    if not is_square:
        return links
    _refuse_two_readings(layout)
    links = _without_half_of_zeros(_with_labels_on_both_sides(links))
    return links.turned() if _runs_to_its_rows(layout.corner, links) else links


def read_flag_matrix(layout: Layout) -> Links:
    rows = [read_flags(layout.table.source, one, f"; {TO_REACH}") for one in _batches(layout)]
    return _links(layout, [np.where(row, row, np.nan) for row in rows], "")


def _batches(layout: Layout) -> list[Batch]:
    source, offset = layout.table.source, layout.offset
    batches: list[Batch] = []
    widths = [line.width - offset for line in layout.body]
    # Blanks cannot show which of a row's cells is the empty one.
    is_ragged = layout.table.spaced and len({*widths}) not in (1, len(widths))
    fewest = layout.width if is_ragged and "\t\t" not in layout.table.text else -offset
    for line, width in zip(layout.body, widths, strict=True):
        if not fewest <= width <= layout.width:
            raise source.error(f"expected {layout.width} costs, not {width}", line.number)
        batches.append(([line.number], "".join(line.text.split("\0", offset)[offset:])))
    return batches


def _links(layout: Layout, rows: list[Floats], unit: str) -> Links:
    source, labels, first = layout.table.source, layout.labels, int(layout.skipped == "first")
    numbers = [line.number for line in layout.body]
    for some, lines in ((layout.names, repeat(None)), (labels, numbers)):
        seen = set()
        for name, line in zip(some, lines, strict=False):
            if not name or label_key(name) in seen:
                fault = f"has the label {quote(name)} twice" if name else "lacks a label"
                raise source.error(f"the matrix {fault}", line)
            if is_summary(name) and name == some[-1]:
                raise source.error(f"{quote(name)} is no vertex; remove or rename it", line)
            seen.add(label_key(name))
    columns = [np.flatnonzero(~np.isnan(row)).astype(np.int32) for row in rows]
    starts = np.repeat(np.arange(len(rows), dtype=np.int32), [*map(len, columns)])
    holds = layer_of(re.split(r"[\\/]", layout.corner)[0])
    return Links(
        source,
        Reading(f"a matrix in {layout.table.format}", unit=unit),
        "matrix",
        Side(len(rows) + bool(layout.skipped), labels, holds),
        Side(layout.width, layout.names),
        starts + first,
        np.concatenate(
            [at + layout.start(line) for at, line in zip(columns, layout.body, strict=True)]
        ),
        np.concatenate([row[at] for row, at in zip(rows, columns, strict=True)]),
        np.array(numbers, np.int32)[starts],
    )


def _refuse_two_readings(layout: Layout) -> None:
    top, firsts = layout.body[0], [line.cell(layout.offset) for line in layout.body]
    if layout.names or layout.is_labelled:
        cells = [*layout.names, *layout.labels]
        is_rising = layout.names == sorted(layout.names, key=lambda name: (len(name), name))
        is_blank = not layout.corner and not any(layout.diagonal())
        is_doubtful = layout.names == layout.labels and all(map(is_number, cells))
        is_doubtful = is_doubtful and is_blank and not is_rising
    else:
        is_counted = layout.skipped or counts_up(top.cells(layout.offset, top.width))
        is_doubtful = len(firsts) > 2 and counts_up(firsts) and bool(is_counted)
    if is_doubtful:
        raise layout.table.source.error(
            "the first row and column may be labels or costs; for labels put id in the corner, "
            "and for costs put a row of labels above them and a column of labels before",
            top.number,
        )


def _with_labels_on_both_sides(links: Links) -> Links:
    """Where a side has no labels, or only counts, or has none of the other's, it goes by order."""
    rows, columns = links.rows, links.columns
    keys = [[*map(label_key, side.labels)] for side in (rows, columns)]
    if rows.size != columns.size or {*keys[0]} == {*keys[1]}:
        return links
    is_counted = [not side.labels or counts_up(side.labels) for side in (rows, columns)]
    has_free_diagonal = not links.values[links.starts == links.ends].any()
    if {*keys[0]} & {*keys[1]} and not (any(is_counted) and has_free_diagonal):
        return links  # A triangle may lack one label on each side.
    is_by_columns = not rows.labels or (is_counted[0] and not is_counted[1])
    side = columns if is_by_columns else rows
    return replace(links, rows=replace(side, holds=rows.holds), columns=replace(side, holds=None))


def _without_half_of_zeros(links: Links) -> Links:
    """numpy's triu and tril fill the other half with zeros, which are no costs."""
    n = links.rows.size
    for is_half in (links.starts < links.ends, links.starts > links.ends):
        is_full = n > 2 and is_half.sum() == n * (n - 1) // 2
        if is_full and not links.values[is_half].any() and links.values.any():
            return links.only(~is_half)
    return links


def _runs_to_its_rows(corner: str, links: Links) -> bool:
    """Go by the corner. "to\\from" heads the rows first, but "To/From" may head either."""
    words = words_of(corner)
    if not words or not re.fullmatch("to|dest(?:ination)?s?|targets?", words[0]):
        return False
    if "\\" in corner or not any(re.fullmatch(ENDS[0][0], word) for word in words[1:]):
        return True
    there = np.lexsort((links.starts, links.ends))
    is_mirrored = (links.values[there] == links.values).all()
    is_a_half = (links.starts <= links.ends).all() or (links.starts >= links.ends).all()
    if not is_mirrored and not is_a_half:
        raise links.source.error(
            f"under the corner {quote(corner)}, a cost may be from its row or to it; "
            "put from or to alone in the corner, to say which the rows are"
        )
    return False
