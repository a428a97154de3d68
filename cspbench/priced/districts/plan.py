"""From the root's multipliers to the districts' own problems.

A district inherits most of the cuts that lie within it. All others keep their multipliers.
"""

from itertools import compress
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.graphs.lists import Lists, owners_of
from cspbench.graphs.support import Edges
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.rows import Rows, pack, shores_of
from cspbench.priced.districts.borders import draw_borders, extremes
from cspbench.priced.districts.inheritance import FAMILIES
from cspbench.priced.lp.pricing import Prices
from cspbench.priced.lp.relaxation import Step
from cspbench.priced.tree.shared import SearchTree
from cspbench.problem.districts import District, divide, is_left
from cspbench.problem.model import Problem
from cspbench.proof.units import SCALE

_UNITS_IN_AN_EDGE = 1 << 14
_DEAREST_GATE = 1 << 28  # in units
_FAR = 4  # mean edges: a reduced cost past this counts as this
_MOST_NEAR = 4_000_000  # edges


class DistrictPlan(NamedTuple):
    """No tour costs less than (`constant` + `unit` · the sum of the districts' bounds) / SCALE."""

    step: Step  # the cuts that keep their multipliers
    unit: int
    gates: Ints
    constant: int
    districts: list[District]
    legacies: list[Step]  # the cuts that are left to each

    def bound(self, bounds: list[int]) -> int:
        return -(-(self.constant + self.unit * sum(bounds)) // SCALE)


def plan_districts(
    problem: Problem, tree: SearchTree, root: Step, rank: Ints, count: int, rng: np.random.Generator
) -> DistrictPlan | None:
    """Return None if the map does not come apart."""
    (cuts, multipliers), objective, n = root, tree.incumbent.objective, problem.stops
    rows, mean_edge = pack(cuts), tree.incumbent.mean_edge * SCALE
    shores = shores_of(rows)
    spans = Lists(shores.start[rows.start], shores.item)
    part = draw_borders(tree.network.costs, spans, multipliers.astype(float), count, rng)
    parts = [np.flatnonzero(part == number) for number in range(count)]
    far, unit = int(_FAR * mean_edge), max(1, int(mean_edge / _UNITS_IN_AN_EDGE))
    near = Prices(objective, rank, None, rows, multipliers, 0).below(far, _MOST_NEAR)
    if near is None or not all(is_left(problem, stops) for stops in parts):
        return None
    first, last = extremes(spans, part)
    is_kept = (first != last) | np.array([cut.family not in FAMILIES for cut in cuts])
    gates = _tolls(rows, multipliers * ~is_kept, n) + _slacks(*near, part, far)
    gates = (gates // unit).clip(0, _DEAREST_GATE)
    kept = _among(root, is_kept)
    with_gates = pack(kept[0] + [*map(inequalities.gate, range(n))])
    prices = Prices(objective, rank, None, with_gates, np.append(kept[1], unit * gates), 0)
    if (negative := prices.below(0, _MOST_NEAR)) is None:
        return None
    ends, savings = negative[0].T.astype(np.int64), -(negative[1] // unit)
    districts, lost = divide(problem, parts, gates, ends, savings)
    legacies = [_among(root, ~is_kept & (first == number)) for number in range(count)]
    return DistrictPlan(kept, unit, gates, prices.constant - unit * lost, districts, legacies)


def _among(step: Step, is_chosen: Bools) -> Step:
    return list(compress(step[0], is_chosen.tolist())), step[1][is_chosen]


def _tolls(rows: Rows, multipliers: Ints, n: int) -> Ints:
    """Return what the cuts charge an edge from each vertex to one that is in none of them."""
    shores, tolls = shores_of(rows), np.zeros(n, np.int64)
    weights = multipliers.repeat(np.diff(rows.start)) * rows.weight
    np.add.at(tolls, shores.item, weights[owners_of(shores)])
    return tolls


def _slacks(edges: Edges, reduced: Ints, part: Ints, far: int) -> Ints:
    """Share the reduced cost of each edge between two districts among its ends."""
    crosses = part[edges[:, 0]] != part[edges[:, 1]]
    slacks = np.full(len(part), far // 2)
    np.minimum.at(slacks, edges[crosses], reduced[crosses, None].clip(0) // 2)
    return slacks
