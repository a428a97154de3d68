"""Anchors: sets of stops that a tour visits, unless it misses them at a price.

Anchor v < n is the stop v, n + v is the cover set C(v), and 2n + i is region i. Where
walks count, [v, r] is the r stops that are nearest to v.
"""

from dataclasses import dataclass

import numpy as np

from cspbench.proof.allowance import TERM, Allowance
from cspbench.proof.claim import Claim
from cspbench.proof.fields import integer, integers, require, vertices

# What a branch has decided, such as ("visits", region), ("uses", u, v) or ("few", region, times).
Fact = tuple[str, *tuple[int, ...]]

_BYTES, _BYTES_FOR_A_MEMBER = 600, 42


@dataclass(frozen=True, slots=True)
class CheckedAnchor:
    """The tour visits `visits` of the members, unless it misses the anchor.

    Only a stop can be missed, and a set that has a `group`, which it is missed with.
    """

    members: list[int]
    visits: int = 1
    is_stop: bool = False
    group: int | None = None
    needs: frozenset[Fact] = frozenset()

    def lies_in(self, stops: set[int], *, complement: bool = False) -> bool:
        """Whether too few members are elsewhere, so that a tour visits the set or misses this."""
        among = len(stops.intersection(self.members))
        return (among if complement else len(self.members) - among) < self.visits


class CheckedAnchors:
    def __init__(self, claim: Claim, regions: list[list[int]], allowance: Allowance) -> None:
        self._claim, self._regions, self._allowance = claim, regions, allowance
        self._required = set(claim.problem.required)
        self._known: dict[int | tuple[int, ...], CheckedAnchor] = {}

    def __getitem__(self, value: object) -> CheckedAnchor:
        name: int | tuple[int, ...]
        if isinstance(value, list):
            name = tuple(integers(value, "an anchor", self._claim.problem.n + 1, 2))
        else:
            name = integer(value, "an anchor", 2 * self._claim.problem.n + len(self._regions))
        if name not in self._known:
            self._known[name] = self._read(name) if isinstance(name, int) else self._nearest(*name)
            self._allowance.hold(_BYTES + _BYTES_FOR_A_MEMBER * len(self._known[name].members))
        self._allowance.spend(TERM * len(self._known[name].members))
        return self._known[name]

    def _nearest(self, vertex: int, count: int) -> CheckedAnchor:
        members, group = self._claim.nearest(vertex, count, self._allowance)
        self._allowance.hold(_BYTES)  # for its group
        return CheckedAnchor(members, group=group)

    def _read(self, number: int) -> CheckedAnchor:
        claim, problem, n = self._claim, self._claim.problem, self._claim.problem.n
        if number < n:
            require(number >= claim.hubs, "a hub is no anchor by itself")
            return CheckedAnchor(vertices([number], "the anchors", problem.stops), is_stop=True)
        if number < 2 * n:
            members = np.flatnonzero(problem.covers[:, number - n] & claim.usable).tolist()
            demand = int(problem.demands[number - n])
            return CheckedAnchor(members, demand, group=claim.group(number - n))
        members = self._regions[number - 2 * n]
        if not self._required.isdisjoint(members):
            return CheckedAnchor(members)
        if claim.rules_out_avoiding(members, self._allowance):
            return CheckedAnchor(members)
        return CheckedAnchor(members, needs=frozenset([("visits", number - 2 * n)]))
