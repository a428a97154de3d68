"""What a file of places holds, by its first bytes: text, sheets, or the features of a map."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath

from cspbench.reading.formats.archive import ZIP_MARK, Archive
from cspbench.reading.formats.geojson import is_json, read_geojson
from cspbench.reading.formats.gtfs import STOPS_FILE
from cspbench.reading.formats.maps.features import Features
from cspbench.reading.formats.maps.gdal import (
    MAP_FORMATS,
    SHAPEFILE,
    Files,
    MapFormat,
    map_format,
    read_map,
)
from cspbench.reading.formats.tables.opening import refuse_sheet
from cspbench.reading.formats.tables.workbook import Sheet, text_or_sheets
from cspbench.reading.source import Source, quote
from cspbench.reading.text import read_bytes

Content = str | list[Sheet] | Features


def read_content(
    source: Source, path: str | Path, sheet: str | None, option: str
) -> tuple[Source, Content]:
    """Return the source too, which names the file within an archive. `option` gave the `sheet`."""
    path, data = Path(path), read_bytes(path)
    if path.suffix.lower() in SHAPEFILE.suffixes[1:]:
        raise source.error("this is one part of a shapefile; give its .shp file")
    if kind := map_format(data):
        files: Files = {path: _with_companions(source, path, data, kind)}
        return source, read_map(source, kind, files, sheet, option)
    if data.startswith(ZIP_MARK) and not (archive := Archive(source, data)).is_workbook:
        stops = [one for one in archive.paths if one.name.lower() == STOPS_FILE]
        if not stops and (features := _zipped_map(source, archive, sheet, option)):
            return source, features
        member = _only_file(source, stops or archive.paths)
        source, data = replace(source, part=f"{member}, line"), archive.read(member)
    content = text_or_sheets(source, data)
    is_named_json = path.name.lower().removesuffix(".gz").endswith((".json", ".geojson"))
    if isinstance(content, str) and content.strip() and (is_named_json or is_json(content)):
        refuse_sheet(source, sheet, option)
        return source, read_geojson(source, content)
    return source, content


def _with_companions(source: Source, path: Path, data: bytes, kind: MapFormat) -> dict[str, bytes]:
    parts = {kind.suffixes[0]: data}
    for suffix in kind.suffixes[1:]:
        for other in filter(Path.is_file, map(path.with_suffix, (suffix, suffix.upper()))):
            parts[suffix] = read_bytes(other)
    _warn_of_missing_parts(source, kind, parts)
    return parts


def _zipped_map(
    source: Source, archive: Archive, sheet: str | None, option: str
) -> Features | None:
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
            for parts in files.values():
                _warn_of_missing_parts(source, kind, parts)
            return read_map(source, kind, files, sheet, option)
    return None


def _warn_of_missing_parts(source: Source, kind: MapFormat, parts: Mapping[str, bytes]) -> None:
    if kind is SHAPEFILE and ".dbf" not in parts:
        source.warn("the shapefile has no .dbf file, so its places are numbered from 1")
    if kind is SHAPEFILE and ".prj" not in parts:
        source.warn("the shapefile has no .prj file to say what its coordinates are")


def _only_file(source: Source, paths: list[PurePosixPath]) -> PurePosixPath:
    if len(paths) != 1:
        listed = ", ".join(quote(str(path)) for path in paths[:5]) + ", …" * (len(paths) > 5)
        raise source.error(
            f"expected one GTFS feed, map or table in this zip archive, not {listed or 'nothing'}; "
            "unpack the file that is meant"
        )
    return paths[0]
