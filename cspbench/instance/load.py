"""Load an instance by its bundled name or from a file."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from cspbench.bundled import INSTANCES
from cspbench.errors import InputError, unknown_name
from cspbench.instance.building.fields import build
from cspbench.instance.keywords import checked_source, options_of, takes_options
from cspbench.instance.model import Instance
from cspbench.printable import printable
from cspbench.random_families import DECIMALS, Draw
from cspbench.reading.content import read_places
from cspbench.reading.source import quote


def bundled_names() -> list[str]:
    return sorted(path.stem for path in INSTANCES.glob("*.tsp"))


def is_bundled(source: str) -> bool:
    return source.casefold() in map(str.casefold, bundled_names())


@takes_options
def load(source: str | Path, k: int | None = None, **options: Any) -> Instance:
    """Load a bundled instance, or a file of points or of costs.

    Each stop covers itself, and what one of `k`, `radius` and `cover` says. A GTSPLIB or OPLib file
    needs none of them.

    Args:
        source: A bundled name such as "kroA200", in any letter case, or a path.
        {options}

    In place of a file, `cover` takes a mapping from a label to the labels that it covers, `sites`
    one from a label to a mapping such as {"visit": "never"}, and `homes`, `travel` and `reach` rows
    of numbers. `depot` takes one label or several, and `columns` a mapping such as {"x": "East"}.
    An amount may be text with a unit, as in radius="1500m".

    Raises:
        InputError: With one line that names the file, the place and the cause.
    """
    chosen = options_of(k, options)
    if isinstance(source, str) and not os.path.lexists(source) and (draw := Draw.named(source)):
        options["decimals"] = DECIMALS if chosen.decimals is None else chosen.decimals
        return Instance.from_coordinates(draw.points(), k, name=source.casefold(), **options)
    path, name = _locate(source)
    plain = Path(path.stem) if path.suffix.lower() == ".gz" else path
    called = checked_source(name, chosen, is_file=True)
    graph = read_places(replace(called, name=path))
    if name != path:
        graph = replace(graph, source=called)
    return build(Instance, printable(plain.stem), graph, chosen)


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
