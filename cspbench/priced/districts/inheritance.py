"""The root's cuts, as a district knows them."""

import numpy as np

from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.anchors import Anchor, AnchorKind, stop_anchor
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.network import Network, SetName, SetOrigin, set_names
from cspbench.priced.objectives.cost import PricedCost
from cspbench.problem.districts import District

FAMILIES = ("connect", "cover", "fork", "ramp", "comb")  # of the cuts that a district can inherit


class Renumbering:
    """From the whole map's numbers for stops and sets to those of a district.

    Attributes:
        place: Of each of the map's stops. All that lie elsewhere have that of the outside.
        objective: The district's, with each of the map's sets that needs a visit in it.
    """

    def __init__(self, whole: Network, district: District) -> None:
        self._outside = len(district.stops)
        self.place = np.full(len(whole.costs), self._outside)
        self.place[district.stops] = np.arange(self._outside)
        homes = enumerate(district.homes.tolist(), self._outside + 1)
        own = {(SetOrigin.COVER, v): (SetOrigin.COVER, i) for i, v in homes}
        for i, v in enumerate(district.stops.tolist()):
            own[SetOrigin.REQUIRED, v] = SetOrigin.REQUIRED, i
        self._names = [own.get(name) for name in set_names(whole)]
        self.objective = PricedCost.of(district.problem, kept=set(filter(None, self._names)))
        names = enumerate(set_names(self.objective.network))
        self._sets: dict[SetName | None, Anchor] = {
            name: Anchor(AnchorKind.SET, i) for i, name in names
        }

    def cut(self, cut: Cut) -> Cut:
        match cut.family, cut.arguments:
            case "connect", (shore, inner, outer):
                inner, outer = self._inner(inner), self._outer(outer)
                return inequalities.connect(self.place[shore], inner, outer)
            case "fork", (core, pairs, outer):
                parts = [self._stops(part) for part, _ in pairs]
                anchors = [self._inner(anchor) for _, anchor in pairs]
                return inequalities.fork(self._stops(core), parts, anchors, self._outer(outer))
            case "comb", (handle, teeth):
                teeth = [(self._stops(t), self._inner(a), self._inner(b)) for t, a, b in teeth]
                return inequalities.comb(self._stops(handle), teeth)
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

    def _inner(self, anchor: Anchor) -> Anchor:
        if anchor.kind is AnchorKind.STOP:
            return stop_anchor(int(self.place[anchor.number]))
        return self._sets[self._names[anchor.number]]

    def _outer(self, anchor: Anchor) -> Anchor:
        """The outside stands in for any set, since every tour visits it."""
        if anchor.kind is AnchorKind.STOP:
            return stop_anchor(int(self.place[anchor.number]))
        return self._sets[SetOrigin.REQUIRED, self._outside]

    def _members(self, anchor: Anchor) -> list[int]:
        sets, index = self.objective.network.sets, anchor.number
        return list(sets.item[sets.start[index] : sets.start[index + 1]].tolist())
