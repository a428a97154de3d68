"""A tour as GeoJSON (RFC 7946): its line, and every vertex with its role."""

import json
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from cspbench.problem.tour import travel_length
from cspbench.reading.instance import Instance
from cspbench.writing.assignment import assign, in_file_order
from cspbench.writing.route import legs

_Position = list[float]


def tour_geojson(instance: Instance, tour: Sequence[int]) -> str:
    """Return a feature a line. The instance must have coordinates."""
    assert instance.coordinates is not None
    positions: list[_Position] = instance.coordinates[:, :2].tolist()
    if instance.on_globe:
        positions = [[math.remainder(lon, 360), lat] for lon, lat in positions]
    line = [positions[stop] for stop in (*tour, tour[0])]
    parts = _cut_at_antimeridian(line) if instance.on_globe else [line]
    kind, shape = ("LineString", line) if len(parts) == 1 else ("MultiLineString", parts)
    length = instance.in_user_units(travel_length(instance, tour))
    properties = _properties(instance, tour)
    features = [
        _feature(kind, shape, {"role": "tour", "label": instance.name, "length": length}),
        *(_feature("Point", positions[v], properties[v]) for v in in_file_order(instance)),
    ]
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def _properties(instance: Instance, tour: Sequence[int]) -> list[dict[str, Any]]:
    properties: list[dict[str, Any]] = [
        {"role": "unused" if vertex < instance.stops else "home", "label": label}
        for vertex, label in enumerate(instance.labels)
    ]
    for order, (stop, leg) in enumerate(zip(tour, legs(instance, tour), strict=True), 1):
        role = "depot" if stop == instance.depot else "stop"
        properties[stop].update(role=role, order=order, leg=leg)
    for vertex, stop, distance in reversed(assign(instance, tour)):  # so that the nearest stays
        properties[vertex].update(covered_by=instance.labels[stop], distance=distance)
    return properties


def _feature(kind: str, coordinates: object, properties: dict[str, Any]) -> str:
    geometry = {"type": kind, "coordinates": coordinates}
    feature = {"type": "Feature", "geometry": geometry, "properties": properties}
    return json.dumps(feature, ensure_ascii=False)


def _cut_at_antimeridian(line: list[_Position]) -> list[list[_Position]]:
    """A leg across it would otherwise be drawn the long way round the world."""
    parts = [[line[0]]]
    for (lon, lat), (next_lon, next_lat) in pairwise(line):
        if abs(next_lon - lon) > 180:
            edge = math.copysign(180, lon)
            span = next_lon + 2 * edge - lon
            crossing = lat + (next_lat - lat) * ((edge - lon) / span if span else 0)
            parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([next_lon, next_lat])
    return parts
