"""GeoJSON points (RFC 7946), with labels and sites from their properties."""

import json
import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from cspbench.arrays import Floats
from cspbench.reading.distances.points import points_from_xy, warn_of_degrees
from cspbench.reading.formats.shapes.point_labels import find_labels
from cspbench.reading.formats.tables.records import Records, label_rank, position_of
from cspbench.reading.formats.tables.site_columns import site_role, warn_of_unused_sites
from cspbench.reading.formats.text import size_in_words
from cspbench.reading.graph import Graph, Reading
from cspbench.reading.limits import MAX_JSON_BYTES, MAX_JSON_PARTS
from cspbench.reading.options import Options
from cspbench.reading.source import Source, quote

_START = re.compile(r'\s*+(?:\{\s*+["}]|\[\s*+[\[{])')
_GEOGRAPHIC = re.compile(r"CRS:*(?:84h?|83|27)$|\D4\d\d\d$", re.IGNORECASE)
_MERCATOR = re.compile(r"\D(?:3857|3395|900913|102100)$")
_MOST_PROPERTIES = 50


class Features(NamedTuple):
    """The points, and as records those of their properties that could be of use."""

    xy: Floats
    records: Records
    properties: list[str]
    crs: str | None


def is_json(text: str) -> bool:
    return _START.match(text) is not None


def read_geojson(source: Source, text: str, options: Options) -> Graph:
    xy, records, properties, crs = read_features(source, text, options)
    on_globe = crs is None or _GEOGRAPHIC.search(crs) is not None
    if options.distance is not None:
        on_globe = options.distance == "great-circle"
    elif crs and _MERCATOR.search(crs):
        raise source.error(
            f"{quote(crs)} is Mercator's projection, which stretches distances; "
            "export the points in WGS 84, or give --distance euclidean to take them as they are"
        )
    points = points_from_xy(records.source, xy, on_globe=on_globe, lines=records.lines)
    if not on_globe and options.distance is None:
        warn_of_degrees(source, xy, options.radius)
    naming = find_labels(records, (), options.columns or {}, is_plain=False)
    warn_of_unused_sites(source, properties)
    used = {} if naming.column is None else {"id": records.headings[naming.column]}
    ignored = tuple(name for name in properties if name not in used.values())
    return Graph(
        source=source,
        labels=naming.labels,
        names=naming.names,
        places=points,
        reading=Reading(
            "GeoJSON points" + f" in {crs}" * (not on_globe and bool(crs)), used, ignored
        ),
    )


def read_features(source: Source, text: str, options: Options) -> Features:
    document = _parse(source, text)
    features = _features(source, document)
    source.check_size(len(features))
    source = replace(source, part="feature")
    xy = [_position(source, number, feature) for number, feature in enumerate(features, 1)]
    values = [_member(feature, "properties", dict) or {} for feature in features]
    properties = list(dict.fromkeys(name for some in values for name in some))
    named = list((options.columns or {}).values())
    headings = [
        name
        for place, name in enumerate(properties)
        if not place
        or label_rank(name) is not None
        or site_role(name)
        or position_of(name, named) is not None
    ][:_MOST_PROPERTIES]
    rows = [
        (number, [*(_cell(some.get(name)) for name in headings), _cell(feature.get("id"))])
        for number, (feature, some) in enumerate(zip(features, values, strict=True), 1)
    ]
    crs = _member(_member(_member(document, "crs", dict), "properties", dict), "name", str)
    # A feature's own id is often only its number, so any name among the properties goes first.
    records = Records(source, None, [*headings, "feature label"], rows)
    return Features(np.array(xy), records, properties, crs)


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
    if kind in ("Feature", "Point"):
        return [document]
    for key in ("features", "geometries"):
        if (features := _member(document, key, list)) is not None:
            return list(features)
    if isinstance(document, list) and document and _member(document[0], "type", str):
        return document
    raise source.error("this JSON is not GeoJSON: expected a FeatureCollection of points")


def _position(source: Source, number: int, feature: Any) -> list[float]:
    """Return the first two coordinates. A third is a height, which does not count."""
    geometry = _member(feature, "geometry", dict) or feature
    kind, position = _member(geometry, "type", str), _member(geometry, "coordinates", list)
    if kind == "MultiPoint" and position and len(position) == 1:
        kind, position = "Point", position[0]
    if kind != "Point":
        found = "no geometry" if kind in (None, "Feature") else f"a {quote(kind)}"
        raise source.error(f"expected one point, but there is {found}", number)
    xy = position[:2] if isinstance(position, list) else []
    if len(xy) < 2 or not all(type(value) in (int, float) and abs(value) < 1e300 for value in xy):
        raise source.error("a point's coordinates must be two or three finite numbers", number)
    return [float(value) for value in xy]


def _member(parent: Any, key: str, kind: type) -> Any:
    value = parent.get(key) if isinstance(parent, dict) else None
    return value if isinstance(value, kind) else None


def _cell(value: object) -> str:
    if isinstance(value, list | dict):
        return "[…]"
    return "" if value is None else str(value).strip()
