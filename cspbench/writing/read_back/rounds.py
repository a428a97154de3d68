"""The rounds in a file of any kind."""

import csv
import io
from pathlib import Path

from cspbench.instance.model import Instance
from cspbench.problem.rounds import rounds_of
from cspbench.reading.limits import MAX_JSON_BYTES
from cspbench.reading.source import Source
from cspbench.reading.text import decode_text, read_bytes, size_in_words
from cspbench.writing.read_back.lists import from_list, from_tsplib, is_tsplib
from cspbench.writing.read_back.maps import from_geojson, from_gpx
from cspbench.writing.read_back.stops import StopFinder
from cspbench.writing.read_back.tables import Rows, from_table, has_header

_MAX_BYTES = 4 * 2**20  # but for a map's file, which has the lines, and may have every home
_WORKBOOK_MARKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_rounds(path: str | Path, instance: Instance) -> list[list[int]]:
    """Return the vertices of each round, as indices. An instance without rounds gets the one.

    Whether they do what the instance asks is for its checks to say.

    Raises:
        InputError: The file is unreadable, holds no tour or too many, or names an unknown vertex.
    """
    source = Source(path)
    rounds = [stops for stops in _listed(source, instance) if stops]
    if not rounds:
        raise source.error("there is no tour in this file")
    if len(rounds) > 1 and not instance.has_rounds:
        limits = "--max-stops, --max-cost or --capacity"
        raise source.error(f"it has {len(rounds)} rounds; give their {limits}")
    return rounds


def _listed(source: Source, instance: Instance) -> list[list[int]]:
    data, finder = read_bytes(source.name, max_bytes=MAX_JSON_BYTES), StopFinder(source, instance)
    is_map = data[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"{", b"<")
    if len(data) > _MAX_BYTES and not is_map:
        raise source.error(f"it is larger than the limit of {size_in_words(_MAX_BYTES)} for a tour")
    if data.startswith(_WORKBOOK_MARKS):
        return _cut(instance, from_table(source, _rows(source), finder))
    text, has_rounds = decode_text(source, data), instance.has_rounds
    if is_map and text.lstrip().startswith("{"):
        return from_geojson(source, text, finder, instance)
    if is_map and "<gpx" in text[:10_000]:
        return _cut(instance, from_gpx(source, text, finder))
    if is_tsplib(source, text):
        tours = from_tsplib(source, text, finder, instance.n, has_rounds=has_rounds)
        return [stops for tour in tours for stops in rounds_of(instance, tour)]
    if has_header(text, finder):
        return _cut(instance, from_table(source, _rows(source), finder))
    return _cut(instance, from_list(source, text, finder, has_rounds=has_rounds))


def _cut(instance: Instance, tours: list[list[int]]) -> list[list[int]]:
    """Cut tours into rounds. People may end each with its return, which is no second visit."""
    if instance.is_path:
        return [stops for tour in tours for stops in rounds_of(instance, tour)]
    rounds: list[list[int]] = []
    for tour in tours:
        parts = rounds_of(instance, tour[:-1] if len(tour) > 1 and tour[0] == tour[-1] else tour)
        rounds += [stops for stops in parts if stops != [instance.depot]] or parts
    return rounds


def _rows(source: Source) -> Rows:
    from cspbench.reading.formats.tables.workbook import read_text_or_sheets

    text = read_text_or_sheets(source, source.name)
    text = text if isinstance(text, str) else text[0].text
    reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=text.count))
    return [(reader.line_num, row) for row in reader]
