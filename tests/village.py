"""One small instance with all that outputs must show, and results for tours chosen by hand.

Its five stops lie on a one-way ring: a step along it costs 1, and a step against it 4. Stops 2, 3
and 4 each serve one home, and the fourth home is out of reach. Homes reuse the stops' labels.
"""

from collections import namedtuple
from dataclasses import replace

import numpy as np

from cspbench import Instance, Outcome
from cspbench.contract import Method
from cspbench.methods.run import Run, Settings
from cspbench.problem.rates import list_walks, with_rates
from cspbench.reading.graph import Reading
from cspbench.writing.itinerary import Itinerary
from cspbench.writing.tsplib import tour_tsplib

_STOPS = [(0, 0), (10, 0), (10, 10), (0, 10), (-90, 50)]
_HOMES = [(13, 0), (10, 12), (0, 11), (5, 5)]
_POINTS = np.array(_STOPS + _HOMES, float)
_AWAY = np.linalg.norm(_POINTS[:5, None] - _POINTS, axis=2)


class _Walks:
    def between(self, stops, vertices):
        return np.where(_AWAY <= 3, _AWAY, np.inf)[np.ix_(stops, vertices)]


VILLAGE = Instance(
    name="village",
    labels=(1, 2, 3, 4, 5, 1, 2, 3, 4),
    names=("Clinic", "=Mill", "", "Pond", "Far", "", "", "", ""),
    costs=(np.arange(5) - np.arange(5)[:, None]) % 5,
    covers=_AWAY <= 3,
    demands=np.array([0, 0, 0, 0, 0, 1, 1, 1, 0]),
    required=(0,),
    depot=0,
    unreachable=(8,),
    coordinates=_POINTS,
    unrounded=_Walks(),
    reading=Reading(unit="min", reach_unit="m"),
)
PATH = replace(VILLAGE, required=(0, 3), end=3)
ROUNDS = replace(VILLAGE, max_stops=2)
BUDGET = replace(
    VILLAGE,
    budget=5,
    demands=np.array([0, 0, 0, 0, 0, 1, 1, 1, 1]),
    weights=np.array([10, 10, 10, 10, 10, 25, 40, 10, 5]),
    weight_decimals=1,
)
# The first home is too large for one round, and can also board at stop 3, by a listed cover.
_COVERS = VILLAGE.covers.copy()
_COVERS[2, 5] = True
SEATS = replace(VILLAGE, covers=_COVERS, capacity=4, weights=np.array([1] * 5 + [5, 2, 1, 1]))
_PEOPLE = replace(VILLAGE, weights=np.array([1] * 5 + [2, 1, 1, 1]))
WALKING = with_rates(_PEOPLE, list_walks(_PEOPLE, [(slice(0, 5), _AWAY.copy())]), walk=2, travel=1)


def on_the_globe(instance):
    """Put it near 60° N, 25° E, with one unit as a thousandth of a degree."""
    return replace(instance, coordinates=instance.coordinates / 1000 + (25, 60), on_globe=True)


def at_eight(instance, tour, roads=None):
    return Itinerary(instance, tour, start=8 * 3600, roads=roads)


class Grid:
    """Roads on which each leg runs east or west first, and then north or south."""

    def line(self, start, end):
        return np.array([start, (end[0], start[1]), end])

    def streets_around(self, points, metres):
        stops = on_the_globe(VILLAGE).coordinates
        ways = ("<b>High</b> Street", "primary", [0, 1]), ("Mill Lane", "residential", [1, 2])
        return [_Street(name, kind, stops[ends]) for name, kind, ends in ways]


_Street = namedtuple("_Street", "name kind line")


def write_tour(path, instance, labels):
    path.write_text(tour_tsplib(Itinerary(instance, list(map(instance.labels.index, labels)))))


def result_of(instance, tour, lb=0):
    """Return what a run makes of a method that finds this tour and this bound."""
    method = Method(name="given", run=lambda *_: Outcome(tour=tour, lb=lb), certifies=True)
    return Run(instance, method, Settings(solver="hand")).execute()
