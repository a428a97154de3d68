"""What the places of a table or a map are called."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from cspbench.arrays import Floats
from cspbench.errors import InputError
from cspbench.reading.cells.header import Records
from cspbench.reading.graph import Graph, Reading
from cspbench.reading.headings import LABEL_KINDS, heads, label_rank, unit_of
from cspbench.reading.labels import check_labels, labels_of
from cspbench.reading.source import NO_COLUMN, quote, spelling

_ID, _PLACE_ID, _NAME, _OTHER_ID, _CODE, _OTHER_NAME = range(len(LABEL_KINDS))
_VALUES = ("visit", "required", "demand", "visit_cost", "weight", "radius", "people")


class _Candidate(NamedTuple):
    """A column that is headed like labels. The best sorts first.

    Attributes:
        is_shared: More cells are repeats than a slip explains, as where each home names its zone.
        is_unique: Every row has a cell of its own.
    """

    rank: int
    is_shared: bool
    is_not_gtfs: bool
    column: int
    is_unique: bool
    is_numeric: bool


def graph_of(
    records: Records,
    xy: Floats,
    axes: Mapping[str, int],
    words: Sequence[str],
    *,
    is_plain: bool = False,
) -> Graph:
    """`axes` are the columns of the coordinates, and `words` say what the format is."""
    source, headings, taken = records.source, records.headings, axes.values()
    firsts: dict[object, int] = {}
    for row, ((_, cells), point) in enumerate(zip(records.rows, xy, strict=True)):
        firsts.setdefault((point.tobytes(), *cells), row)
    kept, repeat = [*firsts.values()], None
    if len(kept) < len(xy):
        single = replace(records, rows=[records.rows[row] for row in kept])
        column = _label_column(single, _candidates(single, taken), taken, is_plain)
        rank = None if column is None else label_rank(headings[column])
        # An id stands for one place, but several households may share an address.
        is_a_name = rank in (_NAME, _OTHER_NAME)
        if rank is not None and not (is_a_name and source.layer == "homes"):
            repeat = min({*records.lines} - {*single.lines})
            records, xy = single, xy[kept]
    candidates = _candidates(records, taken)
    column = _label_column(records, candidates, taken, is_plain)
    others = [one for one in candidates if one.column != column]
    named = source.named(headings, "name")
    texts = [one for one in others if not one.is_numeric]
    seconds = [one.column for one in texts if one.rank in (_NAME, _OTHER_NAME)]
    uniques = sorted((one.column for one in texts if one.is_unique), key=lambda c: c not in seconds)
    names = [*named.values(), *seconds, *uniques][: 1 - source.has_no("name")]
    codes = [other for other in uniques if other not in names]
    columns = ({} if column is None else {"id": column}) | dict(axes) | named
    unit = unit_of(headings[axes["x"]]) if "x" in axes else ""
    return Graph(
        source=source,
        labels=_labels(records, column, others),
        reading=Reading.of_columns(", ".join(filter(None, words)), headings, columns, unit),
        names=records.column(names[0]) if names else (),
        codes=records.column(codes[0]) if codes else (),
        is_numbered=column is None,
        label_doubt="" if column is not None else _doubt(records, candidates, taken, is_plain),
        repeat=repeat,
        records=records,
        xy=xy,
        lines=records.lines,
    )


def _candidates(records: Records, axes: Collection[int]) -> list[_Candidate]:
    found, n = [], len(records.rows)
    for column, heading in enumerate(records.headings):
        rank = None if column in axes else label_rank(heading)
        if rank is not None and (cells := {*map(spelling, records.column(column))} - {""}):
            is_shared = n - len(cells) > max(1, n // 10) or 2 * len(cells) <= n
            is_not_gtfs, is_numeric = heading.casefold() != "stop_id", "".join(cells).isdecimal()
            found += [_Candidate(rank, is_shared, is_not_gtfs, column, len(cells) == n, is_numeric)]
    return sorted(found)


def _leading(records: Records, axes: Collection[int]) -> int | None:
    """Return the first column if it is before the coordinates, or is an index with no heading."""
    first = next((column for column, heading in enumerate(records.headings) if heading), 0)
    return first if first < min(axes, default=1) else 0 if first else None


def _considered(
    records: Records, candidates: list[_Candidate], axes: Collection[int], is_plain: bool
) -> list[_Candidate]:
    """Beside plain headings such as x and y, only an id, a name or the first column is taken.

    So the numbers in a cover file keep their meaning when another column is added.
    """
    last, leading = _OTHER_ID if is_plain else _OTHER_NAME, _leading(records, axes)
    return [one for one in candidates if one.rank <= last or one.column == leading]


def _label_column(
    records: Records, candidates: list[_Candidate], axes: Collection[int], is_plain: bool
) -> int | None:
    """Take a known id, a name, or else a column that looks like one and whose cells all differ."""
    source, headings = records.source, records.headings
    if (named := source.named(headings, "id")) or source.has_no("id"):
        return named.get("id")
    if [one.rank for one in candidates[:2]] == [_ID, _ID]:
        fix = source.naming(("id", headings[candidates[0].column]))
        raise source.error(f"two columns are headed id; choose, as with {fix}", records.line)
    for one in _considered(records, candidates, axes, is_plain):
        # An id with a few repeats is at fault, and no reason to take another column.
        if one.rank <= _PLACE_ID or one.is_unique or (one.rank == _OTHER_ID and not one.is_shared):
            return one.column
    column = _leading(records, axes)
    if column is None or heads(headings[column], *_VALUES):
        return None
    is_free = column not in source.named(headings, *source.columns).values()
    is_unique = len({*map(spelling, records.column(column))} - {""}) == len(records.rows)
    return column if is_free and is_unique else None


def _labels(
    records: Records, column: int | None, others: list[_Candidate]
) -> tuple[int | str, ...]:
    if column is None:
        return tuple(range(1, len(records.rows) + 1))
    labels = labels_of(records.column(column))
    try:
        check_labels(records.source, labels, records.lines)
    except InputError as error:
        other = next((records.headings[one.column] for one in others if one.is_unique), NO_COLUMN)
        fix = records.source.naming(("id", other))
        raise InputError(f"{error}; for other labels, give {fix}") from None
    return labels


def _doubt(
    records: Records, candidates: list[_Candidate], axes: Collection[int], is_plain: bool
) -> str:
    """A column of numbers that a few cells spoil may be what the other files go by."""
    for one in _considered(records, candidates, axes, is_plain):
        if one.is_numeric and not one.is_shared:
            return f"{quote(records.headings[one.column])} has an empty or a repeated cell"
    return ""
