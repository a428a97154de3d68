"""Shapefiles, GeoPackage, FlatGeobuf, KML and GPX.

GDAL reads paths as URLs, and picks among drivers that can open further files. So it runs in a
process of its own, `gdal_process`, with one driver, on copies whose names we choose.
"""

import json
import os
import re
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from cspbench.errors import unknown_name
from cspbench.reading.formats.maps.features import Features
from cspbench.reading.formats.maps.geometry import has_places
from cspbench.reading.formats.tables.opening import only_meant
from cspbench.reading.formats.tables.records import position_of
from cspbench.reading.limits import MAX_VERTICES
from cspbench.reading.source import Source, quote

_SCRIPT = Path(__file__).with_name("gdal_process.py")
# GDAL gives a placemark's own key as the field id, and then loses a user's field of that name.
_USERS_ID = re.compile(rb"""\sname=["']id["']""", re.IGNORECASE)
_SET_ASIDE = "id_of_the_user"
_XML = rb"(?s)[\s\xef\xbb\xbf]*+(?=<).{0,4000}?<(?:\w+:)?%b[\s>]"


class MapFormat(NamedTuple):
    """`start` matches its first bytes. `suffixes` are those of its file, and of any beside it."""

    name: str
    driver: str
    start: bytes
    suffixes: tuple[str, ...]


SHAPEFILE = MapFormat(
    "a shapefile", "ESRI Shapefile", rb"\0\0\x27\n", (".shp", ".shx", ".dbf", ".prj", ".cpg")
)
KML = MapFormat("KML", "LIBKML", _XML % b"kml", (".kml",))
MAP_FORMATS = (
    # While a GIS has a GeoPackage open, its latest edits are in the second file.
    MapFormat("a GeoPackage", "GPKG", rb"SQLite format 3\0", (".gpkg", ".gpkg-wal")),
    SHAPEFILE,
    MapFormat("FlatGeobuf", "FlatGeobuf", rb"fgb\x03", (".fgb",)),
    KML,
    MapFormat("GPX", "GPX", _XML % b"gpx", (".gpx",)),
)

Files = Mapping[PurePath, Mapping[str, bytes]]
"""For each map, the content of its files by their suffixes."""


def map_format(data: bytes) -> MapFormat | None:
    return next((kind for kind in MAP_FORMATS if re.match(kind.start, data)), None)


def read_map(
    source: Source, kind: MapFormat, files: Files, name: str | None, option: str
) -> Features:
    """Take the layer of this name, which `option` gave, or else the only one that has places."""
    layers = [layer for layer in _layers(source, kind, files) if layer["geometries"]]
    if not layers:
        raise source.error(f"there are no places in this file, which is {kind.name}")
    layer = _chosen(source, layers, name, option)
    # Tools make up a key for each feature, which is a label only if there is no better.
    key = "id" if kind is KML else "fid"
    fields = [{key: "", _SET_ASIDE: "id"}.get(field, field) for field in layer["fields"]]
    properties = [dict(zip(fields, row, strict=True)) for row in layer["rows"]]
    ids = [some.pop("", None) for some in properties]
    words = f"the layer {quote(layer['name'])} of {kind.name}" if layers[1:] else kind.name
    place = replace(source, sheet=layer["name"]) if layers[1:] else source
    return Features(place, words, layer["crs"], layer["geometries"], properties, ids)


def _chosen(source: Source, layers: list[Any], name: str | None, option: str) -> Any:
    names = [layer["name"] for layer in layers]
    if name is not None:
        if (position := position_of(name, names)) is None:
            raise source.error(unknown_name("layer", str(name), names))
        return layers[position]
    meant = [layer for layer in layers if has_places(layer["geometries"])] or layers[:1]
    # Beside its waypoints, a GPX file has the bends of its routes and tracks as points.
    if "waypoints" in names:
        meant = [one for one in meant if one["name"] not in ("route_points", "track_points")]
    return meant[only_meant(source, [layer["name"] for layer in meant], "layers", option)]


def _layers(source: Source, kind: MapFormat, files: Files) -> list[Any]:
    settings = {
        "OGR_SKIP": ",".join(_other_drivers(source, kind)),
        "SHAPE_RESTORE_SHX": "NO" if all(".shx" in one for one in files.values()) else "YES",
        "LIBKML_RESOLVE_STYLE": "NO",
        "LIBKML_EXTERNAL_STYLE": "NO",
        "PROJ_NETWORK": "OFF",
    }
    copies = [f"map{number}{kind.suffixes[0]}" for number in range(len(files))]
    with TemporaryDirectory() as folder:
        for copy, parts in zip(copies, files.values(), strict=True):
            for suffix, data in parts.items():
                if kind is KML:
                    data = _USERS_ID.sub(f' name="{_SET_ASIDE}"'.encode(), data)
                Path(folder, copy).with_suffix(suffix).write_bytes(data)
        command = [sys.executable, "-P", str(_SCRIPT), kind.driver, str(MAX_VERTICES + 1), *copies]
        environment = os.environ | settings
        ended = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
    if ended.returncode:
        fault = ended.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        fault = re.sub(r"^[\w.]+: |'?map\d+\.\w+'? ?|;.*", "", fault)[:150]
        raise source.error(f"cannot be read as {kind.name}: {fault or 'it is damaged'}")
    layers = []
    stems = [path.stem for path in files]
    for path, copy, found in zip(files, copies, json.loads(ended.stdout), strict=True):
        own_name = path.stem if stems.count(path.stem) == 1 else str(path)
        ours = PurePath(copy).stem
        layers += [one | {"name": own_name} if one["name"] == ours else one for one in found]
    return layers


def _other_drivers(source: Source, kind: MapFormat) -> set[str]:
    try:
        import pyogrio
    except ImportError:
        raise source.error(
            f"this is {kind.name}; to read it, run: pip install 'cspbench[gis]'"
        ) from None
    drivers = set(pyogrio.list_drivers())
    if kind.driver not in drivers:
        raise source.error(f"this is {kind.name}, but this GDAL lacks the driver {kind.driver}")
    return drivers - {kind.driver}
