"""The tables of OSRM, Valhalla, openrouteservice, GraphHopper and Google, as they reply."""

from dataclasses import replace
from typing import Any

import numpy as np

from cspbench.arrays import Floats
from cspbench.reading.graph import Reading
from cspbench.reading.headings import measure_of, unit_of
from cspbench.reading.links import Known, Links, Side
from cspbench.reading.source import Source, quote
from cspbench.reading.text import member, parse_json

_Tables = dict[str, Any]

_CELL_TYPES = {int, float, type(None)}
_VALUES_OF_AN_OBJECT = 10


def read_reply(source: Source, text: str, known: Known, measure: str) -> Links:
    places = max(known.sizes)
    if text.count(",") - _VALUES_OF_AN_OBJECT * text.count("{") > known.most_values:
        raise source.error(f"this has far too many values for a table of {places:,} places")
    reply = parse_json(source, text)
    if isinstance(reply, list) and not (reply and isinstance(reply[0], dict)):
        links = Links.of_array(source, Reading("rows in JSON"), _matrix(source, reply))
        return replace(links, may_have_marks=True)
    _refuse_failure(source, reply[0] if isinstance(reply, list) else reply)
    engine, unit, tables = _tables(source, reply, places)
    key = _chosen(source, [*tables], measure)
    matrix = _matrix(source, tables[key])
    # OSRM's rounding leaves a few tenths below zero between places that nearly coincide.
    matrix[(matrix < 0) & (matrix > -1)] = 0
    estimates = member(reply, "fallback_speed_cells") or []
    try:
        matrix[tuple(np.array(estimates, int).reshape(-1, 2).T)] = np.nan
    except (IndexError, TypeError, ValueError, OverflowError):
        raise source.error("fallback_speed_cells must list cells of the table") from None
    reading = Reading(
        f"{engine}'s table" + f", without {len(estimates):,} estimates" * bool(estimates),
        used={"cost": key},
        ignored=tuple(other for other in tables if other != key),
        unit="s" if measure_of(key) == "times" else unit_of(str(unit)),
        rulings=("estimates",) * bool(estimates),
    )
    rows = _side(source, reply, matrix.shape[0], "sources", "origin_addresses")
    keys = "targets" if engine == "Valhalla" else "destinations", "destination_addresses"
    return Links.of_array(
        source, reading, matrix, rows, _side(source, reply, matrix.shape[1], *keys)
    )


def _refuse_failure(source: Source, reply: Any) -> None:
    status = member(reply, "code", str) or member(reply, "status", str) or "ok"
    if member(reply, "error") or status.casefold() != "ok":
        fault = reply.get("error") or reply.get("message") or reply.get("error_message") or status
        words = str(member(fault, "message") or fault)[:200]
        raise source.error(f"this is a routing engine's refusal, and no table: {words}")


def _tables(source: Source, reply: Any, places: int) -> tuple[str, Any, _Tables]:
    """Return the engine, the unit of its distances, and its rows under each name."""
    holder, engine, unit = reply, "OSRM", "m"
    if isinstance(reply, list):
        holder, engine = _by_pair(source, _in_rows(source, reply, places)), "Google"
    elif rows := member(reply, "rows", list):
        holder, engine = _by_pair(source, [member(row, "elements") for row in rows]), "Google"
    elif (holder := member(reply, "sources_to_targets")) is not None:
        holder = _by_pair(source, holder) if isinstance(holder, list) else holder
        engine, unit = "Valhalla", reply.get("units") or "km"
    elif member(holder := reply, "times"):
        engine = "GraphHopper"
    elif member(reply, "code") is None:
        query = member(member(reply, "metadata"), "query")
        engine, unit = "openrouteservice", member(query, "units") or "m"
    keys = ("durations", "durations_in_traffic", "times", "distances")
    if not (tables := {key: rows for key in keys if (rows := member(holder, key))}):
        raise source.error(
            "expected the table of OSRM, Valhalla, openrouteservice or Google, "
            "with durations or distances"
        )
    return engine, unit, tables


