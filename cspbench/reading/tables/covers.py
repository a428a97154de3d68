"""Cover files: pairs, a matrix of 0 and 1, or on each line a vertex and those that it covers."""

import re
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from cspbench.errors import InputError
from cspbench.reading.cells.header import Headed, count_headings, find_header
from cspbench.reading.cells.table import Table, cell_at
from cspbench.reading.headings import bare, columns_headed, heads, is_cost, layer_of, words_of
from cspbench.reading.labels import counts_up
from cspbench.reading.links import Known, Links
from cspbench.reading.numbers import flag, is_number, read_flags
from cspbench.reading.source import quote
from cspbench.reading.tables import lists
from cspbench.reading.tables.edges import MatrixFinder
from cspbench.reading.tables.layout import Layout
from cspbench.reading.tables.matrix import TO_REACH, read_flag_matrix
from cspbench.reading.tables.pair_columns import find_ends
from cspbench.reading.tables.pairs import read_pairs

_ROLES = ("covers", "covered_by")
_ORDINAL = re.compile(r"\D*\d+|first|second|third|fourth|fifth")
_FEWEST_DISTANCES = 6


class _Columns(NamedTuple):
    """That of the vertex which a row is about, those that list others, and what those do to it."""

    subject: int
    others: list[int]
    role: str
    doubt: InputError | None = None


def is_cover(table: Table, known: Known) -> bool:
    headings = headed.headings if (headed := _find_header(table, known)) else []
    is_headed = columns_headed(headings[1:], *_ROLES) or find_ends(table.source, headings)
    return bool(is_headed or _find_flags(table, known))


def read_cover(table: Table, known: Known) -> Links:
    if layout := _find_flags(table, known):
        links, corner = read_flag_matrix(layout), re.split(r"[\\/]", layout.corner)[0]
        is_covered = "by" in words_of(corner) or bare(corner) in ("covered", "to")
        return links.turned() if is_covered or links.is_home_first else links
    role = "covers"
    if headed := _find_header(table, known):
        columns = _columns(headed)
        links, role = lists.with_lists_split(_listed(headed, columns, known), known), columns.role
        used = {role: headed.headings[columns.others[0]]} if columns.others else {}
        links = replace(links, reading=replace(links.reading, used=used), doubt=columns.doubt)
    else:
        links = lists.links_of(table, lists.lines_of(table, known, lists.last_title(table, known)))
    if "" in links.rows.labels:
        line = links.line((links.starts == links.rows.labels.index("")).argmax())
        raise table.source.error("the row lacks the vertex that it is about", line)
    return links if role == "covers" else links.turned()


def _find_flags(table: Table, known: Known) -> Layout | None:
    def is_value(cell: str) -> bool:
        return bool(cell) and (flag(cell) is not None or is_number(cell))

    if (layout := MatrixFinder(table, known, False, is_value).layout()) is None:
        return None
    names, n, rows = layout.names, max(known.sizes), layout.body[:20]
    are_flags = all(flag(c) is not None for row in rows for c in row.cells(layout.offset, 200))
    if not names:
        # In a list of three or more zeros and ones, some vertex would come twice.
        is_wide = {row.width - layout.offset for row in rows} == {layout.width}
        is_wide = is_wide and layout.width >= max(3, n * layout.is_labelled)
        return layout if are_flags and is_wide and len(rows) > 1 else None
    count = known.count_among(names)
    if layout.corner.endswith(":") or count < 2:
        return None
    # pandas heads the columns of a list 0, 1, 2, which are vertices too.
    is_partial = count == len(names) and not (count == 2 and counts_up(names))
    is_partial = is_partial and known.get(layout.corner) is None
    is_whole = count >= n and (are_flags or bool(layout.corner))
    return layout if is_whole or (are_flags and is_partial and layout.is_labelled) else None


def _find_header(table: Table, known: Known) -> Headed | None:
    source = table.source

    def accepts(cells: list[str]) -> bool:
        words = [cell.removesuffix(":") for cell in cells if cell]
        vertices, headings = known.count_among(words), count_headings(source, words)
        # A vertex may be called like a heading, but hardly will every heading be a vertex.
        if vertices == len(words) or (known.get(words[0]) is not None and headings < len(words)):
            return False
        if table.spaced and not count_headings(source, words[:1]):
            return False  # Any sentence may have such a word in it.
        is_a_pair = len(cells) == len(words) == 2 and not (vertices or any(map(is_number, words)))
        has_roles = columns_headed(words[1:], *_ROLES) or source.named(cells, *_ROLES)
        is_first = heads(words[0], "vertex", "id", *["homes", "stops"] * (len(words) > 1))
        return bool(is_a_pair or has_roles or is_first or find_ends(source, cells))

    return find_header(table, accepts)


