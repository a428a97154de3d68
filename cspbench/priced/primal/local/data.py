"""What the search for tours reads of a network, and how its code varies with that.

A field that a problem has no use for is None. So each kind of problem has a type of its own, for
which numba compiles only the versions that `by_direction` and `by_objective` choose.
"""

from collections.abc import Callable
from types import NoneType
from typing import Any, NamedTuple, TypeVar

from cspbench.arrays import Ints
from cspbench.graphs.lists import Lists
from cspbench.jit.decorators import by_field
from cspbench.priced.network import Network, nearest_first

_Function = TypeVar("_Function", bound=Callable[..., object])

ABSENT: Any = None


class TourData(NamedTuple):
    costs: Ints
    fees: Ints
    neighbours: Ints
    sets: Lists
    sets_at: Lists
    demands: Ints
    has_clusters: bool
    no_road: int
    most_length: int
    optional: int  # how many of the sets, from the first on, a tour may miss
    exits: Ints  # with one-way costs: the neighbours by the cost of going there
    moves: Any  # unless the objective is the cost: a named tuple, whose class has its own moves


def tour_data(network: Network, moves: Any = None, most_length: int | None = None) -> TourData:
    return TourData(
        costs=network.costs,
        fees=network.fees,
        neighbours=network.neighbours,
        sets=network.sets,
        sets_at=network.sets_at,
        demands=network.demands,
        has_clusters=len(network.clusters.item) > 0,
        no_road=network.no_road,
        most_length=network.no_road - 1 if most_length is None else most_length,
        optional=network.missable,
        exits=nearest_first(network.costs) if network.is_directed else ABSENT,
        moves=moves,
    )


def by_direction(two_way: _Function, one_way: _Function, inline: bool = False) -> _Function:
    """Return an `inner` function that is one of these. Its first argument is the data."""
    return by_field("exits", lambda kind: two_way if kind is NoneType else one_way, inline)


def by_objective(inline: bool = False) -> Callable[[_Function], _Function]:
    """Make an `inner` function give way to a static method of its name in `TourData.moves`."""

    def decorate(plain: _Function) -> _Function:
        return by_field("moves", lambda kind: getattr(kind, plain.__name__, plain), inline)

    return decorate
