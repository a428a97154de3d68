"""A record as JSON text, and back. The dataclasses are the format, as docs/formats.md says."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import msgspec

from cspbench.errors import InputError
from cspbench.records.migration import migrated
from cspbench.records.record import Record
from cspbench.result import Result

FORMAT_VERSION = 3


class LaterFormatError(InputError):
    """A record is sound for all we know, so it must be neither left out nor replaced."""


@dataclass(frozen=True)
class _Header:
    format_version: int


def encode_record(record: Record) -> str:
    """Return compact JSON with a field a line, which reads well in a diff."""
    fields = {"format_version": FORMAT_VERSION, **vars(record.result), **vars(record)}
    del fields["result"], fields["certificate"]
    for key in ("origin", "provenance", "drawing"):
        fields[key] = fields[key] and vars(fields[key])
    lines = (
        f'"{key}":{json.dumps(value, separators=(",", ":"), allow_nan=False)}'
        for key, value in as_json_values(fields).items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def decode_record(data: bytes | str) -> Record:
    """Return the record, or raise `InputError` with what is wrong. Unknown fields are ignored."""
    try:
        fields = json.loads(data)  # msgspec's parser refuses the lone surrogates of file names.
    except (ValueError, RecursionError):
        raise InputError("damaged record: it is not complete JSON") from None
    try:
        version = msgspec.convert(fields, _Header).format_version
        if version > FORMAT_VERSION:
            raise LaterFormatError(
                f"record format {version} needs a newer cspbench; this one reads {FORMAT_VERSION}"
            )
        result = msgspec.convert(fields | {"certificate": None}, Result)
        record = migrated(msgspec.convert(fields | {"result": result}, Record), version)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise InputError(f"damaged record: {error}") from None
    _check_bounds(record.result)
    if record.drawing is None:
        return record
    if not record.drawing.is_consistent():
        raise InputError("damaged record: its drawing is inconsistent")
    points = _shared(tuple(record.drawing.points))
    return replace(record, drawing=replace(record.drawing, points=points))


def as_json_values(value: Any) -> Any:
    """Turn numpy values into plain ones, and numbers that JSON lacks into None."""
    if isinstance(value, Mapping):
        return {str(key): as_json_values(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json_values(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if hasattr(value, "tolist"):
        return as_json_values(value.tolist())
    raise TypeError(f"a value of type {type(value).__name__} cannot be stored as JSON")


@lru_cache(maxsize=64)
def _shared(points: tuple[tuple[float, float], ...]) -> list[tuple[float, float]]:
    """The points are most of a record, and the same in every run of an instance."""
    return list(points)


def _check_bounds(result: Result) -> None:
    lb, ub = result.lb, result.ub
    if (ub is None) != (result.tour is None):
        raise InputError("damaged record: it has only one of 'ub' and 'tour'")
    if result.status == "optimal" and (ub is None or lb != ub):
        raise InputError("damaged record: it is called optimal, but its bounds differ")
    if lb is not None and ub is not None and lb > ub:
        raise InputError("damaged record: its lower bound is above its tour's length")
