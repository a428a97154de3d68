"""Tables whose header says nothing, or that have none: bare points, and bare pairs."""

import re
from collections.abc import Sequence

from cspbench.reading.formats.numbers import NOT_LISTED, is_number
from cspbench.reading.formats.shapes.pair_columns import are_pairs, is_cost
from cspbench.reading.formats.tables.header import Headed
from cspbench.reading.formats.tables.table import Row, Table
from cspbench.reading.labels import counts_up

# What pandas, R, polars, Power Query and QGIS call columns that have no names.
_DEFAULT_HEADER = re.compile(
    r"(?:|index|unnamed: 0|id|name|label|node|vertex),(?:0,1|1,2)"
    r"|,?(?:v|x|column_?|field_)[01],(?:v|x|column_?|field_)[12]",
    re.IGNORECASE,
)


def find_bare_points(tables: Sequence[Table]) -> Headed | None:
    """Without a header there is no telling a title from a damaged row, so all rows are points."""
    for table in tables:
        rows = _rows(table)
        if not rows:
            continue
        line, cells = rows[0]
        headings = ["id", "x", "y"][-len(cells) :]
        if _DEFAULT_HEADER.fullmatch(",".join(cells)) and len(cells) in (2, 3):
            return Headed(table, line, headings)
        if len(cells) in (2, 3) and all(map(is_number, cells[-2:])):
            is_header = _is_default_header(table, rows)
            headed = Headed(table, line if is_header else line - 1, headings)
            if len(cells) == 3:
                _refuse_three_numbers(headed)
            return headed
    return None


def find_bare_pairs(tables: Sequence[Table]) -> Headed | None:
    """Find two columns that name the same vertices, and a third. Numbers need a cost's heading."""
    for table in tables:
        rows = _rows(table)
        if not rows or len(rows[0][1]) != 3:
            continue
        line, first = rows[0]
        has_header = not is_number(first[2]) or first[:2] == ["", ""]
        rows = rows[has_header:]
        is_three = all(len(c) == 3 and (is_number(c[2]) or c[2] in NOT_LISTED) for _, c in rows[:3])
        if is_three and are_pairs(rows, 0, 1):
            are_words = not any(is_number(cell) for _, cells in rows for cell in cells[:2])
            if has_header and (are_words or is_cost(first[2])):
                return Headed(table, line, first)
            if not has_header and not is_number(first[1]):
                return Headed(table, line - 1, ["", "", ""])
            if first[:2] == ["", ""]:
                return Headed(table, line, first)
    return None


def _rows(table: Table) -> list[Row]:
    lines = {line for line, content in table.first_lines if content.startswith("sep=")}
    return [row for row in table.head if row[0] not in lines]


def _is_default_header(table: Table, rows: list[Row]) -> bool:
    """pandas heads unnamed columns 0,1. As a point, that would be written like the others."""
    (line, first), *others = rows
    if not others or not counts_up(first):
        return False
    written = dict(table.first_lines)
    if written[line].endswith('"') and not written[others[0][0]].endswith('"'):
        return True
    if first not in (["0", "1"], ["0", "1", "2"]):
        return False
    if all(re.search("[.,]", cell) for _, cells in others for cell in cells[-2:]):
        table.source.warn(f"{','.join(first)} is skipped, as the header that pandas writes", line)
        return True
    raise table.source.error(
        f"{','.join(first)} may be a point, or the header that pandas gives unnamed columns; "
        f"put the header {'x,y' if len(first) == 2 else 'id,x,y'} above it or in its place",
        line,
    )


def _refuse_three_numbers(headed: Headed) -> None:
    records = headed.records()
    firsts = records.column(0)
    if all(map(is_number, firsts)) and not counts_up(firsts):
        raise records.source.error(
            "three columns of numbers may be id,x,y or x,y,z or from,to,cost; "
            "add one of these as a header",
            records.rows[0][0],
        )
