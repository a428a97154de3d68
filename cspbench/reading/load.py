"""Load an instance by its bundled name or from a file."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from cspbench.bundled import INSTANCES
from cspbench.errors import InputError, unknown_name
from cspbench.printable import printable
from cspbench.reading.build import instance_fields
from cspbench.reading.formats.instance_file import read_graph
from cspbench.reading.instance import Instance
from cspbench.reading.labels import Label
from cspbench.reading.options import Cover, Options, Sites
from cspbench.reading.source import quote


def bundled_names() -> list[str]:
    return sorted(path.stem for path in INSTANCES.glob("*.tsp"))


def is_bundled(source: str) -> bool:
    return source.casefold() in map(str.casefold, bundled_names())


def load(
    source: str | Path,
    k: int | None = None,
    *,
    radius: float | None = None,
    cover: Cover | None = None,
    decimals: int | None = None,
    distance: str | None = None,
    symmetric: str | None = None,
    sites: Sites | None = None,
    depot: Label | Iterable[Label] | None = None,
    demand: int | None = None,
    visit_cost: float | None = None,
    exactly_once: bool = False,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    sites_sheet: str | None = None,
    cover_sheet: str | None = None,
) -> Instance:
    """Load a bundled instance, a TSPLIB or GeoJSON file, or a table of points or of costs.

    Each vertex covers itself, and what one of `k`, `radius` and `cover` says. A GTSPLIB file
    needs none of them.

    Args:
        source: A bundled name such as "kroA200", in any letter case, or a path.
        k: Each vertex covers its k nearest neighbours.
        radius: Each vertex covers all that are at most this far away.
        cover: A mapping from a vertex's label to the labels it covers, or a cover file's path.
        decimals: How many decimals of each distance to keep. By default, TSPLIB's coordinates
            give whole numbers, and other input keeps six or more digits of its largest distance.
        distance: "euclidean" or "great-circle", in place of what the file says or suggests.
        symmetric: "min", "mean" or "max", to make one cost of the two directions.
        sites: The path of a table with any of the columns visit, demand and visit_cost, or a
            mapping from a label to a mapping with any of those keys.
        depot: The label of a required vertex, or several. Tours are written from the first.
        demand: How many visited stops must cover each vertex that `sites` leaves open.
        visit_cost: What a visit costs at each stop that `sites` leaves open.
        exactly_once: The cover sets are clusters, and each is visited once and no more.
        columns: The heading of the column for a role, such as {"x": "East", "y": "North"}.
        sheet: The sheet to read, if `source` is a workbook in which several could be meant.
        sites_sheet: Likewise for `sites`.
        cover_sheet: Likewise for `cover`.

    Raises:
        InputError: With one line that names the file, the place and the cause.
    """
    options = Options(
        k,
        radius,
        cover,
        decimals,
        distance=distance,
        symmetric=symmetric,
        sites=sites,
        depot=depot,
        demand=demand,
        visit_cost=visit_cost,
        exactly_once=exactly_once,
        columns=columns,
        sheet=sheet,
        sites_sheet=sites_sheet,
        cover_sheet=cover_sheet,
    )
    path, name = _locate(source)
    origin = options.checked_for(name)
    plain = Path(path.stem) if path.suffix.lower() == ".gz" else path
    graph = read_graph(origin, path, plain.suffix.lower(), options)
    return Instance(name=printable(plain.stem), **instance_fields(graph, options))


def _locate(source: str | Path) -> tuple[Path, str | Path]:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"an instance is a bundled name or a path, not {quote(source)}")
    names = {name.casefold(): name for name in bundled_names()}
    if isinstance(source, str) and (name := names.get(source.casefold())):
        return INSTANCES / f"{name}.tsp", name
    path = Path(source)
    is_like_a_name = not path.parent.parts and (not path.suffix or path.stem.casefold() in names)
    if isinstance(source, str) and is_like_a_name and not os.path.lexists(source):
        raise InputError(unknown_name("instance", source, names.values()))
    return path, path
