from dataclasses import replace

import numpy as np

from cspbench.instance.model import Instance
from cspbench.problem.model import NO_ROAD
from cspbench.proof.checker import claim_of
from cspbench.proof.families import DerivedCut, Families
from tests.proof.forge import (
    ample_allowance,
    equal_costs,
    members,
    refusal,
    with_homes,
)

INSTANCE = with_homes(equal_costs(8, 1), ([0, 1], 1), ([2, 3, 4], 2), required=(7,))
ONE_OF_01, TWO_OF_234, REGION_5, REGION_67 = 18, 19, 20, 21
REGIONS = [[5], [6, 7]]
TEETH = [[[0, 3], 0, 3], [[1, 4], 1, 4], [[2, 6], 2, 6]]
PARTS = [[[0, 3], REGION_5], [[1], TWO_OF_234], [[5], ONE_OF_01]]
BADLY_PAIRED = "a paired stop is repeated, or not on the ramp"


def derive(cut, instance=INSTANCE, lb=0):
    return Families(claim_of(instance, lb), REGIONS, ample_allowance()).derive(cut)


def written(inequality):
    """Write -2·x(δ({0, 1})) as -2(01), and 3·2m of group 8 as +3m8."""
    terms = [f"{w:+}({''.join(map(str, members(shore)))})" for w, shore in inequality.terms]
    terms += [f"{weight:+}m{group}" for weight, group in inequality.misses]
    return " ".join([*terms, f">= {inequality.rhs}", *map(str, sorted(inequality.needs))])


