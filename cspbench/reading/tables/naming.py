"""What the places of a table or a map are called."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from cspbench.arrays import Floats
from cspbench.errors import InputError
from cspbench.label import Label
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
        may_lead: It is considered for the labels, and not only as a further name.
    """

    rank: int
    is_shared: bool
    is_not_gtfs: bool
    column: int
    is_unique: bool
    is_numeric: bool
    may_lead: bool


def graph_of(
    records: Records,
    xy: Floats,
    axes: Mapping[str, int],
    words: Sequence[str],
    *,
    is_plain: bool = False,
) -> Graph:
    """`axes` are the columns of the coordinates, and `words` say what the format is."""
    source, headings = records.source, records.headings
    firsts: dict[object, int] = {}
    for row, ((_, cells), point) in enumerate(zip(records.rows, xy, strict=True)):
        firsts.setdefault((point.tobytes(), *cells), row)
    kept, repeat = [*firsts.values()], None
    if len(kept) < len(xy):
        single = replace(records, rows=[records.rows[row] for row in kept])
        column, _ = _label_column(single, axes.values(), is_plain)
        rank = None if column is None else label_rank(headings[column])
        # An id stands for one place, but several households may share an address.
        is_a_name = rank in (_NAME, _OTHER_NAME)
        if rank is not None and not (is_a_name and source.layer == "homes"):
            repeat = min({*records.lines} - {*single.lines})
            records, xy = single, xy[kept]
    column, others = _label_column(records, axes.values(), is_plain)
    named = source.named(headings, "name")
    texts = [one for one in others if not one.is_numeric]
    seconds = [one.column for one in texts if one.rank in (_NAME, _OTHER_NAME)]
    uniques = sorted((one.column for one in texts if one.is_unique), key=lambda c: c not in seconds)
    names = [*named.values(), *seconds, *uniques][: 1 - source.has_no("name")]
    codes = [other for other in uniques if other not in names]
    columns = ({} if column is None else {"id": column}) | dict(axes) | named
    unit = unit_of(headings[axes["x"]]) if "x" in axes else ""
    # A column of numbers that a few cells spoil may be what the other files go by.
    numeric = (one for one in others if one.may_lead and one.is_numeric and not one.is_shared)
    spoiled = [headings[one.column] for one in numeric if column is None]
    return Graph(
        source=source,
        labels=_labels(records, column, others),
        reading=Reading.of_columns(", ".join(filter(None, words)), headings, columns, unit),
        names=records.column(names[0]) if names else (),
        codes=records.column(codes[0]) if codes else (),
        is_numbered=column is None,
        label_doubt=f"{quote(spoiled[0])} has an empty or a repeated cell" if spoiled else "",
        repeat=repeat,
        records=records,
        xy=xy,
        lines=records.lines,
    )


def _label_column(
    records: Records, axes: Collection[int], is_plain: bool
) -> tuple[int | None, list[_Candidate]]:
    """Take a known id, a name, or else a first column whose cells all differ. Return the rest too.

    Beside plain headings such as x and y, no other code or name is taken. So the numbers in a cover
    file keep their meaning when a column is added.
    """
    source, headings, n = records.source, records.headings, len(records.rows)
    first = next((column for column, heading in enumerate(headings) if heading), 0)
    leading = first if first < min(axes, default=1) else 0 if first else None
    found = []
    for column, rank in enumerate(map(label_rank, headings)):
        if rank is not None and column not in axes and (cells := _different(records, column)):
            is_shared = n - len(cells) > max(1, n // 10) or 2 * len(cells) <= n
            may_lead = not is_plain or rank <= _OTHER_ID or column == leading
            order = rank, is_shared, headings[column].casefold() != "stop_id", column
            found.append(_Candidate(*order, len(cells) == n, "".join(cells).isdecimal(), may_lead))
    found.sort()
    named = source.named(headings, *source.columns)
    # An id with a few repeats is at fault, and no reason to take another column.
    ids = [c for c in found if c.rank <= _PLACE_ID or (c.rank == _OTHER_ID and not c.is_shared)]
    chosen = [one.column for one in found if one in ids or (one.may_lead and one.is_unique)]
    if "id" in named or source.has_no("id"):
        chosen = [named["id"]] if "id" in named else []
    elif [one.rank for one in found[:2]] == [_ID, _ID]:
        raise source.choice("id", [headings[one.column] for one in found[:2]], records.line)
    elif not chosen and leading is not None and leading not in named.values():
        is_free = not heads(headings[leading], *_VALUES)
        chosen = [leading] * (is_free and len(_different(records, leading)) == n)
    return next(iter(chosen), None), [one for one in found if one.column not in chosen[:1]]


def _different(records: Records, column: int) -> set[str]:
    return {*map(spelling, records.column(column))} - {""}


def _labels(records: Records, column: int | None, others: list[_Candidate]) -> tuple[Label, ...]:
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
