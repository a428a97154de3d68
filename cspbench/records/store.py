"""The records of an experiment on disk: a file a run, and no index that could go stale."""

import contextlib
import gc
import hashlib
import os
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from weakref import WeakValueDictionary

from cspbench.atomic import write_atomically
from cspbench.errors import InputError
from cspbench.records.file_names import record_stem
from cspbench.records.json_format import LaterFormatError, decode_record, encode_record
from cspbench.records.record import Record

RUNS = "runs"

# The runner reads a folder before its runs and after them, and most files are the same both times.
_in_use: WeakValueDictionary[bytes, Record] = WeakValueDictionary()


def find_experiments(folder: Path) -> list[Path]:
    """Return the folders at or below `folder` that hold records, in order of their paths."""
    found = []
    for parent, children, _ in os.walk(folder):
        if RUNS in children and any(_record_files(Path(parent))):
            found.append(Path(parent))
        children[:] = [child for child in children if not child.startswith(".")]
    return sorted(found)


def read_records(folder: Path, left_out: list[Path] | None = None) -> list[Record]:
    """Return an experiment's records, one for each run. A damaged one is left out with a warning.

    Of several copies of one run, a finished one wins, and then the latest.
    """
    return _one_for_each_run(record for _, record in read_record_files(folder, left_out))


def read_record_files(
    folder: Path, left_out: list[Path] | None = None
) -> list[tuple[Path, Record]]:
    """Return every sound record of an experiment, with its file. List the others in `left_out`.

    Raises:
        LaterFormatError: A newer cspbench wrote one of them.
    """
    files, left_out = [], [] if left_out is None else left_out
    with _without_garbage_collection():
        for path in record_files(folder):
            try:
                files.append((path, read_record(path)))
            except LaterFormatError:
                raise
            except InputError as error:
                warnings.warn(f"{error}; it is left out", stacklevel=2)
                left_out.append(path)
            except FileNotFoundError:
                continue  # Another runner has just finished this run.
            except OSError as error:
                warnings.warn(f"{path}: {error.strerror}; it is left out", stacklevel=2)
                left_out.append(path)
    return files


def record_files(folder: Path) -> list[Path]:
    return sorted(_record_files(folder), key=lambda path: path.name)


def read_record(path: Path) -> Record:
    data = path.read_bytes()
    digest = hashlib.sha256(data).digest()
    if (record := _in_use.get(digest)) is None:
        try:
            record = _in_use[digest] = decode_record(data)
        except InputError as error:
            raise type(error)(f"{path}: {error}") from None
    return record


def record_path(folder: Path, record: Record) -> Path:
    """Return a record's file.

    An unfinished run has a name of its own, so that it never replaces a finished one: neither
    after `--force`, nor from a second runner, nor when folders are merged by copying.
    """
    ending = ".json" if record.is_finished else ".unfinished.json"
    return folder / RUNS / (record_stem(record) + ending)


def write_record(folder: Path, record: Record, log: str = "") -> Path:
    """Store a record, after its certificate and its log, and return its path."""
    path = record_path(folder, record)
    path.parent.mkdir(parents=True, exist_ok=True)
    text = encode_record(record)
    _set_aside_if_unreadable(path)
    companions = {".cert": record.result.certificate, ".log": log.encode(errors="replace")}
    for suffix, data in companions.items():
        if data:
            write_atomically(path.with_suffix(suffix), data)
    write_atomically(path, text)
    outdated = [path.with_suffix(suffix) for suffix, data in companions.items() if not data]
    if record.is_finished:
        outdated += [path.with_suffix(f".unfinished{end}") for end in (".json", *companions)]
    for other in outdated:
        other.unlink(missing_ok=True)
    return path


def set_aside(path: Path) -> None:
    """Take a damaged or false record out of its experiment, without losing it."""
    with contextlib.suppress(FileNotFoundError):
        path.replace(path.with_suffix(".unreadable"))


def _record_files(folder: Path) -> Iterator[Path]:
    return (path for path in (folder / RUNS).glob("*.json") if not path.name.startswith("."))


def _one_for_each_run(records: Iterable[Record]) -> list[Record]:
    kept: dict[tuple[object, ...], Record] = {}
    for record in records:
        result = record.result
        run = record.identity, result.instance, result.k, result.method, result.seed
        kept[run] = max(
            kept.get(run, record), record, key=lambda r: (r.is_finished, r.provenance.date)
        )
    return list(kept.values())


def _set_aside_if_unreadable(path: Path) -> None:
    try:
        read_record(path)
    except FileNotFoundError:
        return
    except LaterFormatError:
        raise
    except InputError:
        set_aside(path)


@contextlib.contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Records hold many small tuples and no cycles, so the collector need never visit them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if was_enabled:
            gc.enable()
