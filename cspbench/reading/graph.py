"""What a file of places says: the vertices and how far apart they are, before any option."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from cspbench.arrays import Floats
from cspbench.label import Label
from cspbench.reading.source import Source

if TYPE_CHECKING:
    from cspbench.reading.cells.header import Records
    from cspbench.reading.links import Links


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
        named: The headings that the user gave, by role.
        rulings: Those of `methods.changes` that applied.
    """

    format: str = "Python objects"
    used: Mapping[str, str] = field(default_factory=dict)
    ignored: tuple[str, ...] = ()
    unit: str = ""
    distance: str = ""
    cover: str = ""
    reach_unit: str | None = None
    additions: Mapping[str, "Addition"] = field(default_factory=dict)
    named: Mapping[str, str] = field(default_factory=dict)
    rulings: tuple[str, ...] = ()

    @classmethod
    def of_columns(
        cls, format: str, headings: Sequence[str], columns: Mapping[str, int], unit: str = ""
    ) -> "Reading":
        ignored = (name for c, name in enumerate(headings) if name and c not in columns.values())
        return cls(format, {role: headings[c] for role, c in columns.items()}, (*ignored,), unit)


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
    """Vertices in the order of the input, with coordinates, or costs, or both.

    Attributes:
        names: A second way to call each vertex, from a file that has both ids and names.
        codes: A third way, such as the stop_code of a feed whose names repeat.
        is_numbered: The file has no labels, so these only count its rows.
        label_doubt: Why a number in another file might not mean the row of that number.
        repeat: The line of a row that was left out because it repeats another whole.
        records: The row of each vertex, from a table or a map.
        xy: x or the longitude, y or the latitude, and perhaps z. Beside costs they are for drawing.
        lines: Where each point is in its file.
        metric: "plane", "degrees" or TSPLIB's type, if the input says. GEO has latitudes first.
        system: What the file calls its system of coordinates.
        rival: The same places by their latitudes and longitudes, which `xy` does not repeat.
        costs: Among these vertices: `Links`, or a square array with NaN for no cost.
        is_network: The costs are edges, and a way may pass any vertex, even a home.
        clusters: The vertex sets of a GTSPLIB file.
        sites: For the like of "visit", "demand" or "weight", the value of each vertex.
        idle: The stops that cover only themselves, whatever is near.
        presets: The options that the file sets, unless the user does.
    """

    source: Source
    labels: tuple[Label, ...]
    reading: Reading = field(default_factory=Reading)
    names: Sequence[str] = ()
    codes: Sequence[str] = ()
    is_numbered: bool = False
    label_doubt: str = ""
    repeat: int | None = None
    records: "Records | None" = None
    xy: Floats | None = None
    lines: Sequence[int] = ()
    metric: str | None = None
    system: str | None = None
    rival: "Graph | None" = None
    costs: "Links | Floats | None" = None
    is_network: bool = False
    clusters: Sequence[Sequence[int]] = ()
    sites: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    idle: Sequence[int] = ()
    presets: Mapping[str, Any] = field(default_factory=dict)
