"""What the search for tours reads of a network, and how its code varies with the kind of that.

A field that a kind has no use for is None. So each kind has a type of its own, for which numba
compiles only the versions that `by_direction` and `by_budget` choose.
"""

from collections.abc import Callable
from types import NoneType
from typing import Any, NamedTuple, TypeVar

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.lists import Lists
from cspbench.jit.decorators import by_field
from cspbench.priced.network import NO_BUDGET, Network, nearest_first

_Function = TypeVar("_Function", bound=Callable[..., object])

ABSENT: Any = None
WEIGHT, WITHIN, PAST = range(3)
# Prices of length. Lenient ones let a tour change its shape, and strict ones make it fit.
LENIENT, STRICT = (0.7, 1.4), (0.1, 2.0)


class Terrain(NamedTuple):
    costs: Ints
    fees: Ints
    neighbours: Ints
    sets: Lists
    sets_at: Lists
    has_clusters: bool
    no_road: int
    budget: int  # the most that a tour can cost, if there is none
    optional: int  # how many of the sets, from the first on, a tour may miss
    exits: Ints  # with one-way costs: the neighbours by the cost of going there
    weights: Ints  # under a budget: of every set
    prices: Floats  # under a budget: of a unit of WEIGHT, and of length WITHIN and PAST the budget


def terrain_of(network: Network) -> Terrain:
    has_budget, optional = network.budget != NO_BUDGET, len(network.weights)
    weights = np.pad(network.weights, (0, len(network.demands) - optional))
    return Terrain(
        costs=network.costs,
        fees=network.fees,
        neighbours=network.neighbours,
        sets=network.sets,
        sets_at=network.sets_at,
        has_clusters=len(network.clusters.item) > 0,
        no_road=network.no_road,
        budget=network.budget if has_budget else network.no_road - 1,
        optional=optional,
        exits=nearest_first(network.costs) if network.is_directed else ABSENT,
        weights=weights if has_budget else ABSENT,
        prices=np.array([(network.budget + 1) / (weights.sum() + 1), *LENIENT])
        if has_budget
        else ABSENT,
    )


def by_direction(two_way: _Function, one_way: _Function, inline: bool = False) -> _Function:
    """Return an `inner` function that is one of these. Its first argument is the terrain."""
    return _by_field("exits", two_way, one_way, inline)


def by_budget(without: _Function, under: _Function, inline: bool = False) -> _Function:
    return _by_field("weights", without, under, inline)


def _by_field(name: str, absent: _Function, present: _Function, inline: bool) -> _Function:
    return by_field(name, lambda kind: absent if kind is NoneType else present, inline)
