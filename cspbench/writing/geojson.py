"""A tour as GeoJSON (RFC 7946): a line for each round, and every vertex with its role."""

import json
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from cspbench.arrays import Floats
from cspbench.streets.roads import CREDIT
from cspbench.writing.assignment import first_of_each, in_file_order
from cspbench.writing.coverage import coverage, has_weights
from cspbench.writing.itinerary import Itinerary, time_of_day
from cspbench.writing.route import colour_of_round, cost_of, finite, length_of, name_of, tidy

_Position = list[float]
_Properties = dict[str, Any]


def tour_geojson(itinerary: Itinerary) -> str:
    """Return a feature a line. The instance must have coordinates."""
    instance, positions = itinerary.instance, _positions(itinerary, itinerary.places)
    properties: list[_Properties] = [
        {"role": "unused" if vertex < instance.stops else "home", "label": label}
        | ({"name": name} if (name := name_of(instance, vertex)) else {})
        for vertex, label in enumerate(instance.labels)
    ]
    _describe_visits(itinerary, properties)
    _describe_demands(itinerary, properties)
    features = [
        *_lines(itinerary),
        *(_feature("Point", positions[v], properties[v]) for v in in_file_order(instance)),
    ]
    credit = "" if itinerary.roads is None else f'"attribution": "{CREDIT}", '
    start = f'{{"type": "FeatureCollection", {credit}"features": [\n'
    return start + ",\n".join(features) + "\n]}\n"


def _positions(itinerary: Itinerary, places: Floats) -> list[_Position]:
    pairs: list[_Position] = places.tolist()
    return [[math.remainder(x, 360), y] for x, y in pairs] if itinerary.is_on_globe else pairs


def _lines(itinerary: Itinerary) -> Iterator[str]:
    instance = itinerary.instance
    for one in itinerary.rounds:
        line = _positions(itinerary, itinerary.whole_line(one))
        parts = _cut_at_antimeridian(line) if itinerary.is_on_globe else [line]
        kind, shape = ("LineString", line) if len(parts) == 1 else ("MultiLineString", parts)
        about = {"role": "tour", "label": instance.name, "length": length_of(instance, one.stops)}
        if instance.has_rounds:
            cost, colour = cost_of(instance, one.stops), colour_of_round(one.number)
            about |= {"round": one.number, "cost": cost, "stroke": colour}
        if instance.capacity is not None:
            about["load"] = one.load
        if itinerary.start is not None:
            about |= {"start": time_of_day(itinerary.start), "finish": time_of_day(one.finish)}
        if itinerary.roads is not None:
            about["attribution"] = CREDIT
        yield _feature(kind, shape, about)


def _describe_visits(itinerary: Itinerary, properties: list[_Properties]) -> None:
    """The depot has the first round's leg. An end that rounds share has the last arrival."""
    instance, visits = itinerary.instance, itinerary.visits
    for passed in {stop for visit in visits for stop in visit.via}:
        properties[passed]["role"] = "via"
    roles = {instance.depot: "depot"} | ({instance.end: "end"} if instance.has_rounds else {})
    for visit in sorted(visits, key=lambda visit: (visit.arrival or 0, -visit.round)):
        about = properties[visit.stop]
        about.update(role=roles.get(visit.stop, "stop"), order=visit.order, leg=visit.leg)
        if instance.has_rounds and visit.stop not in roles:
            about |= _of_round(visit.round)
        if visit.arrival is not None:
            about["arrival"] = time_of_day(visit.arrival)
        if instance.capacity is not None:
            about["load"] = tidy(about.get("load", 0) + visit.load)
        about.pop("via", None)
        if visit.via:
            about["via"] = [instance.labels[stop] for stop in visit.via]


def _describe_demands(itinerary: Itinerary, properties: list[_Properties]) -> None:
    instance = itinerary.instance
    for vertex, service in first_of_each(itinerary.services).items():
        about = properties[vertex]
        about.update(covered_by=instance.labels[service.stop], distance=finite(service.distance))
        if instance.has_rounds and service.round and "order" not in about:
            about |= _of_round(service.round)
    for vertex, stop, _, number, load in itinerary.services:
        if load:
            weight = tidy(instance.weight_in_user_units(load))
            part = {"stop": instance.labels[stop], "round": number, "load": weight}
            properties[vertex].setdefault("boards", []).append(part)
    found, is_weighted = coverage(instance, itinerary.tour), has_weights(instance)
    left_out = found.left_out()
    for vertex in found.wanted.nonzero()[0].tolist():
        if not instance.objective.serves_all or left_out:
            properties[vertex]["status"] = left_out.get(vertex, "served")
        if is_weighted:
            weight = int(instance.weights[vertex])
            properties[vertex]["weight"] = instance.weight_in_user_units(weight)


def _of_round(number: int) -> _Properties:
    return {"round": number, "marker-color": colour_of_round(number)}


def _feature(kind: str, coordinates: object, properties: _Properties) -> str:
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
