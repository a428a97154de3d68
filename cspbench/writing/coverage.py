"""Who is served by a tour, and who is left out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools
from cspbench.instance.model import Instance
from cspbench.problem.tour import times_covered


class Coverage(NamedTuple):
    """A flag for each vertex. One that asks for nothing has none of the three.

    Attributes:
        served: Its whole demand is met.
        unserved: Another tour could serve it, but this one keeps to a budget.
        unreachable: No tour can serve it.
    """

    served: Bools
    unserved: Bools
    unreachable: Bools

    @property
    def wanted(self) -> Bools:
        return self.served | self.unserved | self.unreachable

    def left_out(self) -> dict[int, str]:
        """Return each vertex that is left out, with the word for why."""
        reasons = {"unserved": self.unserved, "unreachable": self.unreachable}
        return {v: why for why, flags in reasons.items() for v in np.flatnonzero(flags).tolist()}


def coverage(instance: Instance, tour: Sequence[int]) -> Coverage:
    unreachable = np.zeros(instance.n, bool)
    unreachable[list(instance.unreachable)] = True
    reachable = (instance.demands > 0) & ~unreachable
    is_met = times_covered(instance, np.unique(tour)) >= instance.demands
    return Coverage(reachable & is_met, reachable & ~is_met, unreachable)


def weight_of(instance: Instance, flags: Bools) -> float:
    return instance.weight_in_user_units(int(instance.weights[flags].sum()))


def has_weights(instance: Instance) -> bool:
    """Say whether any vertex that asks to be served counts for other than one."""
    wanted = instance.demands > 0
    wanted[list(instance.unreachable)] = True
    return bool((instance.weights[wanted] != 10**instance.weight_decimals).any())


def noun_for(instance: Instance, found: Coverage) -> str:
    """Return what to call those who ask to be served."""
    return "places" if found.wanted[: instance.stops].any() else "homes"