def _listed(headed: Headed, columns: _Columns, known: Known) -> Links:
    table, source, headings = headed.table, headed.table.source, headed.headings
    taken, width = [columns.subject, *columns.others], len(headings)
    rest = sorted({*range(width)} - {*taken})
    widest = max((len(cells) for _, cells in headed.head), default=0)
    if width <= 2:
        lists.refuse_other_readings(table, known, headed.line)
    is_loose = min(width, widest) <= 1 or all(":" in cell for cell in headed.sample(0))
    if columns.subject == 0 and not rest and (is_loose or table.spaced):
        return lists.links_of(table, lists.lines_of(table, known, headed.line))
    if len(taken) > 2 or widest > width:
        rows, skipped = headed.rows(is_open=taken[-1] == width - 1), {taken[0], *rest}
        listing = ((line, [cell_at(row, taken[0]), *_others(row, skipped)]) for line, row in rows)
        return lists.links_of(table, listing)
    flags = [column for column in rest if heads(headings[column], "covers")]
    links, batches = read_pairs(headed, (taken[0], taken[1]), {"flag": flags[0]} if flags else {})
    if batches.get("flag"):
        return links.only(np.concatenate([read_flags(source, one) for one in batches["flag"]]) > 0)
    # Half of all pairs is what one triangle of a table has, or one that lacks some roads.
    pairs, costs = len(links.values), [headings[c] for c in rest if is_cost(headings[c])]
    is_dense = pairs >= max(_FEWEST_DISTANCES, links.rows.size * links.columns.size / 2)
    if is_dense and costs and not source.named(headings, *_ROLES):
        raise source.error(
            f"these {pairs:,} pairs may all cover, or only those of a small {quote(costs[0])}; "
            f"for all, give {source.naming((columns.role, headings[taken[1]]))}; {TO_REACH}"
        )
    return links


def _others(row: list[str], skipped: set[int]) -> list[str]:
    return [cell for column, cell in enumerate(row) if column not in skipped]


def _columns(headed: Headed) -> _Columns:
    source = headed.table.source
    headings = [heading.removesuffix(":") for heading in headed.headings]
    named, ends = source.named(headings, *_ROLES), find_ends(source, headings) or ()
    covers, by = (
        [named[r]] if r in named else [] if named else columns_headed(headings, r) for r in _ROLES
    )
    kinds = (columns_headed(headings, kind) for kind in ("vertex", "homes", "stops", "id"))
    subjects = [c for c in dict.fromkeys([*ends, *chain(*kinds)]) if c not in covers + by]
    free = [c for c, one in enumerate(headings) if one and c not in subjects + covers + by]
    unknown = [c for c in free if not heads(headings[c], "remark") and not is_cost(headings[c])]

    def either_way(column: int) -> InputError:
        cause = "a row may say what its vertex covers, or what covers it"
        heading = headed.headings[column]
        return source.doubt(cause, *((role, heading) for role in _ROLES), line=headed.line)

    is_either = by and (covers or bare(headings[by[0]]) == "covering")
    if is_either and not named and columns_headed(headings, "vertex"):
        raise either_way((covers or by)[0])
    if by and covers and (named or not subjects):
        return _Columns(by[0], covers, "covers")
    subjects = subjects or [unknown.pop(0) if unknown else 0]
    is_home = heads(headings[subjects[0]], "homes")
    if ends and not named and not by and ends[1] not in covers:
        others, is_covered = [ends[1]], is_home or layer_of(headings[ends[1]]) == "stops"
        is_covered = is_covered and len({layer_of(headings[column]) for column in ends}) > 1
    elif others := by or covers:
        # The like of home,nearest is turned round, but home,covers is not.
        is_covered = bool(by) or (is_home and not named and "near" in bare(headings[others[0]]))
    else:
        others, unknown = sorted(subjects[1:] + unknown), []
        is_covered = is_home or any(heads(headings[column], "stops") for column in others)
        is_plain = all(_ORDINAL.fullmatch(bare(headings[column])) for column in others)
        if not is_plain and not (len(others) == 1 and layer_of(headings[others[0]])):
            return _Columns(subjects[0], others, "covers", either_way(others[0]))
    if subjects[0] in others or (not others and len(headings) > 1):
        cause = "expected the headings vertex and covers, or vertex and covered_by"
        raise source.error(cause, headed.line)
    if unknown and not named:
        fix = source.naming((_ROLES[is_covered], headings[others[0]]))
        raise source.error(
            f"{quote(headings[unknown[0]])} may hold vertices or something else; "
            f"to read only {quote(headings[others[0]])}, give {fix}",
            headed.line,
        )
    return _Columns(subjects[0], others, _ROLES[is_covered])
