"""Where the borders between districts run: through as little of the root's proof as they can."""

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.lists import Lists, select_lists

_SWEEPS = 24  # for each border
_UNEVEN = 0.12  # the share of a district by which a border may move to spare some cuts


def draw_borders(
    costs: Ints, spans: Lists, worth: Floats, count: int, rng: np.random.Generator
) -> Ints:
    """Return each stop's district. A span is a cut's stops, which should stay together."""
    part = np.zeros(len(costs), np.int64)

    def split(stops: Ints, count: int) -> None:
        if count == 1:
            return
        first, last = extremes(spans, part)
        is_inside = (first == last) & (first == part[stops[0]])
        inside = select_lists(spans, is_inside), worth[is_inside]
        tries = [_cheapest_border(costs, stops, *inside, count, rng) for _ in range(_SWEEPS)]
        _, here, there = min(tries, key=lambda border: border[0])
        part[there] += count // 2
        split(here, count // 2)
        split(there, count - count // 2)

    split(np.arange(len(costs)), count)
    return part


def extremes(spans: Lists, values: Ints) -> tuple[Ints, Ints]:
    """Return the least and the greatest value of a stop in each span. No span may be empty."""
    own, starts = values[spans.item], spans.start[:-1]
    return np.minimum.reduceat(own, starts), np.maximum.reduceat(own, starts)


def _cheapest_border(
    costs: Ints, stops: Ints, spans: Lists, worth: Floats, count: int, rng: np.random.Generator
) -> tuple[float, Ints, Ints]:
    """Sweep from one stop to another. Return the worth of the spans cut, and the two sides."""
    here, there = costs[np.ix_(rng.choice(stops, 2, replace=False), stops)].astype(float) ** 2
    order, places = stops[(here - there).argsort(kind="stable")], np.zeros(len(costs), np.int64)
    places[order] = np.arange(len(stops))
    first, last = extremes(spans, places)
    cut = (np.bincount(first, worth, len(stops)) - np.bincount(last, worth, len(stops))).cumsum()
    middle, leeway = len(stops) * (count // 2) // count, int(_UNEVEN * len(stops) / count)
    size = middle - leeway + int(cut[middle - leeway - 1 : middle + leeway].argmin())
    return float(cut[size - 1]), order[:size], order[size:]
