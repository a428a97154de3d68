"""Which column of a table of points has their labels."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from cspbench.errors import InputError
from cspbench.label import Label
from cspbench.reading.formats.tables.records import (
    LabelRank,
    Records,
    column_option,
    label_rank,
    named_columns,
)
from cspbench.reading.formats.tables.site_columns import may_count_people, site_role
from cspbench.reading.labels import check_labels, labels_of, spelling
from cspbench.reading.source import quote

_NAMES = (LabelRank.NAME, LabelRank.OTHER_NAME)


class Naming(NamedTuple):
    """The labels, their column unless they only count the rows, and other names for each.

    Unlike labels and codes, names may be empty or repeated.
    """

    labels: tuple[Label, ...]
    column: int | None
    names: list[str]
    codes: list[str]


class _Candidate(NamedTuple):
    """A column that is headed like labels. The best sorts first.

    Attributes:
        is_shared: More cells are repeats than a slip explains, as where each home names its zone.
        is_unique: Every row has a cell of its own.
    """

    rank: LabelRank
    is_shared: bool
    is_not_gtfs: bool
    column: int
    is_unique: bool


def find_labels(
    records: Records, axes: Collection[int], columns: Mapping[str, str], *, is_plain: bool
) -> Naming:
    """Take a known id, a name, or else a column that looks like one and whose cells all differ."""
    source, headings = records.source, records.headings
    candidates = sorted(
        _candidate(records, column, rank)
        for column, rank in enumerate(map(label_rank, headings))
        if rank is not None and column not in axes and any(records.column(column))
    )
    column = named_columns(source, headings, columns, "id").get("id")
    if column is None:
        column = _best(records, candidates, axes, is_plain=is_plain)
    others = [one for one in candidates if one.is_unique and one.column != column]
    labels: tuple[Label, ...] = tuple(range(1, len(records.rows) + 1))
    if column is not None:
        labels = labels_of(records.column(column))
        try:
            check_labels(source, labels, records.lines)
        except InputError as error:
            fixes = [column_option("id", headings[one.column]) for one in others[:1]]
            raise InputError("; for other labels, give ".join([str(error), *fixes])) from None
    named = [one for one in candidates if one.rank in _NAMES and one.column != column]
    seconds = (records.column(one.column) for one in named + others)
    names = next((cells for cells in seconds if not "".join(cells).isdecimal()), [])
    thirds = (records.column(one.column) for one in sorted(others, key=lambda o: o not in named))
    codes = (cells for cells in thirds if cells != names and not any(map(str.isdecimal, cells)))
    return Naming(labels, column, names, next(codes, []))


def _candidate(records: Records, column: int, rank: LabelRank) -> _Candidate:
    different, n = _different(records, column), len(records.rows)
    is_not_gtfs = records.headings[column].casefold() != "stop_id"
    is_shared = n - different > max(1, n // 10) or 2 * different <= n
    return _Candidate(rank, is_shared, is_not_gtfs, column, different == n)


def _different(records: Records, column: int) -> int:
    return len({*map(spelling, records.column(column))} - {""})


def _best(
    records: Records, candidates: list[_Candidate], axes: Collection[int], *, is_plain: bool
) -> int | None:
    """Beside plain headings such as x and y, only an id or the first column is taken.

    So the numbers in a cover file keep their meaning when another column is added.
    """
    source, headings = records.source, records.headings
    if [one.rank for one in candidates[:2]] == [LabelRank.ID] * 2:
        fix = column_option("id", headings[candidates[0].column])
        raise source.error(f"two columns are headed id; choose, as with {fix}", records.line)
    first = next((column for column, heading in enumerate(headings) if heading), 0)
    leading = [first] if first < min(axes, default=1) else [0] if first else []
    sure = LabelRank.NAME if is_plain else LabelRank.PLACE_ID
    last = LabelRank.OTHER_ID if is_plain else max(LabelRank)
    considered = [one for one in candidates if one.rank <= last or one.column in leading]
    for one in considered:
        # An id with a few repeats is at fault, and no reason to take another column.
        is_an_id = one.rank == LabelRank.OTHER_ID and not one.is_shared
        if one.rank <= sure or one.is_unique or is_an_id:
            return one.column
    for column in leading:
        is_free = is_plain or not site_role(headings[column])
        if source.layer == "homes":  # Their demands and weights count without being asked for.
            is_free = not (site_role(headings[column]) or may_count_people(headings[column]))
        if is_free and _different(records, column) == len(records.rows):
            return column
    for one in [one for one in considered if not one.is_shared][:1]:
        source.warn(
            f"the places are numbered from 1, since {quote(headings[one.column])} "
            + _fault(records, one.column)
        )
    return None


def _fault(records: Records, column: int) -> str:
    part, firsts = records.source.part, {"": 0}
    for line, name in zip(records.lines, map(spelling, records.column(column)), strict=True):
        if firsts.setdefault(name, line) != line:
            break
    if not name:
        return f"is empty on {part} {line}"
    return f"has {quote(name)} on {part} {firsts[name]} and on {part} {line}"
