"""Lists of vertices: on each line of a cover file, or in each cell of a column."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from cspbench.reading.cells.table import Row, Table
from cspbench.reading.graph import Reading
from cspbench.reading.labels import counts_up, whole_number
from cspbench.reading.links import Known, Links, Side
from cspbench.reading.names import names_in
from cspbench.reading.numbers import NOT_LISTED, flag, is_number
from cspbench.reading.source import quote
from cspbench.reading.tables.matrix import TO_REACH
from cspbench.reading.text import filled_lines

_FEWEST_COUNTED = 4


def last_title(table: Table, known: Known) -> int:
    """Return the line above the lists. What may be a header that we do not know is refused."""
    title = 0
    for line, content in table.first_lines:
        names, is_indented = _names(content, known), content[0] in ",;\t"
        if names and not is_indented and (known.get(names[0]) is not None or is_number(names[0])):
            break
        is_cut = len([*filter(None, table.cut(content))]) == 2 or is_indented
        if is_cut or re.search(r"(?i)(?:covered|served)[ _]by(?! (?:it|each|th))", content):
            cause = "this is no vertex and no known header; use vertex,covers or vertex,covered_by"
            raise table.source.error(f"{quote(content)}: {cause}", line)
        if ":" in content or known.count_among([name for name in names if not is_number(name)]):
            break
        title = line
    refuse_other_readings(table, known, title)
    return title


def lines_of(table: Table, known: Known, after: int) -> Iterator[Row]:
    for line, content in filled_lines(table.spaced or table.text):
        names = _names(content.replace("|", ","), known)
        if line > after and names and not content.startswith("sep="):
            yield line, [""] * (content[0] in ",;:") + names


def refuse_other_readings(table: Table, known: Known, after: int) -> None:
    """Bare numbers could as well be pairs with an index or a distance, or a matrix."""
    lines = [(line, content) for line, content in table.first_lines if line > after]
    rows = [names for _, text in lines if (names := _names(text, known))]
    if not rows or ":" in lines[0][1]:
        return
    firsts, widths = [names[0] for names in rows], {*map(len, rows)}
    is_headed = len(rows[0]) > 2 and counts_up(rows[0]) and firsts[0] in firsts[1:2]
    are_flags = all(flag(name) is not None for names in rows for name in names[1:])
    are_counted = all(len(names) > 1 and whole_number(names[1]) == len(names) - 2 for names in rows)
    doubts = {
        "have a distance, an index or a header among them; add a header, such as "
        f"vertex,covers,distance, or a colon after each first vertex; {TO_REACH}": is_headed
        or (len({*firsts}) < len(firsts) and widths == {3}),
        "a matrix of 0 and 1; give a matrix a header with the vertices": are_flags
        and any(len({*names[1:]}) < len(names) - 1 for names in rows),
        "have their length in second place; add the header vertex,count,covers, or a colon after "
        "each first vertex": are_counted and max(widths) > 2 and len(rows) >= _FEWEST_COUNTED,
        "start with pandas' header; put vertex,covers above it or in its place": not after
        and lines[0][1] == "0,1"
        and widths == {2},
    }
    for doubt in (doubt for doubt, applies in doubts.items() if applies):
        raise table.source.error(f"these may be lists of vertices, or {doubt}", lines[0][0])


def links_of(table: Table, listing: Iterable[Row]) -> Links:
    """Link the first name of each list to the others, or to an empty one if there are none."""
    codes: tuple[dict[str, int], dict[str, int]] = {}, {}
    entries = [
        (codes[0].setdefault(first, len(codes[0])), codes[1].setdefault(other, len(codes[1])), line)
        for line, (first, *others) in listing
        for other in others or [""]
    ]
    starts, ends, lines = np.array(entries, np.int32).reshape(-1, 3).T
    rows, columns = (Side(len(labels), [*labels]) for labels in codes)
    reading, ones = Reading(f"lists in {table.format}"), np.ones(len(lines))
    return Links(table.source, reading, "pairs", rows, columns, starts, ends, ones, lines)


def with_lists_split(links: Links, known: Known) -> Links:
    """A cell may have a vertex, or a list such as 2 3 or ['a', 'b']."""

    def names(cell: str) -> list[str]:
        if known.get(cell) is not None and not re.fullmatch(r"\d+,0", cell):
            return [cell]
        if re.fullmatch(r"[\[({].*[\])}]", cell):
            cell = cell[1:-1].replace("'", '"')
        found = _names(cell.replace("|", ","), known)
        return [one for one in found if one not in NOT_LISTED or known.get(one) is not None] or [""]

    lists = [*map(names, links.columns.labels)]
    bounds = np.cumsum([0, *map(len, lists)])
    sizes = np.diff(bounds)[links.ends]
    within = np.arange(sizes.sum()) - np.repeat(sizes.cumsum() - sizes, sizes)
    links = links.only(np.repeat(np.arange(len(sizes)), sizes))
    labels = [name for some in lists for name in some]
    columns = replace(links.columns, size=len(labels), labels=labels)
    return replace(links, columns=columns, ends=bounds[links.ends] + within)


def _names(text: str, known: Known) -> list[str]:
    return [name for name, _ in names_in(text, known)]
