"""The root's cuts, as a district knows them."""

import numpy as np

from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.network import Network, build_network
from cspbench.problem.districts import District

FAMILIES = ("connect", "cover", "fork", "ramp")  # of the cuts that a district can inherit


class Renumbering:
    """From the whole map's numbers for stops and sets to those of a district.

    Attributes:
        place: Of each of the map's stops. All that lie elsewhere have that of the outside.
        network: The district's, with each of the map's sets that needs a visit in it.
    """

    def __init__(self, whole: Network, district: District) -> None:
        self._n, self._outside = len(whole.costs), len(district.stops)
        self.place = np.full(self._n, self._outside)
        self.place[district.stops] = np.arange(self._outside)
        homes = {v: i for i, v in enumerate(district.homes.tolist(), self._outside + 1)}
        owners = homes | {-1 - v: -1 - i for i, v in enumerate(district.stops.tolist())}
        self._owners = [owners.get(owner) for owner in whole.owners.tolist()]
        self.network = build_network(district.problem, [o for o in self._owners if o is not None])
        self._sets = {owner: i for i, owner in enumerate(self.network.owners.tolist())}

    def cut(self, cut: Cut) -> Cut:
        size = self._outside + 1
        match cut.family, cut.arguments:
            case "connect", (shore, inner, outer):
                inner, outer = self._inner(inner), self._outer(outer)
                return inequalities.connect(size, self.place[shore], inner, outer)
            case "fork", (core, pairs, outer):
                parts = [self._stops(part) for part, _ in pairs]
                anchors = [self._inner(anchor) for _, anchor in pairs]
                return inequalities.fork(self._stops(core), parts, anchors, self._outer(outer))
            case "ramp", (core, inner, outer, waived, pairs):
                core, inner = self._stops(core), self._inner(inner)
                waived = [v for v in self._stops(waived) if v != self._outside]
                beyond = sorted(set(self._members(inner)).difference(core, waived))
                partners = {v: v for v in beyond} | dict(self.place[pairs].tolist())
                outer, q = self._outer(outer), cut.rhs // 2
                return inequalities.ramp(core, inner, outer, waived, partners, q)
        anchor = self._inner(*cut.arguments)
        return inequalities.cover(anchor, self._members(anchor), cut.rhs // 2)

    def _stops(self, stops: list[int]) -> list[int]:
        return list(self.place[stops].tolist())

    def _inner(self, anchor: int) -> int:
        if anchor < self._n:
            return int(self.place[anchor])
        return self._outside + 1 + self._sets[self._owners[anchor - self._n]]

    def _outer(self, anchor: int) -> int:
        """The outside stands in for any set, since every tour visits it."""
        if anchor < self._n:
            return int(self.place[anchor])
        return self._outside + 1 + self._sets[-1 - self._outside]

    def _members(self, anchor: int) -> list[int]:
        sets, index = self.network.sets, anchor - self._outside - 1
        return list(sets.item[sets.start[index] : sets.start[index + 1]].tolist())
