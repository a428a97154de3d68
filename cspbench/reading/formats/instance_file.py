"""Choose the reader of an instance's file, by its content."""

from pathlib import Path

from cspbench.instance.options import Options
from cspbench.reading.formats.content import read_content
from cspbench.reading.formats.maps.features import Features, read_features
from cspbench.reading.formats.shapes.axes import AXIS_ROLES
from cspbench.reading.formats.shapes.choice import find_reader, read_table
from cspbench.reading.formats.tables.opening import choose_tables, refuse_sheet
from cspbench.reading.formats.tsplib.instance import read_tsplib
from cspbench.reading.formats.tsplib.sections import has_sections
from cspbench.reading.graph import Graph
from cspbench.reading.limits import MAX_TSPLIB_BYTES
from cspbench.reading.source import Source
from cspbench.reading.text import size_in_words

_TSPLIB_SUFFIXES = (".tsp", ".gtsp", ".atsp", ".oplib")
_FIRST_SECTION_WITHIN = 2**20


def read_graph(source: Source, path: Path, suffix: str, options: Options) -> Graph:
    graph = _read(source, path, suffix, options)
    used = set(graph.reading.used)
    if used & set(AXIS_ROLES):
        used |= set(AXIS_ROLES)
    for role in ("id", *AXIS_ROLES, "from", "to", "cost"):
        if role in (options.columns or ()) and role not in used:
            raise source.error(f"this is {graph.reading.format}, so no column can be its {role}")
    return graph


def _read(source: Source, path: Path, suffix: str, options: Options) -> Graph:
    option = "--homes-sheet" if source.layer == "homes" else "--sheet"
    source, content = read_content(source, path, options.sheet, option)
    if isinstance(content, Features):
        return read_features(content, options)
    if isinstance(content, str):
        if not content or content.isspace():
            raise source.error("the file is empty")
        refuse_sheet(source, options.sheet, option)
        start = content[:_FIRST_SECTION_WITHIN]
        if suffix in _TSPLIB_SUFFIXES or (suffix != ".csv" and has_sections(start)):
            if len(content) > MAX_TSPLIB_BYTES:
                limit = size_in_words(MAX_TSPLIB_BYTES)
                raise source.error(f"larger than the limit of {limit} for TSPLIB")
            return read_tsplib(source, content, options)
    tables = choose_tables(
        source,
        content,
        sheet=options.sheet,
        option=option,
        fits=lambda tables: find_reader(tables, options),
    )
    return read_table(tables, options)
