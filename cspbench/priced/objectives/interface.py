"""What the search asks of an objective. A default is what the plain cost needs, mostly nothing."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.proof.units import SCALE

if TYPE_CHECKING:
    from cspbench.contract import Outcome
    from cspbench.graphs.support import Edges, Support
    from cspbench.priced.cuts.inequalities import Cut
    from cspbench.priced.cuts.requirements import Requirements
    from cspbench.priced.cuts.rows import Rows
    from cspbench.priced.incumbent import Incumbent
    from cspbench.priced.network import Network
    from cspbench.priced.primal.annealer import Annealer
    from cspbench.priced.primal.local.data import TourData
    from cspbench.problem.model import Problem

Ratio = tuple[int, int]  # a numerator and a denominator
SearchAgain = Callable[["PricedObjective"], bool]  # for a shorter tour; whether that was proved


class Implied(NamedTuple):
    cuts: list["Cut"]
    rows: "Rows"
    duals: Floats


class PricedObjective(ABC):
    """The LP minimises the cost of the edges, and of a column for missing each of the first sets.

    Attributes:
        least, past_any: No cycle has a value below the first, and every tour's is below the second.
        miss_costs: Of those columns.
        rows: Its own rows, which come first in every LP and in no proof.
        row_scales: The LP holds them multiplied by these.
        comes_apart: Whether it is the sum of what a tour does in each part of the map, so that
            windows and districts can be used.
        hubs: So many of the first stops are required, and may be visited any number of times.
        grows: Whether `grown` ever gives another, whose LP is larger than this one's.
        also_uses: The names of other objectives, whose code its searches need too.
    """

    comes_apart: ClassVar[bool] = False
    hubs: ClassVar[int] = 0
    grows: ClassVar[bool] = False
    also_uses: ClassVar[tuple[str, ...]] = ()

    def __init__(self, network: "Network") -> None:
        self.network = network
        self.least, self.past_any = 0, network.no_road
        self.miss_costs: Floats = np.zeros(0)
        self.rows: list[Cut] = []
        self.row_scales: Floats = np.zeros(0)

    @classmethod
    @abstractmethod
    def of(cls, problem: "Problem") -> "PricedObjective":
        """Reduce a problem to the sets that matter."""

    @staticmethod
    @abstractmethod
    def sample(plain: "Problem") -> "Problem":
        """Give a small problem this objective. Solving it compiles what others need."""

    # Tours

    def value(self, tour: Ints, length: int) -> int:
        return length

    def penalty(self, value: int, length: int) -> int:
        """Return what the moves count beside the length, for a tour of this value."""
        return 0

    @abstractmethod
    def tour_data(self, network: "Network") -> "TourData":
        """Return what the local search reads, with the moves. The network may have other costs."""

    @abstractmethod
    def annealer(self, rng: np.random.Generator, incumbent: "Incumbent") -> "Annealer": ...

    # Bounds

    def most_cost(self, best: int) -> int:
        """Return the most that a tour can cost in the LP, if it is to beat a value."""
        return best - 1

    def target(self, best: int) -> int:
        """Return what `rows` must ask of a tour that is to beat a value."""
        return 0

    def sides(self, target: int, live: "Edges | None") -> list[float]:
        """Return the scaled right sides of `rows`."""
        return []

    def in_place_of_rows(self, duals: Floats, live: "Edges | None") -> Implied | None:
        """Return the cuts through which a proof gains what these duals of `rows` give the LP."""
        return None

    def bounds(self, twice_bound: int, penalties: Ints, target: int) -> tuple[int, Ratio]:
        """Allow for the misses, on each of which some multipliers put a penalty.

        Take twice their bound on the cost, in units of 1 / SCALE, as if no set were missed. Return
        that for all tours that meet the target, and a bound on the value of any.
        """
        return twice_bound, (twice_bound, 2 * SCALE)

    def gap_in_cost(self, best: int, bound: int, lp_value: float) -> float:
        """Return how far the search is from a proof, in the unit of the edges."""
        return best - bound

    def separate(
        self, required: "Requirements", point: "Support", best: int, least: float
    ) -> list["Cut"]:
        """Return cuts of its own that the point violates by more than `least`."""
        return []

    def urgent_regions(self, y: Floats, live: "Edges") -> list[tuple[int, ...]]:
        """Return regions to branch on before any other split."""
        return []

    def grown(self, tour: Ints, point: "Support | None", slight: float) -> "PricedObjective | None":
        """Return one with more sets, to start the search again with, if this one lacks too many.

        With a point, that is if they would add more than `slight` to the LP's value there.
        """
        return None

    # The end of a run

    def conclude(
        self, incumbent: "Incumbent", is_proved: bool, search_again: SearchAgain
    ) -> dict[str, Any]:
        """Improve the last tour without a change in its value. Return statistics on that."""
        return {}

    def why_no_tour(self, solve: Callable[["Problem"], "Outcome"]) -> str | None:
        """Once it is proved that there is none, return the cause if that is the objective."""
        return None
