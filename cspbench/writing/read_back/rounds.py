"""The rounds in a file of any kind."""

from pathlib import Path

from cspbench.instance.model import Instance
from cspbench.problem.rounds import rounds_of
from cspbench.reading.cells.table import Table
from cspbench.reading.cells.workbook import is_workbook
from cspbench.reading.content import read_table
from cspbench.reading.limits import MAX_JSON_BYTES
from cspbench.reading.source import Source
from cspbench.reading.text import check_bytes, decode_text, read_bytes
from cspbench.writing.read_back.lists import from_list, from_tsplib, is_tsplib
from cspbench.writing.read_back.maps import from_geojson, from_gpx
from cspbench.writing.read_back.stops import StopFinder
from cspbench.writing.read_back.tables import from_table, header_in

_MAX_BYTES = 4 * 2**20  # but for a map's file, which has the lines, and may have every home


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
    if not is_map:
        check_bytes(source, len(data), _MAX_BYTES)
    if is_workbook(data):
        return _cut(instance, from_table(read_table(source), finder))
    text, has_rounds = decode_text(source, data), instance.has_rounds
    if is_map and text.lstrip().startswith("{"):
        return from_geojson(source, text, finder, instance)
    if is_map and "<gpx" in text[:10_000]:
        return _cut(instance, from_gpx(source, text, finder))
    if is_tsplib(source, text):
        tours = from_tsplib(source, text, finder, instance.n, has_rounds=has_rounds)
        return [stops for tour in tours for stops in rounds_of(instance, tour)]
    if header := header_in(text, finder):
        # In a single column, neither a blank nor a comma parts a name.
        table = read_table(source) if len(header) > 1 else Table(source, text)
        return _cut(instance, from_table(table, finder))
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
