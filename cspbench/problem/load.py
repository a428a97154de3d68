"""Load an instance by its bundled name or from a file."""

import os
from pathlib import Path

from cspbench.bundled import INSTANCES
from cspbench.errors import InputError, unknown_name
from cspbench.printable import printable
from cspbench.problem.formats.points_csv import read_points_csv
from cspbench.problem.formats.sections import has_sections
from cspbench.problem.formats.text import read_text
from cspbench.problem.formats.tsplib import read_tsplib
from cspbench.problem.graph import Cover, Graph
from cspbench.problem.instance import Instance
from cspbench.problem.source import Source, quote

_TSPLIB_SUFFIXES = (".tsp", ".gtsp")


def bundled_names() -> list[str]:
    return sorted(path.stem for path in INSTANCES.glob("*.tsp"))


def load(
    source: str | Path,
    k: int | None = None,
    *,
    radius: float | None = None,
    cover: Cover | None = None,
    decimals: int | None = None,
) -> Instance:
    """Load a bundled instance, a TSPLIB or GTSPLIB file, or a CSV file of points.

    Each vertex covers itself, and what one of `k`, `radius` and `cover` says. A GTSPLIB file
    needs none of them.

    Args:
        source: A bundled name such as "kroA200", in any letter case, or a path.
        k: Each vertex covers its k nearest neighbours.
        radius: Each vertex covers all that are at most this far away.
        cover: A mapping from a vertex's label to the labels it covers, or a cover file's path.
        decimals: How many decimals of each distance to keep. By default, TSPLIB's coordinates
            give whole numbers, and other input keeps six or more digits of its largest distance.

    Raises:
        InputError: With one line that names the file, the place and the cause.
    """
    path, origin = _locate(source)
    plain = Path(path.stem) if path.suffix.lower() == ".gz" else path
    graph = _read_graph(origin, read_text(path), plain.suffix.lower())
    return Instance(name=printable(plain.stem), **graph.instance_fields(k, radius, cover, decimals))


def _locate(source: str | Path) -> tuple[Path, Source]:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"an instance is a bundled name or a path, not {quote(source)}")
    names = {name.casefold(): name for name in bundled_names()}
    if isinstance(source, str) and (name := names.get(source.casefold())):
        return INSTANCES / f"{name}.tsp", Source(name)
    path = Path(source)
    is_like_a_name = not path.parent.parts and (not path.suffix or path.stem.casefold() in names)
    if isinstance(source, str) and is_like_a_name and not os.path.lexists(source):
        raise InputError(unknown_name("instance", source, names.values()))
    return path, Source(path)


def _read_graph(source: Source, text: str, suffix: str) -> Graph:
    if not text or text.isspace():
        raise source.error("the file is empty")
    if suffix in _TSPLIB_SUFFIXES or (suffix != ".csv" and has_sections(text)):
        return read_tsplib(source, text)
    return read_points_csv(source, text)
