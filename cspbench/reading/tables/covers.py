"""Cover files: pairs, a matrix of 0 and 1, or on each line a vertex and those that it covers."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from cspbench.reading.cells.header import Headed, count_headings, find_header
from cspbench.reading.cells.table import Table, cell_at
from cspbench.reading.graph import Reading
from cspbench.reading.headings import bare, columns_headed, heads, is_cost, layer_of, words_of
from cspbench.reading.labels import counts_up, whole_number
from cspbench.reading.links import Known, Links, Side
from cspbench.reading.names import names_in
from cspbench.reading.numbers import NOT_LISTED, flag, is_number, read_flags
from cspbench.reading.source import quote
from cspbench.reading.tables.layout import Layout, find_layout
from cspbench.reading.tables.matrix import TO_REACH, read_flag_matrix
from cspbench.reading.tables.pairs import find_ends, read_pairs
from cspbench.reading.text import filled_lines

_Listing = Iterable[tuple[int, list[str]]]

_ORDINAL = re.compile(r"\D*\d+|first|second|third|fourth|fifth")
_FEWEST_COUNTED = 4
_FEWEST_DISTANCES = 6


def is_cover(table: Table, known: Known) -> bool:
    headed = _find_header(table, known)
    is_listed = headed and columns_headed(headed.headings[1:], "covers", "covered_by")
    is_paired = headed and find_ends(table.source, headed.headings)
    return bool(is_listed or is_paired or _find_flags(table, known))


def read_cover(table: Table, known: Known) -> Links:
    if layout := _find_flags(table, known):
        links, corner = read_flag_matrix(layout), re.split(r"[\\/]", layout.corner)[0]
        is_covered = "by" in words_of(corner) or bare(corner) in ("covered", "to")
        return links.turned() if is_covered or links.is_home_first else links
    if headed := _find_header(table, known):
        return _by_header(headed, known)
    return _with_subjects(_links(table, _lines(table, known, _last_title(table, known))))


def _find_flags(table: Table, known: Known) -> Layout | None:
    def is_value(cell: str) -> bool:
        return bool(cell) and (flag(cell) is not None or is_number(cell))

    if (layout := find_layout(table, known, is_square=False, is_value=is_value)) is None:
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
        has_roles = any(heads(word, "covers", "covered_by") for word in words[1:] or words[:0])
        has_roles |= bool(source.named(cells, "covers", "covered_by") or find_ends(source, cells))
        has_roles |= heads(words[0], "vertex", "id", "covered_by") or (
            len(words) > 1 and heads(words[0], "homes", "stops")
        )
        # A vertex may be called like a heading, but hardly will every heading be a vertex.
        is_data = known.get(words[0]) is not None and count_headings(source, words) < len(words)
        is_data |= known.count_among(words) == len(words)
        is_sentence = bool(table.spaced) and not count_headings(source, words[:1])
        return has_roles and not is_data and not is_sentence

    return find_header(table, accepts)


def _by_header(headed: Headed, known: Known) -> Links:
    table, source, headings = headed.table, headed.table.source, headed.headings
    subject, others, is_covered = _columns(headed)
    rest = [c for c in range(len(headings)) if c != subject and c not in others]
    widths = {len(cells) for _, cells in headed.head}
    if len(headings) <= 2:
        _refuse_other_readings(table, known, headed.line)
    is_loose = widths <= {1} or all(":" in cell for cell in headed.sample(0)) or table.spaced
    if subject == 0 and not rest and (is_loose or len(headings) == 1):
        links = _links(table, _lines(table, known, headed.line))
    elif len(others) > 1 or max(widths, default=0) > len(headings):
        rows = headed.rows(is_open=others[-1] == len(headings) - 1)
        columns = [subject, *others]
        links = _links(
            table,
            ((n, [cell_at(row, c) for c in columns] + row[len(headings) :]) for n, row in rows),
        )
    else:
        flags = dict(
            zip(["covers"], (c for c in rest if heads(headings[c], "covers")), strict=False)
        )
        links, batches = read_pairs(headed, (subject, others[0]), flags)
        for some in batches.values() if len(links.values) else ():
            links = links.only(np.concatenate([read_flags(source, batch) for batch in some]) > 0)
        if not flags and not source.named(headings, "covers", "covered_by"):
            _refuse_all_distances(headed, links, rest, "covered_by" if is_covered else "covers")
    used = {"covered_by" if is_covered else "covers": headings[c] for c in others[:1]}
    links = _with_lists_split(_with_subjects(links), known)
    links = replace(links, reading=replace(links.reading, used={**links.reading.used, **used}))
    return links.turned() if is_covered else links


def _columns(headed: Headed) -> tuple[int, list[int], bool]:
    """Return the column that a row is about, those that list others, and whether these cover it."""
    source = headed.table.source
    headings = [heading.removesuffix(":") for heading in headed.headings]
    named = source.named(headings, "covers", "covered_by")
    covers, by = (columns_headed(headings, role) for role in ("covers", "covered_by"))
    ends = find_ends(source, headings)
    if named:
        covers, by = (
            [named[role]] * (role in named) if role in named else []
            for role in ("covers", "covered_by")
        )
    subjects = [
        c for kind in ("vertex", "homes", "stops", "id") for c in columns_headed(headings, kind)
    ]
    subjects = [c for c in dict.fromkeys([*subjects, *(ends or ())]) if c not in covers + by]
    unknown = [
        c
        for c, one in enumerate(headings)
        if one and c not in subjects + covers + by and not heads(one, "remark") and not is_cost(one)
    ]
    is_either = bool(by and (covers or bare(headings[by[0]]) == "covering"))
    if is_either and not named and columns_headed(headings, "vertex"):
        raise _either_way(headed, headed.headings[(covers or by)[0]])
    if by and covers and (named or not subjects):
        return by[0], covers, False
    if ends and not named and not by and not {*ends} & {*covers}:
        layers = [layer_of(headings[column]) for column in ends]
        is_covered = layers[0] != layers[1] and ("homes", "stops") in (
            (layers[0], "stops"),
            ("homes", layers[1]),
        )
        subjects, others = [ends[0]], [ends[1]]
    elif others := by or covers:
        # The like of home,nearest is turned round, but home,covers is not.
        is_near = not named and "near" in bare(headings[others[0]]) and bool(subjects)
        is_covered = bool(by) or (is_near and heads(headings[subjects[0]], "homes"))
    else:
        others, unknown = sorted(subjects[1:] + unknown), []
        first = headings[subjects[0]] if subjects else ""
        is_covered = heads(first, "homes") or any(heads(headings[c], "stops") for c in others)
        is_series = all(_ORDINAL.fullmatch(bare(headings[column])) for column in others)
        if not is_series and not (len(others) == 1 and layer_of(headings[others[0]])):
            raise _either_way(headed, headed.headings[others[0]])
    if not subjects:
        subjects, unknown = unknown[:1] or [0] * (not headings[0]), unknown[1:]
    if not subjects or (not others and len(headings) > 1):
        cause = "expected the headings vertex and covers, or vertex and covered_by"
        raise source.error(cause, headed.line)
    if unknown and not named:
        fix = source.naming(("covered_by" if is_covered else "covers", headings[others[0]]))
        raise source.error(
            f"{quote(headings[unknown[0]])} may hold vertices or something else; "
            f"to read only {quote(headings[others[0]])}, give {fix}",
            headed.line,
        )
    return subjects[0], others, is_covered


def _either_way(headed: Headed, heading: str) -> Exception:
    source = headed.table.source
    return source.error(
        "a row may say what its vertex covers, or what covers it; give "
        f"{source.naming(('covers', heading))} or {source.naming(('covered_by', heading))}",
        headed.line,
    )


def _refuse_all_distances(headed: Headed, links: Links, rest: list[int], role: str) -> None:
    """Half of all pairs is what one triangle of a table has, or one that lacks some roads."""
    source, pairs = links.source, len(links.values)
    is_dense = pairs >= _FEWEST_DISTANCES and 2 * pairs >= links.rows.size * links.columns.size
    for heading in (headed.headings[column] for column in rest if is_dense):
        if is_cost(heading):
            fix = source.naming((role, links.reading.used["to"]))
            raise source.error(
                f"these {pairs:,} pairs may all cover, or only those of a small {quote(heading)}; "
                f"for all, give {fix}; {TO_REACH}"
            )


def _last_title(table: Table, known: Known) -> int:
    """Return the line above the lists. What may be a header that we do not know is refused."""
    title = 0
    for line, content in table.first_lines:
        names = [name for name, _ in names_in(content, known)]
        if (
            content[0] not in ",;\t"
            and names
            and (known.get(names[0]) is not None or is_number(names[0]))
        ):
            break
        is_cut = len([*filter(None, table.cut(content))]) == 2 or content[0] in ",;\t"
        if is_cut or re.search(r"(?i)(?:covered|served)[ _]by(?! (?:it|each|th))", content):
            cause = "this is no vertex and no known header; use vertex,covers or vertex,covered_by"
            raise table.source.error(f"{quote(content)}: {cause}", line)
        if (
            any(known.get(name) is not None and not is_number(name) for name in names)
            or ":" in content
        ):
            break
        title = line
    _refuse_other_readings(table, known, title)
    return title


def _lines(table: Table, known: Known, after: int) -> Iterator[tuple[int, list[str]]]:
    for line, content in filled_lines(table.spaced or table.text):
        names = [name for name, _ in names_in(content.replace("|", ","), known)]
        if line > after and names and not content.startswith("sep="):
            yield line, [""] * (content[0] in ",;:") + names


def _refuse_other_readings(table: Table, known: Known, after: int) -> None:
    """Bare numbers could as well be pairs with an index or a distance, or a matrix."""
    lines = [(line, content) for line, content in table.first_lines if line > after]
    rows = [names for _, text in lines if (names := [name for name, _ in names_in(text, known)])]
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


def _links(table: Table, listing: _Listing) -> Links:
    """Link the first name of each list to the others, or to an empty one if there are none."""
    codes: tuple[dict[str, int], dict[str, int]] = {}, {}
    entries = [
        (codes[0].setdefault(first, len(codes[0])), codes[1].setdefault(other, len(codes[1])), line)
        for line, (first, *others) in listing
        for other in others or [""]
    ]
    starts, ends, lines = np.array(entries, np.int32).reshape(-1, 3).T
    sides = [Side(len(labels), [*labels]) for labels in codes]
    reading = Reading(f"lists in {table.format}")
    return Links(
        table.source, reading, "pairs", sides[0], sides[1], starts, ends, np.ones(len(lines)), lines
    )


def _with_subjects(links: Links) -> Links:
    if "" in links.rows.labels:
        line = links.line((links.starts == links.rows.labels.index("")).argmax())
        raise links.source.error("the row lacks the vertex that it is about", line)
    return links


def _with_lists_split(links: Links, known: Known) -> Links:
    """A cell may have a vertex, or a list such as 2 3 or ['a', 'b']."""

    def names(cell: str) -> list[str]:
        if known.get(cell) is not None and not re.fullmatch(r"\d+,0", cell):
            return [cell]
        if re.fullmatch(r"[\[({].*[\])}]", cell):
            cell = cell[1:-1].replace("'", '"')
        found = (name for name, _ in names_in(cell.replace("|", ","), known))
        return [
            name for name in found if name not in NOT_LISTED or known.get(name) is not None
        ] or [""]

    lists = [*map(names, links.columns.labels)]
    bounds = np.cumsum([0, *map(len, lists)])
    sizes = np.diff(bounds)[links.ends]
    within = np.arange(sizes.sum()) - np.repeat(sizes.cumsum() - sizes, sizes)
    links = links.only(np.repeat(np.arange(len(sizes)), sizes))
    labels = [name for some in lists for name in some]
    columns = replace(links.columns, size=len(labels), labels=labels)
    return replace(links, columns=columns, ends=bounds[links.ends] + within)
