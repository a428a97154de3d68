import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from cspbench.errors import CheckError
from cspbench.proof.claim import Claim
from cspbench.proof.families import Families, Inequality, shore_of
from cspbench.reading.instance import Instance
from tests.proof.forge import (
    ample_allowance,
    equal_costs,
    left_side,
    members,
    refusal,
    tiny,
    with_homes,
)

INSTANCE = with_homes(equal_costs(8, 1), ([0, 1], 1), ([2, 3, 4], 2), required=(7,))
ONE_OF_01, TWO_OF_234, REGION_5, REGION_67 = 18, 19, 20, 21
REGIONS = [[5], [6, 7]]
TEETH = [[[0, 3], 0, 3], [[1, 4], 1, 4], [[2, 6], 2, 6]]


def derive(cut, instance=INSTANCE):
    return Families(Claim(instance, 0), REGIONS, ample_allowance()).derive(cut)


def written(inequality):
    """Write -2·x(δ({0, 1})) as -2(01)."""
    terms = [f"{w:+}({''.join(map(str, members(shore)))})" for w, shore in inequality.terms]
    return " ".join([*terms, f">= {inequality.rhs}", *map(str, sorted(inequality.needs))])


def test_each_family_gives_its_inequality():
    for cut, expected in [
        (["degree", 3], "-1(3) >= -2"),
        (["edge", 3, 1], "+1(3) -1(3) -1(1) +1(13) >= 0"),
        (["used", 3, 1], "+1(1) +1(3) -1(13) >= 2 ('uses', 1, 3)"),
        (["cover", TWO_OF_234], "+1(2) +1(3) +1(4) >= 4"),
        (["cover", 10], "+1(0) >= 0"),
        (["cover", REGION_5], "+1(5) >= 2 ('visits', 0)"),
        (["cover", REGION_67], "+1(6) +1(7) >= 2"),
        (["few", 1, 3], "-1(67) >= -6 ('few', 1, 3)"),
        (["many", 1, 3], "+1(67) >= 8 ('many', 1, 3)"),
        (["connect", [1, 0], 0, 2], "+1(01) -1(0) -1(2) >= -2"),
        (["connect", [0, 1, 2], ONE_OF_01, TWO_OF_234], "+1(012) >= 2"),
        (["connect", [2, 3], TWO_OF_234, REGION_5], "+1(23) >= 2 ('visits', 0)"),
        (["quota", [2, 6], TWO_OF_234, REGION_5, []], "+2(26) +1(3) +1(4) >= 4 ('visits', 0)"),
        (["quota", [2, 6], TWO_OF_234, ONE_OF_01, [4]], "+1(26) +1(3) >= 2"),
        (["quota", [2], REGION_5, TWO_OF_234, []], "+1(2) +1(5) >= 2 ('visits', 0)"),
        (["blossom", [0, 1], [[0, 2]]], "+1(01) -1(0) -1(2) +1(02) >= 0"),
        (
            [
                "comb",
                [0, 1, 2, 6],
                [[[0, 1, 5], ONE_OF_01, REGION_5], [[2, 3], 2, 3], [[6, 7], 6, 7]],
            ],
            "+1(0126) +1(015) +1(23) +1(67) -1(2) -1(3) -1(6) -1(7) >= 2 ('visits', 0)",
        ),
        (
            [
                "rounded",
                2,
                [[3, ["cover", REGION_5]], [5, ["few", 1, 0]], [4, ["cover", REGION_5]]],
            ],
            "+4(5) -2(67) >= 8 ('few', 1, 0) ('visits', 0)",
        ),
        (["rounded", 1, []], ">= 0"),
    ]:
        assert written(derive(cut)) == expected


def test_a_cluster_is_visited_at_least_once_and_at_most_once():
    clusters = Instance.from_matrix(equal_costs(3, 1), cover={1: [2], 2: [1]}, exactly_once=True)
    families = Families(Claim(clusters, 0), [], ample_allowance())
    assert written(families.derive(["cover", 3 + 2])) == "+1(1) +1(2) >= 2"
    assert written(families.derive(["once", 2])) == "-1(1) -1(2) >= -2"


