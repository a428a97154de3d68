"""GeoJSON (RFC 7946), with the `crs` member that its first version had and GDAL still writes."""

from dataclasses import replace
from typing import Any

from cspbench.reading.maps.features import Features
from cspbench.reading.maps.geometry import Geometry, only_system
from cspbench.reading.source import Source
from cspbench.reading.text import member, parse_json

_ROUTING_KEYS = ("durations", "distances", "sources_to_targets", "origin_addresses")


def read_geojson(source: Source, text: str) -> Features:
    # Parsing is slow, so far too many points are refused by their keys. A property may share one.
    source.check_size(max(1, text.count('"coordinates"') // 2))
    document = parse_json(source, text)
    features = _features(source, document)
    place = replace(source, part="feature")
    return Features(
        source,
        "GeoJSON points",
        _system(source, document, features),
        [_geometry(place, number, feature) for number, feature in enumerate(features, 1)],
        [member(feature, "properties", dict) or {} for feature in features],
        [member(feature, "id") for feature in features],
    )


def _features(source: Source, document: Any) -> list[Any]:
    kind = member(document, "type", str)
    if kind == "Feature" and member(document.get("geometry"), "type", str) == "MultiPoint":
        document, kind = document["geometry"], "MultiPoint"
    if kind == "MultiPoint" and (positions := member(document, "coordinates", list)):
        return [{"type": "Point", "coordinates": position} for position in positions]
    if kind in ("Feature", "Point", "Polygon", "MultiPolygon"):
        return [document]
    for key in ("features", "geometries"):
        if (features := member(document, key, list)) is not None:
            return list(features)
    if isinstance(document, list) and document and member(document[0], "type", str):
        return document
    if any(member(document, key) for key in _ROUTING_KEYS):
        raise source.error(
            "this is a routing engine's table; give the stops as the instance, and this as --travel"
        )
    raise source.error("this JSON is not GeoJSON: expected a FeatureCollection of places")


def _system(source: Source, document: Any, features: list[Any]) -> str:
    """PostGIS names the system in each geometry, and others at the top."""
    owners = [document, *features, *(member(one, "geometry", dict) for one in features)]
    names = set()
    for crs in filter(None, (member(owner, "crs") for owner in owners)):
        about = member(crs, "properties", dict) or {}
        names.add(str(about.get("name") or about.get("code") or about.get("href") or crs))
    return only_system(source, names) or "EPSG:4326"


def _geometry(source: Source, number: int, feature: Any) -> Geometry:
    """Of a point, return the first two coordinates. A third is a height, which does not count."""
    geometry = member(feature, "geometry", dict) or feature
    kind, position = member(geometry, "type", str), member(geometry, "coordinates", list)
    if kind != "Point":
        return None if kind in (None, "Feature") else dict(geometry)
    xy = (position or [])[:2]
    if len(xy) < 2 or not all(type(value) in (int, float) and abs(value) < 1e300 for value in xy):
        raise source.error("a point's coordinates must be two or three finite numbers", number)
    return xy[0], xy[1]
