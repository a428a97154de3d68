"""Where an output may go, and in which format. All of it can be checked before any search."""

import mimetypes
import os
import zlib
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from cspbench.atomic import is_stream
from cspbench.errors import InputError

CERTIFICATE_OPTION = "--certificate"

# A shapefile is read from several files of one stem.
_SHAPEFILE_PARTS = {".shp", ".shx", ".dbf", ".prj", ".cpg"}
# The formats that Python's own table lacks, in some version or in all.
_OTHER_FORMATS = {
    *(".xlsx", ".xlsm", ".xlsb", ".ods", ".numbers", ".docx", ".odt", ".pptx", ".rtf", ".md"),
    *(".geojson", ".topojson", ".gpx", ".kml", ".kmz", ".gpkg", ".gml", ".fgb", ".osm", ".pbf"),
    *(".tcx", ".fit", ".dxf", ".wkt", ".parquet", ".feather", ".sqlite", ".db", ".pkl", ".npy"),
    *(".npz", ".mat", ".rds", ".yaml", ".yml", ".toml", ".jsonl", ".ndjson", ".webp", ".svgz"),
    *(".gz", ".tgz", ".bz2", ".xz", ".zst", ".7z", ".rar", ".ics", ".lp", ".mps", ".cert"),
    *_SHAPEFILE_PARTS,
}
_START = 1 << 22  # bytes; enough of a file to tell what it is


def format_of(path: Path, endings: Collection[str], default: str | None = None) -> str:
    """Return the one of these endings that a file's name has, in any letter case.

    A name that tells no format, such as /dev/stdout or plan.txt, gets the `default`.

    Raises:
        InputError: It names another format, or names none and there is no default.
    """
    ending = path.suffix.lower()
    if ending in endings:
        return ending
    kind = mimetypes.MimeTypes().types_map[True].get(ending, "text/plain")
    if default is not None and kind == "text/plain" and ending not in _OTHER_FORMATS:
        return default
    *others, last = endings
    choices = f"{', '.join(others)} or {last}" if others else last
    cause = f"this output is not written as {ending}; its" if ending else "this output's"
    raise InputError(f"{path}: {cause} name must end in {choices}")


def check_outputs(outputs: Mapping[str, Path | None], inputs: Iterable[str | Path] = ()) -> None:
    """Refuse a file that is taken or cannot be written. Each is given by its option, as `--out`."""
    taken = {_identity(part): "an input" for name in inputs for part in parts_of(Path(name))}
    for option, path in outputs.items():
        if path is None:
            continue
        if use := taken.get(_identity(path)):
            raise InputError(f"{path}: it is {use}, so {option} must not replace it")
        check_not_stored(path, option)
        if not is_stream(path):
            taken[_identity(path)] = f"the {option} file"
        _check_writable(path)


def check_not_stored(path: Path, option: str = "an output") -> None:
    """Refuse a record, what is stored beside one, and a certificate.

    Only the option that asks for a certificate may renew one, and never that of a stored run.
    """
    real = Path(os.path.realpath(path))
    if not real.is_file():
        return
    if _is_record(real):
        what = "a stored run"
    elif real.suffix in (".cert", ".log") and _is_record(real.with_suffix(".json")):
        what = "part of a stored run"
    elif option != CERTIFICATE_OPTION and _is_certificate(real):
        what = "a certificate"
    else:
        return
    raise InputError(f"{path}: it is {what}, so {option} must not replace it")


def parts_of(path: Path) -> list[Path]:
    """Return the files that an input consists of."""
    if path.is_dir():  # a transit feed
        return list(path.glob("*.txt"))
    if path.suffix.lower() in _SHAPEFILE_PARTS and path.exists():
        namesakes = (other for other in path.parent.iterdir() if other.stem == path.stem)
        return [other for other in namesakes if other.suffix.lower() in _SHAPEFILE_PARTS]
    return [path] if path.is_file() else []


def _is_record(path: Path) -> bool:
    """Go by what every version has, so that a damaged record and a later one are kept too."""
    start = _start_of(path)
    return start.startswith(b"{") and b'"format_version"' in start and b'"seed"' in start


def _is_certificate(path: Path) -> bool:
    start = _start_of(path)
    return start.startswith(b"{") and b'"cspbench-certificate"' in start


def _start_of(path: Path) -> bytes:
    """Return how a file begins, once it is unpacked."""
    start = b""
    with suppress(OSError, zlib.error), path.open("rb") as file:
        start = file.read(_START)
        start = zlib.decompressobj(16 + zlib.MAX_WBITS).decompress(start, _START)
    return start.lstrip()


def _identity(path: Path) -> object:
    """See through links, and through a file system that ignores letter case."""
    if not path.exists():
        return os.path.realpath(path)
    status = path.stat()
    return status.st_dev, status.st_ino


def _check_writable(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    if is_stream(path):
        return
    real = Path(os.path.realpath(path))
    existing = next(place for place in (real, *real.parents) if place.exists())
    if existing != real and not existing.is_dir():
        raise InputError(f"{path}: cannot be written: {existing} is not a folder")
    # A file is replaced by way of its folder.
    needed = [existing, existing.parent] if existing == real else [existing]
    if not all(os.access(place, os.W_OK) for place in needed):
        raise InputError(f"{path}: cannot be written: permission denied")
