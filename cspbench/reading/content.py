"""What a file holds, by its content, and which reader takes it from there."""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

from cspbench.errors import InputError, unknown_name
from cspbench.reading.archive import Archive
from cspbench.reading.benchmarks import read_ctp, read_xpress
from cspbench.reading.cells.header import Records, find_header
from cspbench.reading.cells.separators import cut_text
from cspbench.reading.cells.table import Table
from cspbench.reading.cells.workbook import Sheet, is_workbook, read_sheets
from cspbench.reading.engines import read_reply
from cspbench.reading.graph import Graph
from cspbench.reading.headings import heads
from cspbench.reading.links import Known, Links
from cspbench.reading.maps.features import Features
from cspbench.reading.maps.gdal import layers_in_archive, layers_in_file
from cspbench.reading.maps.geojson import read_geojson
from cspbench.reading.source import Source, listed, position_of, quote
from cspbench.reading.tables import covers, shapes
from cspbench.reading.text import ZIP_MARK, decode_text, is_json, read_bytes
from cspbench.reading.tsplib.instance import is_tsplib, read_tsplib

_Content = str | list[Sheet] | list[Features]
_BY_SUFFIX = {".ctp": read_ctp, ".xpress": read_xpress}


def read_places(source: Source) -> Graph:
    """Read an instance's file, or that of the homes."""
    source, content = _open(source)
    if isinstance(content, str):
        if reader := _BY_SUFFIX.get(_suffix(source)):
            return reader(source, content)
        if is_tsplib(content, _suffix(source)):
            return read_tsplib(source, content)
    if features := _features(source, content):
        return features.graph()
    return shapes.read_graph(_table(source, content, shapes.find_graph))


def read_links(source: Source, known: Known, measure: str) -> Links:
    """Read the travel or the reach. Of a table that has both, take the "times" or "distances"."""
    source, content = _open(source)
    if isinstance(content, str) and _is_json(source, content):
        return read_reply(source, content, known, measure)
    table = _table(source, content, partial(shapes.find_links, known=known, measure=measure))
    return shapes.read_links(_within(table, known), known, measure)


def read_cover(source: Source, known: Known) -> Links:
    """Return links from each vertex to those that it covers."""
    source, content = _open(source)
    table = _table(source, content, partial(covers.is_cover, known=known))
    return covers.read_cover(_within(table, known), known)


def read_records(source: Source, *tests: Callable[[list[str]], bool]) -> Records | None:
    """Read the properties of a map, or the rows under a header that passes the last test.

    Of a workbook's sheets, one whose header passes an earlier test is preferred.
    """
    source, content = _open(source)
    if features := _features(source, content):
        return features.records()
    table = _table(source, content, *(partial(find_header, accepts=test) for test in tests))
    headed = find_header(table, tests[-1])
    return headed.records() if headed else None


def read_table(source: Source) -> Table:
    """Cut a text, or the only sheet of a workbook, into cells."""
    return _table(*_open(source))


def _within(table: Table, known: Known) -> Table:
    if table.text.count("\n") > known.most_values:
        raise table.source.error(f"over {known.most_values:,} lines are too many for this instance")
    return table


def _open(source: Source) -> tuple[Source, _Content]:
    """Return the source too, which names the file within an archive."""
    data = read_bytes(source.name)
    if layers := layers_in_file(source, data):
        return source, layers
    if data.startswith(ZIP_MARK) and not (archive := Archive(source, data)).is_workbook:
        stops = [path for path in archive.paths if path.name.lower() == "stops.txt"]
        if not stops and (layers := layers_in_archive(source, archive)):
            return source, layers
        member = _only_file(source, stops or archive.paths)
        source, data = replace(source, part=f"{member}, line"), archive.read(member)
    if is_workbook(data):
        return source, read_sheets(source, data)
    if source.sheet is not None:
        cause = f"{source.sheet_option} is given, but this is no workbook"
        raise replace(source, sheet=None).error(cause)
    text = decode_text(source, data)
    if not text or text.isspace():
        raise source.error("the file is empty")
    return source, text


def _only_file(source: Source, paths: list[PurePosixPath]) -> PurePosixPath:
    if len(paths) != 1:
        raise source.error(
            "expected one GTFS feed, map or table in this zip archive, "
            f"not {listed(map(str, paths)) or 'nothing'}; unpack the file that is meant"
        )
    return paths[0]


def _suffix(source: Source) -> str:
    return Path(str(source.name).lower().removesuffix(".gz")).suffix


def _is_json(source: Source, text: str) -> bool:
    return _suffix(source) in (".json", ".geojson") or is_json(text)


def _features(source: Source, content: _Content) -> Features | None:
    if isinstance(content, str):
        return read_geojson(source, content) if _is_json(source, content) else None
    layers = [layer for layer in content if isinstance(layer, Features)]
    if not layers:
        return None
    meant = [layer.name for layer in layers if layer.has_places] or [layers[0].name]
    return layers[_chosen(source, "layer", [layer.name for layer in layers], meant)]


def _table(source: Source, content: _Content, *tests: Callable[[Table], object]) -> Table:
    """Of a workbook, take the sheet that is named, or else the only one that passes a test."""
    if isinstance(content, str):
        return cut_text(source, content)
    sheets = [sheet for sheet in content if isinstance(sheet, Sheet)]
    if len(sheets) < len(content):
        raise source.error("expected a table, but this is a map")
    place = replace(source, part="row")
    tables = {
        name: Table(replace(place, sheet=name), text, format=f"the sheet {quote(name)}")
        for name, _, text in sheets
    }

    def passes(test: Callable[[Table], object], name: str) -> bool:
        try:
            return bool(test(tables[name]))
        except InputError:
            return True  # A fault in the sheet that is meant must never make another be read.

    meant = [sheet.name for sheet in sheets if sheet.is_visible and sheet.text.strip()]
    if source.sheet is None and not meant:
        raise source.error("the workbook is empty")
    if source.sheet is None and len(meant) > 1:
        fitting = ([name for name in meant if passes(test, name)] for test in tests)
        meant = next(filter(None, fitting), meant)
    return [*tables.values()][_chosen(source, "sheet", [*tables], meant)]


def _chosen(source: Source, noun: str, names: Sequence[str], meant: Sequence[str]) -> int:
    """Return the one that the user named, the only one that fits, or the one named for its use."""
    if source.sheet is not None:
        if (position := position_of(source.sheet, names)) is None:
            raise replace(source, sheet=None).error(unknown_name(noun, str(source.sheet), names))
        return position
    meant = [name for name in meant if position_of(name, source.taken) is None] or meant
    if source.layer in ("stops", "homes", "travel", "reach"):
        meant = [name for name in meant if heads(name, f"{source.layer} sheet")] or meant
    if len(meant) > 1:
        raise source.error(
            f"any of the {noun}s {listed(meant, 10)} may be meant; "
            f"choose, as with {source.sheet_option} {shlex.quote(meant[0])}"
        )
    return names.index(meant[0])
