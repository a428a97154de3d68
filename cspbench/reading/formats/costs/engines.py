"""The replies of OSRM's table service, and of Valhalla's and openrouteservice's matrix services."""

import json
from typing import Any

import numpy as np

from cspbench.arrays import Floats
from cspbench.reading.formats.costs.table import (
    DISTANCES,
    TIMES,
    CostTable,
    Side,
    Wanted,
    measure_of,
)
from cspbench.reading.formats.tables.records import unit_of
from cspbench.reading.graph import Reading
from cspbench.reading.source import Source, quote

KEYS = {TIMES: "durations", DISTANCES: "distances"}
_VERBOSE_KEYS = {TIMES: "time", DISTANCES: "distance"}
_CELL_TYPES = {int, float, type(None)}


def read_reply(source: Source, text: str, wanted: Wanted) -> CostTable:
    reply = _parse(source, text)
    if isinstance(reply, list):
        return CostTable.of_matrix(source, Reading("rows in JSON"), _matrix(source, reply))
    _refuse_failure(source, reply)
    is_valhalla = "sources_to_targets" in reply
    tables = _tables(source, reply["sources_to_targets"] if is_valhalla else reply)
    measure = _choose(source, list(tables), wanted)
    matrix = _matrix(source, tables[measure])
    # OSRM's rounding leaves a few tenths below zero between places that nearly coincide.
    matrix[(matrix < 0) & (matrix > -1)] = 0
    if guessed := reply.get("fallback_speed_cells"):
        count = len(guessed) if isinstance(guessed, list) else 1
        source.warn(f"{count:,} of the costs are OSRM's estimates, where it found no road")
    sides = (
        _side(source, reply, "sources", matrix.shape[0]),
        _side(source, reply, "targets" if is_valhalla else "destinations", matrix.shape[1]),
    )
    if is_valhalla:
        engine, units = "Valhalla", reply.get("units") or "km"
    elif "code" in reply:
        engine, units = "OSRM", "m"
    elif "times" in reply:
        engine, units = "GraphHopper", "m"
    else:
        query = _member(reply.get("metadata"), "query")
        engine, units = "openrouteservice", _member(query, "units") or "m"
    reading = Reading(
        f"{engine}'s table",
        used={"cost": KEYS[measure]},
        ignored=tuple(KEYS[other] for other in tables if other != measure),
        unit="s" if measure == TIMES else unit_of(str(units)),
    )
    return CostTable.of_matrix(source, reading, matrix, sides)


def _parse(source: Source, text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.removesuffix(' at')}"
        raise source.error(cause, error.lineno) from None
    except (RecursionError, ValueError):
        raise source.error("nested too deeply, or a number has too many digits") from None


def _refuse_failure(source: Source, reply: dict[str, Any]) -> None:
    if "error" in reply or reply.get("code", "Ok") != "Ok":
        fault = reply.get("error") or reply.get("message") or reply.get("code")
        words = str(_member(fault, "message") or fault)[:200]
        raise source.error(f"this is a routing engine's refusal, and no table: {words}")


def _tables(source: Source, holder: Any) -> dict[str, Any]:
    """Return the rows of each measure. By default, Valhalla has an object for each pair."""
    if isinstance(holder, list):
        _check_verbose(source, holder)
        tables = {
            measure: [[cell.get(key) for cell in row] for row in holder]
            for measure, key in _VERBOSE_KEYS.items()
            if any(key in cell for row in holder for cell in row)
        }
    else:
        tables = {measure: rows for measure, key in KEYS.items() if (rows := _member(holder, key))}
        # GraphHopper has its own word, and its times must not be passed over for its distances.
        if TIMES not in tables and (rows := _member(holder, "times")):
            tables[TIMES] = rows
    if not tables:
        raise source.error(
            "expected the table of OSRM, Valhalla or openrouteservice, with durations or distances"
        )
    return tables


def _check_verbose(source: Source, rows: list[Any]) -> None:
    for start, row in enumerate(rows):
        for end, cell in enumerate(row if isinstance(row, list) else [None]):
            if not isinstance(cell, dict) or (
                (cell.get("from_index", start), cell.get("to_index", end)) != (start, end)
            ):
                raise source.error(f"sources_to_targets lacks the pair from {start} to {end}")


def _choose(source: Source, measures: list[str], wanted: Wanted) -> str:
    if (named := wanted.columns.get(wanted.role)) is not None:
        if (measure := measure_of(str(named))) is None or measure not in measures:
            present = " and ".join(KEYS[one] for one in measures)
            raise source.error(f"there is no {quote(named)} in this table, only {present}")
        return measure
    wishes = measure_of(str(wanted.columns.get("cost", ""))), wanted.measure, measures[0]
    return next(wish for wish in wishes if wish is not None and wish in measures)


def _matrix(source: Source, rows: Any) -> Floats:
    if not isinstance(rows, list) or not rows:
        raise source.error("the table has no rows")
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or not row or not {*map(type, row)} <= _CELL_TYPES:
            raise source.error(f"row {number} of the table must be a list of numbers and nulls")
        if len(row) != len(rows[0]):
            raise source.error(f"row {number} has {len(row)} costs, and row 1 has {len(rows[0])}")
    try:
        return np.array(rows, np.float64)
    except OverflowError:
        raise source.error("a number has too many digits") from None


def _side(source: Source, reply: dict[str, Any], key: str, size: int) -> Side:
    places = reply.get(key)
    if not isinstance(places, list) or not places:
        return Side(size)
    if isinstance(places[0], list):  # Earlier releases of Valhalla wrap the list in another.
        places = places[0]
    if len(places) != size:
        raise source.error(f"there are {len(places):,} {key}, but the table has {size:,}")
    values = np.array([_location(place) for place in places])
    return Side(size, locations=values[:, :2], snaps=values[:, 2])


def _location(place: Any) -> list[float]:
    position = _member(place, "location")
    if not isinstance(position, list) or len(position) < 2:
        position = [_member(place, "lon"), _member(place, "lat")]
    snap = _member(place, "snapped_distance") or _member(place, "distance")
    values = [*position[:2], snap]
    return [v if type(v) in (int, float) and abs(v) < 1e9 else np.nan for v in values]


def _member(parent: Any, key: str) -> Any:
    return parent.get(key) if isinstance(parent, dict) else None
