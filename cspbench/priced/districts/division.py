"""The searches in the districts of one plan, and the bound that they give together."""

import threading

import numpy as np

from cspbench.priced.districts.plan import DistrictPlan
from cspbench.priced.districts.search import DistrictSearch
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.tree.shared import SearchTree
from cspbench.proof.units import SCALE

_SETTLED = 0.05  # a district's gap, as a share of the map's mean edge


class Division:
    """Any thread may take a turn."""

    def __init__(
        self,
        whole: SearchTree,
        root: Relaxation,
        plan: DistrictPlan,
        rng: np.random.Generator,
        keep_proof: bool,
    ) -> None:
        self.plan, self._columns = plan, (root.core.copy(), root.x.copy())
        self.searches = [
            DistrictSearch(whole, plan, number, own_rng, keep_proof)
            for number, own_rng in enumerate(rng.spawn(len(plan.districts)))
        ]
        self._slight = _SETTLED * whole.incumbent.mean_edge * SCALE / plan.unit
        self._waiting = list(self.searches)
        self._lock = threading.Lock()

    @property
    def bound(self) -> int:
        return self.plan.bound([search.tree.frontier.lower_bound for search in self.searches])

    def can_pass(self, bound: int) -> bool:
        """Whether more turns can take it past a bound, for all that its districts' tours show."""
        most = self.plan.bound([search.tree.incumbent.value for search in self.searches])
        return most > bound and any(search.gap > self._slight for search in self.searches)

    def take_turn(self) -> float | None:
        """Advance the open district that has had least. Return the effort, if one was free."""
        with self._lock:
            self._waiting = [search for search in self._waiting if search.gap > self._slight]
            if not self._waiting:
                return None
            self._waiting.remove(search := min(self._waiting, key=lambda other: other.effort))
        before = search.effort
        search.advance(*self._columns)
        with self._lock:
            self._waiting.append(search)
        return search.effort - before