def test_each_family_gives_its_inequality():
    for cut, expected in [
        (["degree", 3], "-1(3) >= -2"),
        (["edge", 3, 1], "+1(3) -1(3) -1(1) +1(13) >= 0"),
        (["used", 3, 1], "+1(1) +1(3) -1(13) >= 2 ('uses', 1, 3)"),
        (["cover", TWO_OF_234], "+1(2) +1(3) +1(4) >= 4"),
        (["cover", TWO_OF_234, [3]], "+1(2) +1(4) >= 2"),
        (["cover", 10], "+1(0) >= 0"),
        (["cover", REGION_5], "+1(5) >= 2 ('visits', 0)"),
        (["cover", REGION_67], "+1(6) +1(7) >= 2"),
        (["few", 1, 3], "-1(67) >= -6 ('few', 1, 3)"),
        (["many", 1, 3], "+1(67) >= 8 ('many', 1, 3)"),
        (["connect", [1, 0], 0, 2], "+1(01) -1(0) -1(2) >= -2"),
        (["connect", [0, 1, 2], ONE_OF_01, TWO_OF_234], "+1(012) >= 2"),
        (["connect", "83", ONE_OF_01, TWO_OF_234], "+1(017) >= 2"),
        (["connect", [2, 3], TWO_OF_234, REGION_5], "+1(23) >= 2 ('visits', 0)"),
        (["quota", [2, 6], TWO_OF_234, REGION_5, []], "+2(26) +1(3) +1(4) >= 4 ('visits', 0)"),
        (["quota", [2, 6], TWO_OF_234, ONE_OF_01, [4]], "+1(26) +1(3) >= 2"),
        (["quota", [2], REGION_5, TWO_OF_234, []], "+1(2) +1(5) >= 2 ('visits', 0)"),
        (
            ["ramp", [2, 6], TWO_OF_234, ONE_OF_01, [], []],
            "+1(26) +1(2346) -1(34) +1(3) +1(4) >= 4",
        ),
        (
            ["ramp", [2], TWO_OF_234, ONE_OF_01, [], [[3, 4]]],
            "+0(2) +1(234) -1(34) +1(23) -1(3) +1(3) +1(34) >= 4",
        ),
        (
            ["ramp", [2], TWO_OF_234, ONE_OF_01, [], [[3, 6], [4, 6]]],
            "+0(2) +1(234) -1(34) +1(234) -1(34) +1(3) +1(4) +1(34) >= 4",
        ),
        (["ramp", [2], TWO_OF_234, 0, [4], []], "+0(2) +1(23) -1(3) +1(3) -1(0) >= 0"),
        (["fork", [2], PARTS, REGION_67], "+1(023) +1(12) +1(25) -1(2) >= 4 ('visits', 0)"),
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


def test_with_roads_a_cover_set_has_only_the_stops_that_can_be_used():
    costs = equal_costs(8, 1)
    costs[[0, 1, 3], 2:] = NO_ROAD
    one_way = replace(INSTANCE, costs=costs * (1 - np.eye(8, dtype=int)))
    assert written(derive(["cover", TWO_OF_234], one_way)) == "+1(2) +1(4) >= 4"
    assert written(derive(["cover", ONE_OF_01], one_way)) == ">= 2"
    assert derive(["flow", 2], one_way) == DerivedCut([], 0, flow=2)
    assert derive(["rounded", 2, [[1, ["flow", 2]]]], one_way) == DerivedCut([], 0)
    assert refusal(derive, ["flow", 8], one_way).startswith("each entry of the cut must be")


def test_under_a_budget_a_cover_set_may_be_missed_with_its_group():
    homes = ([0, 1], 1), ([2, 3, 4], 2), ([0, 1], 1), ([5], 1)
    instance = with_homes(equal_costs(8, 1), *homes, budget=9, weights=np.arange(12))
    pair, triple, twin, region_5 = 12 + 8, 12 + 9, 12 + 10, 24
    teeth = [[[0, 1, 5], twin, region_5], [[2, 3], 2, 3], [[6, 7], 6, 7]]
    for cut, expected in [
        (["cover", triple], "+1(2) +1(3) +1(4) +2m9 >= 4"),
        (["cover", triple, [2]], "+1(3) +1(4) +1m9 >= 2"),
        (["cover", twin], "+1(0) +1(1) +1m8 >= 2"),
        (["connect", [0, 1], pair, triple], "+1(01) +1m8 +1m9 >= 2"),
        (["connect", [0, 1], pair, 2], "+1(01) -1(2) +1m8 >= 0"),
        (["quota", [2], triple, pair, []], "+2(2) +1(3) +1(4) +2m9 +2m8 >= 4"),
        (["ramp", [2], triple, pair, [], []], "+1(2) +1(234) -1(34) +1(3) +1(4) +2m9 +2m8 >= 4"),
        (
            ["fork", [2], [[[0, 1], triple], [[3], pair], [[4], 2]], 6],
            "+1(012) +1(23) +1(24) -1(2) -2(2) -2(6) +2m9 +2m8 >= -4",
        ),
        (
            ["comb", [0, 1, 2, 6], teeth],
            "+1(0126) +1(015) +1(23) +1(67) -1(2) -1(3) -1(6) -1(7) +1m8 >= 2",
        ),
        (
            ["rounded", 4, [[2, ["cover", pair]], [3, ["cover", twin]], [3, ["cover", triple]]]],
            "+2(0) +2(1) +1(2) +1(3) +1(4) +2m8 +2m9 >= 6",
        ),
        (["cover", region_5], "+1(5) >= 2"),
    ]:
        assert written(derive(cut, instance, lb=11)) == expected
    assert written(derive(["cover", region_5], instance, lb=12)) == "+1(5) >= 2 ('visits', 0)"


def test_a_cluster_is_visited_at_least_once_and_at_most_once():
    clusters = Instance.from_matrix(equal_costs(3, 1), cover={1: [2], 2: [1]}, exactly_once=True)
    families = Families(claim_of(clusters, 0), [], ample_allowance())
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
        (["cover", TWO_OF_234, [2, 3]], "the whole demand is waived"),
        (["cover", 10, [0]], "the whole demand is waived"),
        (["flow", 0], "the edges have no direction"),
        (["once", 0], "a cluster may be visited more than once"),
        (["few", 2, 1], outside("a region's number", 1, 2)),
        (["many", 0, 0.5], outside("the times", 7, 0.5)),
        (["connect", [0, 0], 0, 1], "the shore repeats a vertex"),
        (["connect", "101", 0, 1], "each entry of the shore must be from 0 to 7"),
        (["connect", [2], TWO_OF_234, 1], "the inner anchor is not inside the shore"),
        (["connect", [2, 3], 2, TWO_OF_234], "the outer anchor meets the shore"),
        (["quota", [2, 2], TWO_OF_234, ONE_OF_01, []], "the shore repeats a vertex"),
        (["quota", [2], 2, ONE_OF_01, []], "the anchors must be cover sets or regions"),
        (["quota", [2], TWO_OF_234, 0, []], "the anchors must be cover sets or regions"),
        (["quota", [0, 2], TWO_OF_234, ONE_OF_01, []], "the outer anchor meets the shore"),
        (["quota", [2], TWO_OF_234, ONE_OF_01, 0], "the waived stops must be a list"),
        (["quota", [2], TWO_OF_234, ONE_OF_01, [3, 4]], "the whole demand is waived"),
        (["ramp", [2, 2], TWO_OF_234, 0, [], []], "the core repeats a vertex"),
        (["ramp", [2], TWO_OF_234, 0, [3, 4], []], "the whole demand is waived"),
        (["ramp", [2], TWO_OF_234, 0, [], 0], "the pairs must be a list"),
        (["ramp", [2], TWO_OF_234, 0, [], [[3]]], "a pair must have 2 entries"),
        (["ramp", [2], TWO_OF_234, 0, [], [[3, 3]]], "a pair repeats a vertex"),
        (["ramp", [2], TWO_OF_234, 0, [], [[3, 4], [3, 5]]], BADLY_PAIRED),
        (["ramp", [2], TWO_OF_234, 0, [], [[2, 3]]], BADLY_PAIRED),
        (["fork", [2, 2], PARTS, 6], "the core repeats a vertex"),
        (["fork", [2], PARTS[:2], 6], "the parts must have 3 entries"),
        (["fork", [2], [*PARTS[:2], [[5]]], 6], "a part must have 2 entries"),
        (["fork", [2], [*PARTS[:2], [[5, 5], 0]], 6], "a part repeats a vertex"),
        (["fork", [2, 5], PARTS, 6], "the core and the parts overlap"),
        (["blossom", 0, []], "the handle must be a list"),
        (["blossom", [0], 0], "the teeth must be a list"),
        (["blossom", [0], [[0, 1, 2]]], "a tooth must have 2 entries"),
        (["blossom", [0], [[0, 1]] * 17], "the teeth are more than the limit of 16"),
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
