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

from cspbench.reading.archive import Archive
from cspbench.reading.limits import MAX_VERTICES
from cspbench.reading.maps.features import Features
from cspbench.reading.maps.geometry import has_places
from cspbench.reading.source import Source, quote
from cspbench.reading.text import read_bytes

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


def layers_in_file(source: Source, data: bytes) -> list[Features]:
    """Return nothing if this is no map."""
    path = Path(source.name)
    if path.suffix.lower() in SHAPEFILE.suffixes[1:]:
        raise source.error("this is one part of a shapefile; give its .shp file")
    if not (kind := next((kind for kind in MAP_FORMATS if re.match(kind.start, data)), None)):
        return []
    beside = (path.with_suffix(case) for s in kind.suffixes[1:] for case in (s, s.upper()))
    parts = {other.suffix.lower(): read_bytes(other) for other in beside if other.is_file()}
    return _read(source, kind, {path: {kind.suffixes[0]: data, **parts}})


def layers_in_archive(source: Source, archive: Archive) -> list[Features]:
    for kind in MAP_FORMATS:
        files: Files = {
            path: {
                other.suffix.lower(): archive.read(other)
                for other in archive.paths
                if (other.parent, other.stem) == (path.parent, path.stem)
                and other.suffix.lower() in kind.suffixes
            }
            for path in archive.paths
            if path.suffix.lower() == kind.suffixes[0]
        }
        if files:
            return _read(source, kind, files)
    return []


def _read(source: Source, kind: MapFormat, files: Files) -> list[Features]:
    layers = [layer for layer in _layers(source, kind, files) if layer["geometries"]]
    if not layers:
        raise source.error(f"there are no places in this file, which is {kind.name}")
    # Beside its waypoints, a GPX file has the bends of its routes and tracks as points.
    has_waypoints = any(layer["name"] == "waypoints" for layer in layers)
    bends = ("route_points", "track_points") * has_waypoints
    is_bare = kind is SHAPEFILE and not all(".dbf" in parts for parts in files.values())

    def features(layer: Any) -> Features:
        # Tools make up a key for each feature, which is a label only if there is no better.
        key, name = "id" if kind is KML else "fid", layer["name"]
        fields = [{key: "", _SET_ASIDE: "id"}.get(field, field) for field in layer["fields"]]
        properties = [dict(zip(fields, row, strict=True)) for row in layer["rows"]]
        return Features(
            source=replace(source, sheet=name if layers[1:] else None),
            format=f"the layer {quote(name)} of {kind.name}" if layers[1:] else kind.name,
            system=layer["crs"],
            geometries=layer["geometries"],
            ids=[some.pop("", None) for some in properties],
            properties=properties,
            name=name,
            has_places=name not in bends and has_places(layer["geometries"]),
            label_doubt="the shapefile's .dbf file, which has its ids, is missing" * is_bare,
        )

    return [*map(features, layers)]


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
