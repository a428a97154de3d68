"""The stops that a file names, and the rounds that it puts them in."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cspbench.instance.model import Instance
from cspbench.reading.labels import VertexFinder
from cspbench.reading.limits import MAX_STOPS
from cspbench.reading.source import Source

MOST_ENTRIES = 2 * MAX_STOPS  # Each stop may be a round, with the depot before it.


class Entry(NamedTuple):
    """A stop in a file. A round has a number or a name."""

    round: float | str | None
    order: float | None
    stop: int


class StopFinder(VertexFinder):
    """Finds a stop by its label or its name, before any home that has the same."""

    def __init__(self, source: Source, instance: Instance) -> None:
        stops, names = instance.labels[: instance.stops], instance.names[: instance.stops]
        super().__init__(source, stops, names)
        self._homes = VertexFinder(source, instance.labels)

    def get(self, label: object) -> int | None:
        stop = super().get(label)
        return self._homes.get(label) if stop is None else stop


def check_count(source: Source, count: int, line: int | None = None) -> None:
    if count > MOST_ENTRIES:
        raise source.error(f"it lists more than the limit of {MOST_ENTRIES:,} stops", line)


def by_round(entries: Iterable[Entry]) -> list[list[Entry]]:
    """Rounds with numbers go by those, and the others follow as they first appear."""
    rounds: dict[float | str | None, list[Entry]] = {}
    for entry in entries:
        rounds.setdefault(entry.round, []).append(entry)
    keys = sorted(rounds, key=lambda key: key if isinstance(key, float) else math.inf)
    return [rounds[key] for key in keys]


def in_order(source: Source, entries: Sequence[Entry]) -> list[int]:
    """Return the stops of one round by their numbers, which all must have."""
    stops: dict[float, int] = {}
    for _, order, stop in entries:
        assert order is not None
        if order in stops:
            raise source.error(f"two stops of one round have the order {order:g}")
        stops[order] = stop
    return [stops[order] for order in sorted(stops)]


def number_in(value: object) -> float | None:
    try:
        number = float(str(value).replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None
