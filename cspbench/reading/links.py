"""What a table of costs, walks or cover sets says, before it is matched with any vertex."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Floats
from cspbench.errors import InputError
from cspbench.reading.graph import Reading
from cspbench.reading.limits import MAX_SPARE_VALUES, MAX_STOPS_TIMES_VERTICES
from cspbench.reading.source import Source

Indices = NDArray[np.integer[Any]]


class Known(NamedTuple):
    """The places that a table is about, which tell its labels from its numbers.

    Attributes:
        get: Returns a vertex for a label, or None.
        sizes: How many places there may be on a side that has no labels.
    """

    get: Callable[[object], int | None]
    sizes: Collection[int]

    @property
    def most_values(self) -> int:
        """How many a table may have: some for each pair, and more for places of other instances."""
        return min(4 * max(self.sizes) ** 2 + MAX_SPARE_VALUES, MAX_STOPS_TIMES_VERTICES)

    def count_among(self, cells: Sequence[str]) -> int:
        return sum(self.get(cell) is not None for cell in cells)


@dataclass(frozen=True)
class Side:
    """The places that links start from, or those that they lead to.

    Attributes:
        holds: "homes" or "stops", if a heading says so.
        addresses: What a routing engine calls each place, which may or may not be its label.
        locations: The longitude and latitude at which the engine put each place, or NaN.
        snaps: How many metres it says that it moved each place to get there, or NaN.
    """

    size: int
    labels: Sequence[str] = ()
    holds: str | None = None
    addresses: Sequence[str] = ()
    locations: Floats | None = None
    snaps: Floats | None = None


@dataclass(frozen=True)
class Links:
    """Values from some places to some others, each with its row, its column and perhaps its line.

    Attributes:
        values: NaN where a pair has a row, but no value.
        shape: "directed" if its form says for each pair which ways it goes, as an engine's does.
        may_have_marks: A number may stand for no road. An engine has null for that.
        doubt: Why the headings do not say which way the links go, if they do not.
    """

    source: Source
    reading: Reading
    shape: Literal["matrix", "pairs", "directed"]
    rows: Side
    columns: Side
    starts: Indices
    ends: Indices
    values: Floats
    lines: Indices | None = None
    may_have_marks: bool = True
    doubt: InputError | None = None

    @classmethod
    def of_array(cls, source: Source, reading: Reading, array: Floats, *sides: Side) -> Self:
        """NaN stands for no value."""
        rows, columns = sides or map(Side, array.shape)
        starts, ends = np.nonzero(~np.isnan(array))
        values = array[starts, ends]
        return cls(source, reading, "directed", rows, columns, starts, ends, values, None, False)

    @property
    def is_located(self) -> bool:
        return self.rows.locations is not None and self.columns.locations is not None

    @property
    def is_home_first(self) -> bool | None:
        if self.rows.holds is None and self.columns.holds is None:
            return None
        return self.rows.holds == "homes" or self.columns.holds == "stops"

    def turned(self) -> Self:
        return replace(
            self, rows=self.columns, columns=self.rows, starts=self.ends, ends=self.starts
        )

    def only(self, entries: Any) -> Self:
        """Keep the entries that these indices or marks pick."""
        starts, ends, values = self.starts[entries], self.ends[entries], self.values[entries]
        lines = None if self.lines is None else self.lines[entries]
        return replace(self, starts=starts, ends=ends, values=values, lines=lines)

    def lines_of(self, start: int, end: int) -> list[int]:
        is_its = (self.starts == start) & (self.ends == end)
        return [] if self.lines is None else list(self.lines[is_its].tolist())

    def line(self, entry: int | np.integer[Any]) -> int | None:
        return None if self.lines is None else int(self.lines[entry])
