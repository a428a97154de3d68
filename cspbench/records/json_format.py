"""A record as JSON text, and back. docs/formats.md describes the fields."""

import json
import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, get_args

from cspbench.errors import InputError
from cspbench.records.drawing import Drawing
from cspbench.records.record import FORMAT_VERSION, Provenance, Record
from cspbench.result import Result, Status

_Test = Callable[[Any], bool]


class LaterFormatError(InputError):
    """A record is sound for all we know, so it must be neither left out nor replaced."""


def _of_type(*types: type) -> _Test:
    return lambda value: type(value) in types


def _optional(test: _Test) -> _Test:
    return lambda value: value is None or test(value)


def _list_of(*types: type) -> _Test:
    return lambda value: type(value) is list and set(map(type, value)) <= set(types)


def _each(test: _Test) -> _Test:
    return lambda value: type(value) is list and all(map(test, value))


def _rows_of(width: int, *types: type) -> _Test:
    return lambda rows: (
        _list_of(list)(rows)
        and set(map(len, rows)) <= {width}
        and {type(cell) for row in rows for cell in row} <= set(types)
    )


def _is_amount(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < 1e300


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


_TEXT, _WHOLE, _OBJECT = _of_type(str), _of_type(int), _of_type(dict)

# These tables are the format: a field that is added to a dataclass is stored only once it is here.
_RECORD: dict[str, _Test] = {
    "identity": _TEXT,
    "experiment": _TEXT,
    "fingerprint": _TEXT,
    "parameters": _OBJECT,
    "memory_limit_mb": _optional(_is_amount),
    "error": _optional(_TEXT),
}
_RESULT: dict[str, _Test] = {
    "instance": _TEXT,
    "n": _WHOLE,
    "k": _optional(_WHOLE),
    "method": _TEXT,
    "solver": _TEXT,
    "seed": _WHOLE,
    "status": lambda value: value in get_args(Status),
    "lb": _optional(_is_amount),
    "ub": _optional(_is_amount),
    "seconds": _is_amount,
    "time_limit": _optional(_is_amount),
    "nodes": _optional(_WHOLE),
    "root_lb": _optional(_of_type(int, float)),
    "statistics": _OBJECT,
    "tour": _optional(_list_of(int, str)),
    "history": _rows_of(3, int, float, type(None)),
}
# Fields that earlier records lack, each with the value at which it is still left out.
_LATER_RESULT: dict[str, tuple[_Test, Any]] = {
    "root_lp": (_optional(_is_number), None),
    "threads": (lambda value: _WHOLE(value) and value >= 1, 1),
    "rounds": (_optional(_each(_list_of(int, str))), None),
    "served": (_optional(_is_amount), None),
    "served_bound": (_optional(_is_amount), None),
}
_PROVENANCE: dict[str, _Test] = {
    "cspbench_version": _TEXT,
    "solver_version": _TEXT,
    "cpu": _TEXT,
    "date": _TEXT,
    "peak_memory_mb": _optional(_is_amount),
}
_DRAWING: dict[str, _Test] = {
    "points": _rows_of(2, int, float),
    "tour": _list_of(int),
    "radii": _list_of(int, float),
}
_LATER_DRAWING: dict[str, tuple[_Test, Any]] = {
    "on_globe": (_of_type(bool), False),
    "stops": (_optional(_WHOLE), None),
    "depot": (_optional(_WHOLE), None),
    "is_path": (_of_type(bool), False),
    "names": (_optional(_list_of(str)), None),
    "served_by": (_optional(_list_of(int)), None),
    "tally": (_optional(_list_of(int)), None),
    "costs": (_optional(_each(_is_amount)), None),
    "budget": (_optional(_is_amount), None),
    "unit": (_TEXT, ""),
}


def encode_record(record: Record) -> str:
    """Return compact JSON with a field a line, which reads well in a diff."""
    fields = {
        "format_version": record.format_version,
        **_pick(record.result, _RESULT),
        **_pick_later(record.result, _LATER_RESULT),
        **_pick(record, _RECORD),
        "provenance": _pick(record.provenance, _PROVENANCE),
        "drawing": _encode_drawing(record.drawing),
    }
    lines = (
        f'"{key}":{json.dumps(value, separators=(",", ":"), allow_nan=False)}'
        for key, value in as_json_values(fields).items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def decode_record(data: bytes | str) -> Record:
    """Return the record, or raise `InputError` with what is wrong. Unknown fields are ignored."""
    fields = _parse(data)
    result = _check(fields, _RESULT) | _check_later(fields, _LATER_RESULT)
    result["history"] = list(map(tuple, result["history"]))
    record = Record(
        **_check(fields, _RECORD),
        result=Result(**result),
        provenance=Provenance(**_check(fields.get("provenance"), _PROVENANCE)),
        drawing=_decode_drawing(fields.get("drawing")),
    )
    _check_bounds(record.result)
    return record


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


def _pick(source: object, table: Mapping[str, _Test]) -> dict[str, Any]:
    return {key: getattr(source, key) for key in table}


def _pick_later(source: object, table: Mapping[str, tuple[_Test, Any]]) -> dict[str, Any]:
    return {key: getattr(source, key) for key in table if getattr(source, key) != table[key][1]}


def _parse(data: bytes | str) -> dict[str, Any]:
    try:
        fields = json.loads(data)
    except (ValueError, RecursionError):
        raise InputError("damaged record: it is not complete JSON") from None
    version = _check(fields, {"format_version": _is_number})["format_version"]
    if version > FORMAT_VERSION:
        raise LaterFormatError(
            f"record format {version} needs a newer cspbench; this one reads {FORMAT_VERSION}"
        )
    return dict(fields)


def _check(fields: Any, table: Mapping[str, _Test]) -> dict[str, Any]:
    for key, test in table.items():
        if not _OBJECT(fields) or key not in fields or not test(fields[key]):
            raise InputError(f"damaged record: {key!r} is missing or wrong")
    return {key: fields[key] for key in table}


def _check_later(fields: Any, table: Mapping[str, tuple[_Test, Any]]) -> dict[str, Any]:
    return _check(fields, {key: test for key, (test, _) in table.items() if key in fields})


def _encode_drawing(drawing: Drawing | None) -> dict[str, Any] | None:
    if drawing is None:
        return None
    return _pick(drawing, _DRAWING) | _pick_later(drawing, _LATER_DRAWING)


def _decode_drawing(fields: Any) -> Drawing | None:
    if fields is None:
        return None
    points, tour, radii = _check(fields, _DRAWING).values()
    later = _check_later(fields, _LATER_DRAWING)
    drawing = Drawing(points=_shared(tuple(map(tuple, points))), tour=tour, radii=radii, **later)
    if not drawing.is_consistent():
        raise InputError("damaged record: its drawing is inconsistent")
    return drawing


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
