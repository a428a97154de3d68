"""Files that would pass for cover sets, but may well be something else."""

from cspbench.reading.formats.covers.columns import REACH, is_measure
from cspbench.reading.formats.covers.flags import flag
from cspbench.reading.formats.tables.table import Table
from cspbench.reading.labels import VertexFinder, counts_up, whole_number
from cspbench.reading.names import names_in
from cspbench.reading.source import Source, quote
from cspbench.reading.text import is_comment

_FEWEST_COUNTED = 4
_FEWEST_DISTANCES = 6


def check_lists(table: Table, finder: VertexFinder, header_line: int) -> None:
    lines = [one for one in table.first_lines if one[0] > header_line and not is_comment(one[1])]
    rows = [names for _, text in lines if (names := [n for n, _ in names_in(text, finder)])]
    if not rows or ":" in lines[0][1]:
        return
    if doubt := _other_reading(rows):
        raise table.source.error(f"these may be lists of vertices, or {doubt}", lines[0][0])
    if not header_line and lines[0][1] == "0,1" and all(len(names) == 2 for names in rows):
        table.source.warn(
            "0,1 is read as a pair; if it is pandas' header, put vertex,covers in its place",
            lines[0][0],
        )


def warn_of_all_distances(source: Source, headings: list[str], listed: dict[int, set[int]]) -> None:
    """Half of all pairs is what one triangle of a table has, or one that lacks some roads."""
    pairs, others = sum(map(len, listed.values())), set().union(*listed.values())
    is_dense = pairs >= _FEWEST_DISTANCES and 2 * pairs >= len(listed) * len(others)
    if is_dense and (measure := next(filter(is_measure, headings), None)):
        source.warn(
            f"all {pairs:,} pairs are read as covering, whatever their {quote(measure)}; {REACH}"
        )


def _other_reading(rows: list[list[str]]) -> str | None:
    firsts, longest = [names[0] for names in rows], max(map(len, rows))
    is_headed = len(rows[0]) > 2 and counts_up(rows[0]) and firsts[0] in firsts[1:2]
    if is_headed or (len(set(firsts)) < len(firsts) and {*map(len, rows)} == {3}):
        return (
            "have a distance, an index or a header among them; "
            "add a header, such as vertex,covers,distance, or a colon after each first vertex; "
            + REACH
        )
    are_flags = all(flag(name) is not None for names in rows for name in names[1:])
    if are_flags and any(len(set(names[1:])) < len(names) - 1 for names in rows):
        return "a matrix of 0 and 1; give a matrix a header with the vertices"
    are_counted = all(len(names) > 1 and whole_number(names[1]) == len(names) - 2 for names in rows)
    if are_counted and longest > 2 and len(rows) >= _FEWEST_COUNTED:
        return (
            "have their length in second place; "
            "add the header vertex,count,covers, or a colon after each first vertex"
        )
    return None
