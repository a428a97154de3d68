"""Costs from the places of some rows to those of some columns, before they are matched."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.reading.formats.tables.records import unit_of, words_of
from cspbench.reading.graph import Reading
from cspbench.reading.source import Source

TIMES, DISTANCES = "times", "distances"


class Wanted(NamedTuple):
    """What a table is read for.

    Attributes:
        role: "travel" or "reach", as its option and its role in --column are called.
        count_known: Says how many of some cells are labels of the instance.
    """

    role: str
    columns: Mapping[str, str]
    sheet: str | None
    count_known: Callable[[Sequence[str]], int]

    @property
    def measure(self) -> str:
        """What to take from a table that has both."""
        return TIMES if self.role == "travel" else DISTANCES


@dataclass(frozen=True)
class Side:
    """The rows or the columns.

    Attributes:
        holds: "homes" or "stops", if a heading says so.
        locations: The longitude and latitude at which a routing engine put each place, or NaN.
        snaps: How many metres it says that it moved each place to get there, or NaN.
    """

    size: int
    labels: Sequence[str] = ()
    holds: str | None = None
    locations: Floats | None = None
    snaps: Floats | None = None


@dataclass(frozen=True)
class CostTable:
    """The entries that have a cost, each with its row, its column, and its line if it has one."""

    source: Source
    reading: Reading
    rows: Side
    columns: Side
    starts: Ints
    ends: Ints
    costs: Floats
    lines: Ints | None = None

    @classmethod
    def of_matrix(
        cls,
        source: Source,
        reading: Reading,
        matrix: Floats,
        sides: tuple[Side, Side] | None = None,
        lines: Sequence[int] = (),
    ) -> Self:
        """NaN stands for no cost. `lines` has that of each row."""
        rows, columns = sides or map(Side, matrix.shape)
        starts, ends = np.nonzero(~np.isnan(matrix))
        line_of = np.array(lines)[starts] if lines else None
        return cls(source, reading, rows, columns, starts, ends, matrix[starts, ends], line_of)

    @property
    def is_located(self) -> bool:
        return self.rows.locations is not None and self.columns.locations is not None

    def turned(self) -> Self:
        return replace(
            self, rows=self.columns, columns=self.rows, starts=self.ends, ends=self.starts
        )

    def line(self, entry: int) -> int | None:
        return None if self.lines is None else int(self.lines[entry])


def measure_of(heading: str) -> str | None:
    name, unit = "".join(words_of(heading)), unit_of(heading)
    if unit in ("s", "min", "h") or re.search("time|duration", name):
        return TIMES
    return DISTANCES if unit or re.search("dist|length", name) else None
