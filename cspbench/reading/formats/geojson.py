"""GeoJSON (RFC 7946), with the `crs` member that its first version had and GDAL still writes."""

import json
import re
from dataclasses import replace
from typing import Any

from cspbench.instance.distances.points import WGS84
from cspbench.instance.distances.systems import only_system
from cspbench.reading.formats.maps.features import Features
from cspbench.reading.formats.maps.geometry import Geometry
from cspbench.reading.limits import MAX_JSON_BYTES, MAX_JSON_PARTS
from cspbench.reading.source import Source
from cspbench.reading.text import size_in_words

_ROUTING_KEYS = ("durations", "distances", "sources_to_targets")
_START = re.compile(r'\s*+(?:\{\s*+["}]|\[\s*+[\[{])')


def is_json(text: str) -> bool:
    return _START.match(text) is not None


def read_geojson(source: Source, text: str) -> Features:
    document = _parse(source, text)
    features = _features(source, document)
    place = replace(source, part="feature")
    return Features(
        source,
        "GeoJSON points",
        _system(source, document, features),
        [_geometry(place, number, feature) for number, feature in enumerate(features, 1)],
        [_member(feature, "properties", dict) or {} for feature in features],
        [_member(feature, "id", object) for feature in features],
    )


def _parse(source: Source, text: str) -> Any:
    if len(text) > MAX_JSON_BYTES:
        raise source.error(f"larger than the limit of {size_in_words(MAX_JSON_BYTES)} for JSON")
    if text.count("[") + text.count("{") > MAX_JSON_PARTS:
        raise source.error(f"more than the limit of {MAX_JSON_PARTS:,} lists and objects")
    # Parsing is slow, so far too many points are refused by their keys. A property may share one.
    source.check_size(max(1, text.count('"coordinates"') // 2))
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise source.error(
            f"not valid JSON: {error.msg.removesuffix(' at')}", error.lineno
        ) from None
    except RecursionError:
        raise source.error("nested too deeply for GeoJSON") from None
    except ValueError:
        raise source.error("a number has too many digits") from None


def _features(source: Source, document: Any) -> list[Any]:
    kind = _member(document, "type", str)
    if kind == "Feature" and _member(document.get("geometry"), "type", str) == "MultiPoint":
        document, kind = document["geometry"], "MultiPoint"
    if kind == "MultiPoint" and (positions := _member(document, "coordinates", list)):
        return [{"type": "Point", "coordinates": position} for position in positions]
    if kind in ("Feature", "Point", "Polygon", "MultiPolygon"):
        return [document]
    for key in ("features", "geometries"):
        if (features := _member(document, key, list)) is not None:
            return list(features)
    if isinstance(document, list) and document and _member(document[0], "type", str):
        return document
    if any(_member(document, key, object) for key in _ROUTING_KEYS):
        raise source.error(
            "this is a routing engine's table; give the stops as the instance, and this as --travel"
        )
    raise source.error("this JSON is not GeoJSON: expected a FeatureCollection of places")


def _system(source: Source, document: Any, features: list[Any]) -> str:
    """PostGIS names the system in each geometry, and others at the top."""
    owners = [document, *features, *(_member(one, "geometry", dict) for one in features)]
    names = set()
    for crs in filter(None, (_member(owner, "crs", object) for owner in owners)):
        about = _member(crs, "properties", dict) or {}
        names.add(str(about.get("name") or about.get("code") or about.get("href") or crs))
    return only_system(source, names) or WGS84


def _geometry(source: Source, number: int, feature: Any) -> Geometry:
    """Of a point, return the first two coordinates. A third is a height, which does not count."""
    geometry = _member(feature, "geometry", dict) or feature
    kind, position = _member(geometry, "type", str), _member(geometry, "coordinates", list)
    if kind != "Point":
        return None if kind in (None, "Feature") else dict(geometry)
    xy = (position or [])[:2]
    if len(xy) < 2 or not all(type(value) in (int, float) and abs(value) < 1e300 for value in xy):
        raise source.error("a point's coordinates must be two or three finite numbers", number)
    return xy[0], xy[1]


def _member(parent: Any, key: str, kind: type) -> Any:
    value = parent.get(key) if isinstance(parent, dict) else None
    return value if isinstance(value, kind) else None
