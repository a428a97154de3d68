"""Which columns of a table of pairs hold the two ends and the cost."""

import re
from collections.abc import Mapping

from cspbench.reading.formats.numbers import NOT_LISTED, is_number
from cspbench.reading.formats.tables.header import Headed
from cspbench.reading.formats.tables.records import (
    column_option,
    named_columns,
    position_of,
    unit_of,
    words_of,
)
from cspbench.reading.formats.tables.table import Row, cell_at
from cspbench.reading.source import quote

_KIND = (
    "(?:[ofv]?id|name|label|node|vertex|stop|place|point|zone|city|site|location|index|code|no)*"
)
_ENDS = [
    (
        "from|origins?|origen|origine|orig|sources?|src|input|in|von|van|o",
        "to|destinations?|destino|dest|dst|targets?|tgt|near|nach|naar|d",
    ),
    ("start|depart|partenza|origem|from", "end|ziel|arrivee|arrivo|destino|destination|to"),
    ("i", "j"),
    ("u", "v"),
    ("(?:var|item)?1", "(?:var|item)?2"),
    ("level0", "level1"),
    ("row", "col(?:umn)?"),
    ("index", "variable"),
]
_COST = re.compile(
    r"dist|cost|time|duration|length|weight|impedance|value|freq|entfernung|afstand|^[cdtw](ij)?$"
)
_NO_COST = re.compile(r"(?:id|rank|index|^no|^nr|^lat|^lon|^x|^y|lat|lon|lng|itude)$|^shape|^$")


def find_ends(headings: list[str], columns: Mapping[str, str]) -> tuple[int, int] | None:
    if "from" in columns and "to" in columns:
        start, end = (position_of(columns[role], headings) for role in ("from", "to"))
        return None if start is None or end is None else (start, end)
    names = ["".join(words_of(heading)) for heading in headings]
    for words in _ENDS:
        starts, ends = (
            {
                match[1] + match[2]: column
                for column, name in enumerate(names)
                if not name.isdecimal()
                and (match := re.fullmatch(f"({_KIND})(?:{word})({_KIND})", name))
            }
            for word in words
        )
        # Where there are both ids and names, the two ends must go by the same.
        if kinds := [kind for kind in starts if kind in ends]:
            return starts[kinds[0]], ends[kinds[0]]
        if len(starts) == len(ends) == 1:
            return next(iter(starts.values())), next(iter(ends.values()))
    return None


def is_cost(heading: str) -> bool:
    return bool(_COST.search("".join(words_of(heading))) or unit_of(heading))


def are_pairs(rows: list[Row], start: int, end: int) -> bool:
    """Say whether two columns name the same vertices, and one of them the same again and again."""
    starts, ends = ({cell_at(cells, column) for _, cells in rows} for column in (start, end))
    is_repeating = min(len(starts), len(ends)) < len(rows)
    return is_repeating and (bool(starts & ends) or min(len(starts), len(ends)) == 1)


def find_cost(
    headed: Headed, ends: tuple[int, int], columns: Mapping[str, str], role: str = "cost"
) -> int:
    """`role` is what a refusal tells the user to name."""
    source, headings = headed.table.source, headed.headings
    if named := named_columns(source, headings, columns, "cost"):
        return named["cost"]
    names = {c: "".join(words_of(heading)) for c, heading in enumerate(headings) if c not in ends}
    if len(names) == 1 and not re.search("id$|rank", "".join(names.values())):
        return next(iter(names))
    others = [c for c, name in names.items() if not _NO_COST.search(name)]
    numeric = [c for c in others if _holds_numbers(headed.head, c)]
    costs = [c for c in numeric if is_cost(headings[c])]
    # QNEAT3 gives the parts of a cost beside their sum.
    if {"networkcost", "totalcost"} <= set(names.values()):
        costs = [c for c in costs if names[c] == "totalcost"]
    if len(costs) == 1:
        return costs[0]
    if not (costs := costs or numeric):
        raise source.error("these pairs have no column of costs", headed.line)
    raise source.error(
        f"the cost may be {' or '.join(quote(headings[c]) for c in costs[:5])}; "
        f"choose, as with {column_option(role, headings[costs[0]])}",
        headed.line,
    )


def _holds_numbers(rows: list[Row], column: int) -> bool:
    cells = {cell_at(cells, column) for _, cells in rows} - NOT_LISTED
    return any(map(is_number, cells))
