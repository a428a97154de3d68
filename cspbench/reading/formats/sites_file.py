"""Sites files: a table with a column of labels, and any of visit, demand and visit_cost."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from cspbench.reading.formats.content import read_content
from cspbench.reading.formats.maps.features import Features
from cspbench.reading.formats.numbers import read_numbers
from cspbench.reading.formats.shapes.points import heads_points
from cspbench.reading.formats.tables.header import Headed, find_header
from cspbench.reading.formats.tables.opening import Tables, choose_tables
from cspbench.reading.formats.tables.records import (
    Records,
    bare,
    column_option,
    label_rank,
    named_columns,
    position_of,
)
from cspbench.reading.formats.tables.site_columns import site_role
from cspbench.reading.graph import Graph
from cspbench.reading.labels import VertexFinder, counts_up
from cspbench.reading.options import SITE_ROLES, Options
from cspbench.reading.sites import SiteValues, is_yes_or_no
from cspbench.reading.source import Source, quote

# What R, pandas and databases write for an empty cell.
_EMPTY = {"", "NA", "<NA>", "NaN", "nan", "NULL", "null", "None", "-"}
_NEAR_MISS = re.compile("vis|dema|cost|requir|depot")


def read_sites(
    path: str | Path, graph: Graph, options: Options, sites: SiteValues
) -> dict[str, str]:
    """Set the values that the file has. If it is the instance's own, return the headings used."""
    records, has_points = _records(path, options)
    own = graph.records if has_points and _is_same(records.source, graph.source) else None
    records, is_own = own or records, own is not None
    source, headings = records.source, records.headings
    columns = _site_columns(records, options.columns or {})
    if not any(set(records.column(column)) - _EMPTY for column in columns.values()):
        source.warn("there are no values under visit, demand or visit_cost")
    # The rows of an instance's own table are its vertices, even if they have no labels.
    if is_own:
        vertices = list(range(len(records.rows)))
    else:
        vertices = _vertices(records, graph, columns, options.columns or {})
    for role, column in columns.items():
        rows = zip(vertices, records.lines, records.column(column), strict=True)
        filled = [row for row in rows if row[2] not in _EMPTY]
        cells = [(line, cell) for _, line, cell in filled]
        values = [cell for _, cell in cells]
        if role != "visit":
            values = read_numbers(
                source, cells, records.usual_mark, times=role == "visit_cost"
            ).tolist()
        elif len(values) == len(graph.labels) and all(map(is_yes_or_no, set(values))):
            source.warn(
                "under visit, yes or 1 is read as required and no or 0 as never; "
                "write optional for a vertex that the tour may choose"
            )
        for (vertex, line, _), value in zip(filled, values, strict=True):
            sites.set(source, vertex, role, value, line)
    return {role: headings[column] for role, column in columns.items() if is_own}


def _is_same(one: Source, other: Source) -> bool:
    return one.sheet == other.sheet and os.path.realpath(one.name) == os.path.realpath(other.name)


def _records(path: str | Path, options: Options) -> tuple[Records, bool]:
    """Return the rows, and whether they are points as well."""
    source, named = Source(path, has_sites=True), options.columns or {}
    source, content = read_content(source, path, options.sites_sheet, "--sites-sheet")
    if isinstance(content, Features):
        return content.records(options), True
    wanted = [named[role] for role in SITE_ROLES if role in named]

    def heads_sites(cells: list[str]) -> bool:
        is_named = any(position_of(heading, cells) is not None for heading in wanted)
        return len(cells) > 1 and (is_named or any(map(site_role, cells)))

    def header(tables: Tables) -> Headed | None:
        return find_header(tables, heads_sites)

    tables = choose_tables(
        source, content, sheet=options.sites_sheet, option="--sites-sheet", fits=header
    )
    if (headed := header(tables)) is None:
        raise _no_sites(tables[0].source)
    return headed.records(), heads_points(headed.headings, options)


def _no_sites(source: Source) -> Exception:
    return source.error("expected a column of labels, and one headed visit, demand or visit_cost")


def _site_columns(records: Records, named: Mapping[str, str]) -> dict[str, int]:
    source, headings = records.source, records.headings
    columns = named_columns(source, headings, named, *SITE_ROLES)
    for column, role in enumerate(map(site_role, headings)):
        is_open = role is not None and role not in named and column not in columns.values()
        if role and is_open and columns.setdefault(role, column) != column:
            raise source.error(f"two columns are headed {role}", records.line)
    if not columns:
        raise _no_sites(source)
    for column, heading in enumerate(headings):
        is_unused = column not in columns.values() and len(columns) < len(SITE_ROLES)
        if is_unused and _NEAR_MISS.search(bare(heading)):
            source.warn(f"ignoring {quote(heading)}; sites are visit, demand and visit_cost")
    return columns


def _vertices(
    records: Records, graph: Graph, taken: Mapping[str, int], named: Mapping[str, str]
) -> list[int]:
    source, finder = records.source, VertexFinder(records.source, graph.labels, graph.names)
    column = named_columns(source, records.headings, named, "site").get("site")
    if column is None:
        column = _label_column(records, graph, finder, taken)
    lines: dict[int, int] = {}
    for line, label in zip(records.lines, records.column(column), strict=True):
        if (first := lines.setdefault(finder.find(label, line), line)) != line:
            raise source.error(f"{quote(label)} is repeated from {source.part} {first}", line)
    return list(lines)


def _label_column(
    records: Records, graph: Graph, finder: VertexFinder, taken: Mapping[str, int]
) -> int:
    """Take the column that is headed like the instance's labels, or else that names vertices."""
    headings = records.headings
    free = [column for column in range(len(headings)) if column not in taken.values()]
    if not free:
        raise _no_sites(records.source)
    if (same := position_of(graph.reading.used.get("id") or "id", headings)) in free:
        return int(same or 0)
    headed = [column for column in free if headings[column]]
    likely = [c for c in headed if label_rank(headings[c]) is not None] or headed[:1]
    readings = {c: [*map(finder.get, records.column(c))] for c in likely[:10]}
    fitting = [column for column, vertices in readings.items() if None not in vertices]
    for other in fitting[1:]:
        if readings[other] != readings[fitting[0]]:
            raise records.source.error(
                f"the labels may be {quote(headings[fitting[0]])} or {quote(headings[other])}; "
                f"choose, as with {column_option('site', headings[other])}",
                records.line,
            )
    # A column without a heading is an index of pandas', which has the labels if no other does.
    is_index = not headings[free[0]] and None not in map(finder.get, records.column(free[0]))
    is_labelled = likely and label_rank(headings[likely[0]]) is not None
    if not fitting and (
        not likely or (is_index and not is_labelled and not counts_up(records.column(free[0])))
    ):
        return free[0]
    return (fitting or likely)[0]
