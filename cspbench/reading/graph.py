"""What every reader produces: the vertices and how far apart they are, before any option."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cspbench.arrays import Floats
from cspbench.instance.distances.listed import ListedCosts
from cspbench.instance.distances.points import Points
from cspbench.label import Label
from cspbench.reading.formats.tables.records import Records
from cspbench.reading.source import Source


@dataclass(frozen=True)
class Reading:
    """How an input was understood, to tell its user.

    Attributes:
        used: For each role, such as x, the heading of the column that has it.
        ignored: The headings of the other columns.
        unit: That of the costs, or nothing if the input does not say.
        reach_unit: That of `Instance.distances`, if they have a source of their own.
        distance, cover: The kind of distance and the rule of the cover sets, in words.
        additions: What was read for "homes", "travel" and "reach".
    """

    format: str = "Python objects"
    used: Mapping[str, str] = field(default_factory=dict)
    ignored: tuple[str, ...] = ()
    unit: str = ""
    distance: str = ""
    cover: str = ""
    reach_unit: str | None = None
    additions: Mapping[str, "Addition"] = field(default_factory=dict)

    @classmethod
    def of_columns(
        cls, format: str, headings: Sequence[str], used: Mapping[str, int], unit: str
    ) -> "Reading":
        ignored = tuple(name for c, name in enumerate(headings) if name and c not in used.values())
        return cls(format, {role: headings[column] for role, column in used.items()}, ignored, unit)


class Addition(NamedTuple):
    """A further file, how it was read, and in words what it gave or was matched with.

    Attributes:
        is_unchecked: It is matched by order, and neither labels nor coordinates confirm that.
    """

    name: str
    reading: Reading
    outcome: str
    is_unchecked: bool = False


@dataclass(frozen=True, kw_only=True)
class Graph:
    """Checked vertices, in the order of the input.

    Attributes:
        names: A second way to call each vertex, from a file that has both ids and names.
        codes: A third way, such as the stop_code of a feed whose names repeat.
        records: The row of each vertex, from a file of points.
        drawing: Where to draw vertices whose costs are listed.
        decimals: The precision that the file's format prescribes, if it does.
        clusters: The vertex sets of a GTSPLIB file.
        weights, presets: The scores of an OPLib file, and the options that it sets.
        homes: The graph of --homes, once its places are the last of this one.
    """

    source: Source
    labels: tuple[Label, ...]
    places: Points | ListedCosts
    names: Sequence[str] = ()
    codes: Sequence[str] = ()
    records: Records | None = None
    drawing: Floats | None = None
    decimals: int | None = None
    clusters: Sequence[Sequence[int]] = ()
    weights: Floats | None = None
    presets: Mapping[str, Any] = field(default_factory=dict)
    homes: "Graph | None" = None
    reading: Reading = field(default_factory=Reading)

    @property
    def own(self) -> int:
        """How many of the places are from the instance's own file."""
        return len(self.labels) - (0 if self.homes is None else len(self.homes.labels))
