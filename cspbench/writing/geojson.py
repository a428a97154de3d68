"""A tour as GeoJSON (RFC 7946): a line for each round, and every vertex with its role."""

import json
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from cspbench.instance.model import Instance
from cspbench.problem.rounds import rounds_of
from cspbench.writing.assignment import in_file_order, nearest_services, rounds_by_stop
from cspbench.writing.coverage import coverage, has_weights
from cspbench.writing.route import colour_of_round, cost_of, finite, length_of, name_of, visits

_Position = list[float]


def tour_geojson(instance: Instance, tour: Sequence[int]) -> str:
    """Return a feature a line. The instance must have coordinates."""
    assert instance.coordinates is not None
    positions: list[_Position] = instance.coordinates[:, :2].tolist()
    if instance.on_globe:
        positions = [[math.remainder(lon, 360), lat] for lon, lat in positions]
    properties = _properties(instance, tour)
    features = [
        *_lines(instance, tour, positions),
        *(_feature("Point", positions[v], properties[v]) for v in in_file_order(instance)),
    ]
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def _lines(instance: Instance, tour: Sequence[int], positions: list[_Position]) -> Iterator[str]:
    for number, stops in enumerate(rounds_of(instance, tour), 1):
        has_leg_back = not instance.is_path or len(stops) == 1  # A line needs two positions.
        line = [positions[stop] for stop in (stops + stops[:1] if has_leg_back else stops)]
        parts = _cut_at_antimeridian(line) if instance.on_globe else [line]
        kind, shape = ("LineString", line) if len(parts) == 1 else ("MultiLineString", parts)
        about = {"role": "tour", "label": instance.name, "length": length_of(instance, stops)}
        if instance.has_rounds:
            cost, colour = cost_of(instance, stops), colour_of_round(number)
            about |= {"round": number, "cost": cost, "stroke": colour}
        yield _feature(kind, shape, about)


def _properties(instance: Instance, tour: Sequence[int]) -> list[dict[str, Any]]:
    properties: list[dict[str, Any]] = [
        {"role": "unused" if vertex < instance.stops else "home", "label": label}
        for vertex, label in enumerate(instance.labels)
    ]
    for vertex, about in enumerate(properties):
        if name := name_of(instance, vertex):
            about["name"] = name
    for visit in reversed(list(visits(instance, tour))):  # so that the depot's first leg stays
        role = "depot" if visit.stop == instance.depot else "stop"
        properties[visit.stop].update(role=role, order=visit.order, leg=visit.leg)
    services = nearest_services(instance, tour)
    for vertex, stop, distance in services.values():
        properties[vertex].update(covered_by=instance.labels[stop], distance=finite(distance))
    if instance.has_rounds:
        numbers = rounds_by_stop(instance, tour)
        stop_for = {vertex: way.stop for vertex, way in services.items()} | {s: s for s in tour}
        for vertex, stop in stop_for.items():
            if vertex != instance.depot:
                colour = colour_of_round(numbers[stop])
                properties[vertex] |= {"round": numbers[stop], "marker-color": colour}
    found, is_weighted = coverage(instance, tour), has_weights(instance)
    left_out = found.left_out()
    for vertex in found.wanted.nonzero()[0].tolist():
        if instance.budget is not None or left_out:
            properties[vertex]["status"] = left_out.get(vertex, "served")
        if is_weighted:
            weight = int(instance.weights[vertex])
            properties[vertex]["weight"] = instance.weight_in_user_units(weight)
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
