"""The features of a map, with labels and sites from their properties."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from cspbench.instance.options import Options
from cspbench.reading.formats.gtfs import boarding_stops, heads_types
from cspbench.reading.formats.maps.geometry import Geometry, points_for
from cspbench.reading.formats.places import Places, graph_of
from cspbench.reading.formats.tables.records import Records, label_rank, position_of
from cspbench.reading.formats.tables.site_columns import heads_weights, site_role
from cspbench.reading.graph import Graph
from cspbench.reading.source import Source

_MOST_PROPERTIES = 50


class Features(NamedTuple):
    """A layer of a map: for each feature its geometry, its properties and its own id, if any."""

    source: Source
    format: str
    system: str | None
    geometries: Sequence[Geometry]
    properties: Sequence[Mapping[str, Any]]
    ids: Sequence[Any]

    @property
    def headings(self) -> list[str]:
        return list(dict.fromkeys(name for some in self.properties for name in some))

    def records(self, options: Options) -> Records:
        """Return those of the properties that could be of use."""
        named = list((options.columns or {}).values())
        headings = [
            name
            for place, name in enumerate(self.headings)
            if not place
            or label_rank(name) is not None
            or site_role(name)
            or heads_weights(name)
            or heads_types(name)
            or position_of(name, named) is not None
        ][:_MOST_PROPERTIES]
        rows = [
            (number, [*(_cell(some.get(name)) for name in headings), _cell(own_id)])
            for number, (some, own_id) in enumerate(zip(self.properties, self.ids, strict=True), 1)
        ]
        # A feature's own id is often only its number, so any name among the properties goes first.
        return Records(
            replace(self.source, part="feature"), None, [*headings, "feature label"], rows
        )


def read_features(features: Features, options: Options) -> Graph:
    records, left_out = boarding_stops(features.records(options))
    records.check_size()
    geometries = [features.geometries[number - 1] for number in records.lines]
    xy, areas = points_for(records.source, geometries, records.lines)
    places = Places(records, xy, features.format, (left_out, areas), system=features.system)
    return graph_of(places, features.headings, options)


def _cell(value: object) -> str:
    if isinstance(value, list | dict):
        return "[…]"
    # GDAL gives NaN for a number that is not set.
    return "" if value is None or value != value else str(value).strip()
