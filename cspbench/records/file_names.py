"""Users' names as file names."""

import hashlib
import re
from pathlib import Path

from cspbench.records.record import Record

# Separators, control characters, what Windows refuses, and what would hide or pass for an option.
_UNSAFE_IN_FOLDER = re.compile(r'[\x00-\x1f\x7f-\x9f\ud800-\udfff/\\:*?"<>|]|^[-.~ ]+|[. ]+$')
_LONGEST_FOLDER = 60
_LONGEST_PART = 40


def experiment_folder(out: Path, name: str) -> Path:
    """Return the folder of an experiment, which is directly inside `out` whatever its name."""
    safe = _UNSAFE_IN_FOLDER.sub("_", name)[:_LONGEST_FOLDER]
    if safe != name:
        safe += "-" + _short_digest(name)
    return out / safe


def record_stem(record: Record) -> str:
    """Name a record's files. Only a repeat of the same run has the same stem."""
    result = record.result
    instance = _plain(result.instance)
    if instance != result.instance:
        instance += "-" + _short_digest(result.instance)
    cover = [] if result.k is None else [f"k{result.k}"]
    return "_".join([instance, *cover, _plain(result.method), f"s{result.seed}", record.identity])


def _plain(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:_LONGEST_PART] or "x"


def _short_digest(name: str) -> str:
    return hashlib.sha256(name.encode(errors="backslashreplace")).hexdigest()[:6]