def _in_rows(source: Source, elements: list[Any], places: int) -> list[Any]:
    """Google's Routes API lists the pairs in any order, and leaves out each value that is 0."""
    pairs = {}
    for element in elements:
        start, end = (member(element, key) or 0 for key in ("originIndex", "destinationIndex"))
        if not isinstance(element, dict) or not {type(start), type(end)} == {int}:
            raise source.error("expected an originIndex and a destinationIndex for each pair")
        zeros = {"distanceMeters": 0} if member(element, "duration") == "0s" else {}
        pairs[start, end] = zeros | element
    height, width = (min(max(side), places) + 1 for side in zip(*pairs, strict=True))
    if height * width != len(pairs):
        raise source.error("some pairs are missing; ask for originIndex and destinationIndex too")
    return [[pairs.get((start, end)) for end in range(width)] for start in range(height)]


def _by_pair(source: Source, rows: list[Any]) -> _Tables:
    """Gather the values of a reply that has an object for each pair."""
    for start, row in enumerate(rows):
        for end, cell in enumerate(row if isinstance(row, list) else [None]):
            if not isinstance(cell, dict) or (
                (cell.get("from_index", start), cell.get("to_index", end)) != (start, end)
            ):
                raise source.error(f"the table lacks the pair from {start} to {end}")
            if (status := member(cell, "status", str)) not in (None, "OK", "ZERO_RESULTS"):
                cause = f"Google could not look for a road from place {start + 1} to {end + 1}"
                raise source.error(f"{cause}: {quote(status)}; correct the request")
    names = {
        "durations": ("time", "duration"),
        "durations_in_traffic": ("duration_in_traffic",),
        "distances": ("distance", "distanceMeters"),
    }
    return {
        name: [[_value(cell, key) for cell in row] for row in rows]
        for name, keys in names.items()
        for key in keys
        if any(key in cell for row in rows for cell in row)
    }


def _value(cell: dict[str, Any], key: str) -> Any:
    """Google has {"value": 160} or "160s", and says for each pair whether it found a route."""
    is_found = cell.get("status") in (None, "OK", {}) and cell.get("condition") != "ROUTE_NOT_FOUND"
    value = cell.get(key) if is_found else None
    if isinstance(value, str) and value.removesuffix("s").replace(".", "", 1).isdecimal():
        return float(value.removesuffix("s"))
    return value.get("value") if isinstance(value, dict) else value


def _chosen(source: Source, keys: list[str], measure: str) -> str:
    """Any word for times or for distances names those."""
    named = str(source.columns.get("cost", ""))
    if exact := [key for key in keys if key.replace("s", "") == named.casefold().replace("s", "")]:
        return exact[0]
    fitting = [key for key in keys if measure_of(key) == measure_of(named)]
    fitting = fitting or [key for key in keys if measure_of(key) == measure] or keys
    if len(fitting) > 1:
        raise source.choice("cost", fitting)
    return fitting[0]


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


def _side(source: Source, reply: Any, size: int, key: str, addresses_key: str) -> Side:
    if not (places := member(reply, key, list)):
        addresses = member(reply, addresses_key, list) or ()
        return Side(size, addresses=[*map(str, addresses)] * (len(addresses) == size))
    if isinstance(places[0], list):  # Earlier releases of Valhalla wrap the list in another.
        places = places[0]
    if len(places) != size:
        raise source.error(f"there are {len(places):,} {key}, but the table has {size:,}")
    values = np.array([_location(place) for place in places])
    return Side(size, locations=values[:, :2], snaps=np.abs(values[:, 2]))


def _location(place: Any) -> list[float]:
    position = member(place, "location", list) or []
    if len(position) < 2:
        position = [member(place, "lon"), member(place, "lat")]
    snap = member(place, "snapped_distance")
    values = [*position[:2], member(place, "distance") if snap is None else snap]
    return [v if type(v) in (int, float) and abs(v) < 1e9 else np.nan for v in values]
