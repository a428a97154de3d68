"""The features of a map, with labels and sites from their properties."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from cspbench.reading.cells.header import Records, count_headings
from cspbench.reading.graph import Graph
from cspbench.reading.maps.geometry import Geometry, points_for
from cspbench.reading.source import Source
from cspbench.reading.tables.gtfs import boarding_stops
from cspbench.reading.tables.naming import graph_of

_MOST_PROPERTIES = 50


class Features(NamedTuple):
    """A layer of a map: for each feature its geometry, its properties and its own id, if any.

    Attributes:
        has_places: It has points or areas, and they are not only the bends of a line.
        label_doubt: As a `Graph` has it.
    """

    source: Source
    format: str
    system: str | None
    geometries: Sequence[Geometry]
    properties: Sequence[Mapping[str, Any]]
    ids: Sequence[Any]
    name: str = ""
    has_places: bool = True
    label_doubt: str = ""

    def records(self) -> Records:
        """Of very many properties, keep the first ones and those that we know."""
        names = [*dict.fromkeys(name for some in self.properties for name in some)]
        known = [n for n in names[_MOST_PROPERTIES:] if count_headings(self.source, [n])]
        headings = names[:_MOST_PROPERTIES] + known[:_MOST_PROPERTIES]
        rows = [
            (number, [*(_cell(some.get(name)) for name in headings), _cell(own_id)])
            for number, (some, own_id) in enumerate(zip(self.properties, self.ids, strict=True), 1)
        ]
        # A feature's own id is often only its number, so any name among the properties goes first.
        headings += ["feature label" * any(cells[-1] for _, cells in rows)]
        return Records(replace(self.source, part="feature"), None, headings, rows)

    def graph(self) -> Graph:
        records, left_out = boarding_stops(self.records())
        geometries = [self.geometries[number - 1] for number in records.lines]
        xy, areas = points_for(records.source, geometries, records.lines)
        graph = graph_of(records, xy, {}, [self.format, left_out, areas])
        return replace(graph, system=self.system, label_doubt=self.label_doubt or graph.label_doubt)


def _cell(value: object) -> str:
    if isinstance(value, list | dict):
        return "[…]"
    # GDAL gives NaN for a number that is not set.
    return "" if value is None or value != value else str(value).strip()
