import random
from collections import Counter
from itertools import product

import numpy as np
import pytest

from cspbench.errors import CheckError
from cspbench.proof.families import DerivedCut, Families, shore_of
from tests.proof.forge import KINDS, ample_allowance, left_side, tiny


class RandomCuts:
    """Cuts that meet their family's conditions, or miss them narrowly."""

    FAMILIES = (
        *("degree", "edge", "used", "flow", "cover", "once", "few", "many"),
        *("connect", "quota", "ramp", "fork", "blossom", "comb", "rounded"),
    )

    def __init__(self, claim, seed):
        instance = claim.problem
        self.rng, self.n, self.stops = random.Random(seed), instance.n, instance.stops
        self.regions = [self.some(size) for size in (1, 1, 2, 3, 4)]
        covers = [np.flatnonzero(column).tolist() for column in instance.covers.T & claim.usable]
        self.anchors = [[v] for v in range(self.n)] + covers + self.regions
        self.visits = [1] * self.n + instance.demands.tolist() + [1] * len(self.regions)

    def some(self, size):
        return self.rng.sample(range(self.stops), size)

    def anchor_in(self, part):
        slack = self.rng.random() < 0.1
        pairs = enumerate(zip(self.anchors, self.visits, strict=True))
        fitting = [a for a, (stops, visits) in pairs if len({*stops} - {*part}) < visits + slack]
        return self.rng.choice(fitting or [0])

    def draw(self, family):
        rng, order = self.rng, self.some(self.stops)
        size = rng.randrange(1, self.stops)
        inside, outside = order[:size], order[size:]
        match family:
            case "degree" | "flow" | "once":
                return [family, order[0]]
            case "edge" | "used":
                return [family, *order[:2]]
            case "cover":
                return [family, rng.randrange(len(self.anchors)), self.some(rng.choice([0, 0, 1]))]
            case "few" | "many":
                return [family, rng.randrange(len(self.regions)), rng.randrange(3)]
            case "connect":
                return [family, inside, self.anchor_in(inside), self.anchor_in(outside)]
            case "quota":
                anchors = rng.randrange(len(self.anchors)), self.anchor_in(outside)
                return [family, inside, *anchors, self.some(rng.choice([0, 0, 1, 2]))]
            case "ramp":
                inner = rng.randrange(len(self.anchors))
                outer = self.anchor_in({*outside} - {*self.anchors[inner][rng.random() < 0.1 :]})
                waived = self.some(rng.choice([0, 0, 1]))
                beyond = {*self.anchors[inner]} - {*inside}
                pairs = [[v, rng.choice(order)] for v in sorted(beyond) if rng.random() < 0.3]
                return [family, inside, inner, outer, waived, pairs]
            case "fork":
                core, rest = order[: (size := rng.randrange(3))], order[size:-2]
                parts = [rest[i::3] + self.some(rng.random() < 0.05) for i in range(3)]
                anchored = [[part, self.anchor_in({*core, *rest} - {*part})] for part in parts]
                return [family, core, anchored, self.anchor_in(order[-2:])]
            case "blossom":
                teeth = [
                    [rng.choice(inside), rng.choice(outside)] for _ in range(rng.randint(1, 3))
                ]
                return [family, inside, teeth]
            case "comb":
                handle = order[:3] + order[6:] * rng.randrange(2)
                teeth = [order[i::3] for i in range(rng.choice([1, 2, 3, 3, 3]))]
                parts = [({*tooth} & {*handle}, {*tooth} - {*handle}) for tooth in teeth]
                return [
                    family,
                    handle,
                    [[[*a, *b], *map(self.anchor_in, (a, b))] for a, b in parts],
                ]
        parts = rng.choices(
            ["degree", "flow", "cover", "cover", "connect", "used"], k=rng.randint(1, 3)
        )
        return [family, rng.randint(1, 3), [[rng.randint(1, 3), self.draw(f)] for f in parts]]


def meets(fact, tours, regions):
    if fact[0] == "uses":
        return tours.used[:, fact[1], fact[2]] == 1
    if fact[0] == "visits":
        return tours.arcs[:, regions[fact[1]]].any(axis=(1, 2))
    entries = left_side(DerivedCut([(1, shore_of(regions[fact[1]]))], 0), tours) // 2
    return {"few": entries <= fact[2], "many": entries > fact[2]}[fact[0]]


@pytest.mark.parametrize("family", RandomCuts.FAMILIES)
def test_an_accepted_cut_holds_for_every_tour_that_meets_its_needs(family):
    tight, draws = Counter(), 12 if family in RandomCuts.FAMILIES[-7:] else 3
    for kind, seed in product(KINDS, range(14)):
        tours = tiny(kind, seed, stops=7 if seed < 3 else 6)
        cuts = RandomCuts(tours.claim, seed)
        families = Families(tours.claim, cuts.regions, ample_allowance())
        for _ in range(draws):
            try:
                inequality = families.derive(cut := cuts.draw(family))
            except CheckError:
                continue
            slack = left_side(inequality, tours) - inequality.rhs
            applies = np.ones(len(slack), bool)
            for fact in inequality.needs:
                applies &= meets(fact, tours, cuts.regions)
            assert (slack[applies] >= 0).all(), (tours.instance, cut)
            tight[kind] += (slack[applies] == 0).any()
    expected = {"flow": {"roads", "budget"}, "once": {"sites", "roads"}}.get(family, set(KINDS))
    assert expected <= set(+tight)