def test_a_cut_that_breaks_a_condition_is_refused():
    def outside(what, largest, value):
        return f"{what} must be an integer from 0 to {largest}, not {value}"

    for cut, fault in [
        (["__import__('os')"], "it is of no known family"),
        (["degree", 1, 2], "it is of no known family"),
        (["degree", 8], outside("each entry of the cut", 7, 8)),
        (["edge", 3, 3], "the edge repeats a vertex"),
        (["edge", 3], "the edge must have 2 entries"),
        (["used", 1, 2, 3], "the edge must have 2 entries"),
        (["cover", 3], "the anchor must be a cover set or a region"),
        (["cover", 8], outside("each entry of the anchors", 7, 8)),
        (["cover", 22], outside("an anchor", 21, 22)),
        (["once", 0], "a cluster may be visited more than once"),
        (["few", 2, 1], outside("a region's number", 1, 2)),
        (["many", 0, 0.5], outside("the times", 7, 0.5)),
        (["connect", [0, 0], 0, 1], "the shore repeats a vertex"),
        (["connect", [2], TWO_OF_234, 1], "the inner anchor is not inside the shore"),
        (["connect", [2, 3], 2, TWO_OF_234], "the outer anchor meets the shore"),
        (["quota", [2, 2], TWO_OF_234, ONE_OF_01, []], "the shore repeats a vertex"),
        (["quota", [2], 2, ONE_OF_01, []], "the anchors must be cover sets or regions"),
        (["quota", [2], TWO_OF_234, 0, []], "the anchors must be cover sets or regions"),
        (["quota", [0, 2], TWO_OF_234, ONE_OF_01, []], "the outer anchor meets the shore"),
        (["quota", [2], TWO_OF_234, ONE_OF_01, 0], "the waived stops must be a list"),
        (["quota", [2], TWO_OF_234, ONE_OF_01, [3, 4]], "the whole demand is waived"),
        (["blossom", 0, []], "the handle must be a list"),
        (["blossom", [0], 0], "the teeth must be a list"),
        (["blossom", [0], [[0, 1, 2]]], "a tooth must have 2 entries"),
        (["comb", 0, TEETH], "the handle must be a list"),
        (["comb", [0], 0], "the teeth must be a list"),
        (["comb", [0], [[], [], []]], "a tooth must have 3 entries"),
        (["comb", [0], [[[0, 0], 0, 0]] * 3], "a tooth repeats a vertex"),
        (["comb", [0, 1, 2], [*TEETH[:2], [[2, 0, 6], 2, 6]]], "two teeth overlap"),
        (["rounded", 0, []], "the divisor is zero"),
        (["rounded", -1, []], outside("the divisor", 65535, -1)),
        (["rounded", 2, 0], "the parts must be a list"),
        (["rounded", 2, [[1]]], "a part must have 2 entries"),
        (["rounded", 2, [[1, 0]]], "a part's cut must be a list"),
        (["rounded", 2, [[-1, ["degree", 0]]]], outside("a part's multiplier", 65535, -1)),
        (["rounded", 2, [[1, ["rounded", 2, []]]]], "a part is itself rounded"),
    ]:
        assert refusal(derive, cut) == fault
    once = replace(INSTANCE, exactly_once=True)
    assert refusal(derive, ["once", 10], once) == outside("the vertex", 9, 10)


class RandomCuts:
    """Cuts that meet their family's conditions, or miss them narrowly."""

    FAMILIES = (
        *("degree", "edge", "used", "cover", "once", "few", "many"),
        *("connect", "quota", "blossom", "comb", "rounded"),
    )

    def __init__(self, instance, seed):
        self.rng, self.n, self.stops = random.Random(seed), instance.n, instance.stops
        self.regions = [self.some(size) for size in (1, 1, 1, 2, 3)]
        covers = [np.flatnonzero(column).tolist() for column in instance.covers.T]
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
            case "degree" | "once":
                return [family, order[0]]
            case "edge" | "used":
                return [family, *order[:2]]
            case "cover":
                return [family, rng.randrange(len(self.anchors))]
            case "few" | "many":
                return [family, rng.randrange(len(self.regions)), rng.randrange(3)]
            case "connect":
                return [family, inside, self.anchor_in(inside), self.anchor_in(outside)]
            case "quota":
                anchors = rng.randrange(len(self.anchors)), self.anchor_in(outside)
                return [family, inside, *anchors, self.some(rng.choice([0, 0, 1, 2]))]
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
        parts = rng.choices(["degree", "cover", "cover", "connect", "used"], k=rng.randint(1, 3))
        return [family, rng.randint(1, 3), [[rng.randint(1, 3), self.draw(f)] for f in parts]]


def meets(fact, used, regions):
    if fact[0] == "uses":
        return used[:, fact[1], fact[2]] == 1
    if fact[0] == "visits":
        return used[:, regions[fact[1]]].any(axis=(1, 2))
    entries = left_side(Inequality([(1, shore_of(regions[fact[1]]))], 0), used) // 2
    return {"few": entries <= fact[2], "many": entries > fact[2]}[fact[0]]


@pytest.mark.parametrize("family", RandomCuts.FAMILIES)
def test_an_accepted_cut_holds_for_every_tour_that_meets_its_needs(family):
    tight = Counter()
    for seed in range(24):
        instance, used = tiny(seed, stops=7 if seed < 6 else 6)
        cuts = RandomCuts(instance, seed)
        families = Families(Claim(instance, 0), cuts.regions, ample_allowance())
        for _ in range(12 if family in ("connect", "quota", "blossom", "comb", "rounded") else 2):
            try:
                inequality = families.derive(cut := cuts.draw(family))
            except CheckError:
                continue
            slack = left_side(inequality, used) - inequality.rhs
            applies = np.ones(len(used), bool)
            for fact in inequality.needs:
                applies &= meets(fact, used, cuts.regions)
            assert (slack[applies] >= 0).all(), (instance, cut)
            tight[instance.is_plain] += (slack[applies] == 0).any()
    assert tight[False]
    assert tight[True] or family == "once"
