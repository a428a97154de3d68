"""Which column of a table of points has their labels."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from cspbench.reading.formats.tables.records import (
    Records,
    column_option,
    label_rank,
    named_columns,
)
from cspbench.reading.formats.tables.site_columns import site_role
from cspbench.reading.labels import Label, check_labels, labels_of, spelling


class Naming(NamedTuple):
    """The labels, their column unless they only count the rows, and a second name for each."""

    labels: tuple[Label, ...]
    column: int | None
    names: list[str]


def find_labels(
    records: Records, axes: Collection[int], columns: Mapping[str, str], *, is_plain: bool
) -> Naming:
    """Take an id, a name, or else a column that looks like one and whose cells all differ.

    Beside plain headings such as x and y, only the first column is guessed at, so that the numbers
    in a cover file keep their meaning when another column is added.
    """
    source, headings = records.source, records.headings
    ranked = sorted(
        (rank, column)
        for column, rank in enumerate(map(label_rank, headings))
        if rank is not None and column not in axes and any(records.column(column))
    )
    if [rank for rank, _ in ranked[:2]] == [0, 0] and "id" not in columns:
        fix = column_option("id", headings[ranked[0][1]])
        raise source.error(f"two columns are headed id; choose, as with {fix}", records.line)
    first = next((column for column, heading in enumerate(headings) if heading), 0)
    leading = [first] if first < min(axes, default=1) else [0] if first else []
    sure = [column for rank, column in ranked if rank < 2]
    guesses = [column for rank, column in ranked if rank > 1 and not is_plain] + [
        column for column in leading if is_plain or not site_role(headings[column])
    ]

    def differ(column: int) -> bool:
        return len({*map(spelling, records.column(column))} - {""}) == len(records.rows)

    column = named_columns(source, headings, columns, "id").get("id")
    if column is None and sure and (is_plain or ranked[0][0] == 0):
        column = sure[0]
    elif column is None:
        column = next(filter(differ, sure + guesses), None)
    labels: tuple[Label, ...] = tuple(range(1, len(records.rows) + 1))
    if column is not None:
        labels = labels_of(records.column(column))
        check_labels(source, labels, records.lines)
    others = (other for rank, other in sorted(ranked, key=lambda one: one[0] % 2 == 0))
    for other in others:
        if other != column and differ(other):
            names = records.column(other)
            # A number must never stand for two vertices.
            if not any(name.isdecimal() for name in names):
                return Naming(labels, column, names)
    return Naming(labels, column, [])
