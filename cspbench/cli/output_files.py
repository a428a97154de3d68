"""The options that name a file to write, and the check of those files before any search."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import click

from cspbench.cli.options import grouped
from cspbench.errors import InputError

WRITING = "What is written?"

# A shapefile is read from several files of one stem.
_SHAPEFILE_PARTS = {".shp", ".shx", ".dbf", ".prj", ".cpg"}


def output_option(flag: str, help: str) -> Callable[[Any], Any]:
    file = click.Path(dir_okay=False, readable=False, path_type=Path)
    return grouped(WRITING, flag, type=file, help=help)


def check_outputs(outputs: Mapping[str, Path | None], inputs: Iterable[str]) -> None:
    """Refuse a file, given by its option's name, that is taken or cannot be written."""
    taken = {_identity(part): "an input" for name in inputs for part in _parts(Path(name))}
    for option, path in outputs.items():
        if path is None:
            continue
        if use := taken.get(_identity(path)):
            raise InputError(f"{path}: it is {use}, so --{option} must not replace it")
        taken[_identity(path)] = f"the --{option} file"
        _check_writable(path)


def _parts(path: Path) -> list[Path]:
    """Return the files that an input consists of."""
    if path.is_dir():  # a transit feed
        return list(path.glob("*.txt"))
    if path.suffix.lower() in _SHAPEFILE_PARTS:
        namesakes = (other for other in path.parent.iterdir() if other.stem == path.stem)
        return [other for other in namesakes if other.suffix.lower() in _SHAPEFILE_PARTS]
    return [path] if path.exists() else []


def _identity(path: Path) -> object:
    """See through links, and through a file system that ignores letter case."""
    if not path.exists():
        return os.path.realpath(path)
    status = path.stat()
    return status.st_dev, status.st_ino


def _check_writable(path: Path) -> None:
    existing = next(place for place in (path, *path.absolute().parents) if place.exists())
    if existing != path and not existing.is_dir():
        raise InputError(f"{path}: cannot be written: {existing} is not a folder")
    # A file is replaced by way of its folder; a device, such as /dev/stdout, is written to.
    needed = [existing, path.resolve().parent] if existing.is_file() else [existing]
    if not all(os.access(place, os.W_OK) for place in needed):
        raise InputError(f"{path}: cannot be written: permission denied")
