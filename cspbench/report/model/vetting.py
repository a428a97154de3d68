"""Which stored tours a report can vouch for. It has no instances but the bundled ones."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from cspbench.bundled import INSTANCES
from cspbench.errors import CheckError, InputError
from cspbench.instance.load import bundled_names, load
from cspbench.instance.model import Instance
from cspbench.problem.answer import check_answer
from cspbench.records.record import Record, seal_of

ALTERED = "altered"  # a key of `Result.statistics`, which only `vetted` sets


def vetted(record: Record) -> Record:
    """Return a record as reports take it: one that was changed has failed, and has no figures.

    An early record has no seal. It gets one if its tour holds on a bundled instance.
    """
    if record.is_altered:
        return _failed(record)
    if record.seal is not None:
        return record
    result = record.result
    if record.method_version and result.lb == 0 and result.status != "optimal":
        result = replace(result, lb=None, served_bound=None)  # It stood for a missing bound.
        record = replace(record, result=result)
    instance = None if result.tour is None else _bundled(record.fingerprint, result.n, result.k)
    if instance is None:
        return record
    index = {label: vertex for vertex, label in enumerate(instance.labels)}
    if not index.keys() >= set(result.tour or ()):  # A copy of it may have other labels.
        return record
    try:
        length = check_answer(instance, [index[label] for label in result.tour or ()])
    except CheckError:
        length = None
    if length == result.ub:
        return replace(record, seal=seal_of(record.fingerprint, result))
    return _failed(record) if result.instance == instance.name else record


def _failed(record: Record) -> Record:
    empty: dict[str, Any] = dict.fromkeys(("lb", "ub", "tour", "rounds", "served", "served_bound"))
    result = replace(record.result, status="error", history=[], statistics={ALTERED: True}, **empty)
    error = "its record was changed after the run"
    return replace(record, result=result, error=error, drawing=None)


@lru_cache(maxsize=8)  # An instance's records follow each other.
def _bundled(fingerprint: str, n: int, k: int | None) -> Instance | None:
    # A TSPLIB name ends in its number of vertices, so most graphs need not be loaded.
    names = [] if k is None else [name for name in bundled_names() if name.endswith(str(n))]
    for name in names:
        if (instance := _load(name, k)) is not None and instance.fingerprint == fingerprint:
            return instance
    return None


@lru_cache(maxsize=8)
def _load(name: str, k: int) -> Instance | None:
    try:
        return load(INSTANCES / f"{name}.tsp", k)
    except InputError:
        return None
