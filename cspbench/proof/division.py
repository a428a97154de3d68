"""A proof by districts: one step leaves each a problem of its own, and their bounds add up."""

from typing import Any

import numpy as np

from cspbench.arrays import Ints
from cspbench.problem.districts import divide, is_left
from cspbench.proof.allowance import BATCH, Allowance
from cspbench.proof.claim import Claim, check_short_tours, worst_objective
from cspbench.proof.families import DerivedCut, shore_of
from cspbench.proof.fields import at, integer, integers, require, sequence, vertices
from cspbench.proof.listing import CutList
from cspbench.proof.prices import ReducedCosts
from cspbench.proof.tree import Progress, ProofTree
from cspbench.proof.units import LARGEST_LOAD, SCALE

_GATE_LIMIT = 1 << 32
_WORK_FOR_A_DISTRICT = 50 * BATCH
_BYTES_FOR_A_SAVING, _BYTES_FOR_A_COST, _BYTES_FOR_A_VERTEX = 120, 8, 32


class DistrictProof:
    """The districts with their problems and their trees, read and ready to check."""

    def __init__(self, claim: Claim, content: dict[str, Any], allowance: Allowance) -> None:
        self._claim, self._allowance, problem = claim, allowance, claim.problem
        require(not problem.has_roads, "there are no districts with roads")
        require(claim.comes_apart, f"there are no districts for the {problem.objective.noun}")
        unit = integer(content.get("unit"), "the unit", LARGEST_LOAD + 1)
        require(unit, "the unit is zero")
        parts = sequence(content["districts"], "the districts")
        members, gates = self._read_districts(parts)
        with at("step"):
            weighted = CutList(claim, content, allowance).weighted(content.get("step"), frozenset())
            weighted += [(_gate(v), unit * gate) for v, gate in enumerate(gates.tolist())]
            prices = ReducedCosts(claim, weighted, allowance)
        ends, shortfalls = self._negative_edges(prices)
        districts, lost = divide(problem, members, gates, ends, -(shortfalls // unit))
        self._scaled_bound, self._trees = prices.constant - unit * lost, []
        for number, (part, district) in enumerate(zip(parts, districts, strict=True)):
            with at(f"district {number}"):
                above = worst_objective(district.problem) + 1
                lb = integer(part.get("lb"), "the lower bound", below=above + 1)
                check_short_tours(district.problem, lb)
                self._trees.append(ProofTree(Claim(district.problem, lb), part, allowance))
            self._scaled_bound += unit * lb

    def check(self, progress: Progress) -> None:
        bound, cost = -(-self._scaled_bound // SCALE), self._claim.cost
        require(bound >= cost, f"the districts' bound is {bound}, below the claimed {cost}")
        before, total = 0, sum(tree.steps for tree in self._trees)

        def in_a_district(done: int, _: int) -> None:
            progress(before + done, total)

        for number, tree in enumerate(self._trees):
            with at(f"district {number}"):
                tree.check(in_a_district)
            before += tree.steps

    def _read_districts(self, parts: list[Any]) -> tuple[list[Ints], Ints]:
        """Return the stops of each district, and every stop's gate, which is 0 if it is in none."""
        problem, districts = self._claim.problem, []
        gates, is_taken = np.zeros(problem.stops, np.int64), np.zeros(problem.stops, bool)
        for number, part in enumerate(parts):
            with at(f"district {number}"):
                self._allowance.spend(_WORK_FOR_A_DISTRICT + problem.n)
                require(isinstance(part, dict), "it must be an object")
                stops = np.array(vertices(part.get("stops"), "the stops", problem.stops), np.int64)
                require(not is_taken[stops].any(), "it overlaps another")
                require(is_left(problem, stops), "a tour need not leave it")
                gates[stops] = integers(part.get("gates"), "the gates", _GATE_LIMIT, len(stops))
                self._allowance.hold(_BYTES_FOR_A_COST * (len(stops) + 1) ** 2)
                self._allowance.hold(_BYTES_FOR_A_VERTEX * problem.n)
            is_taken[stops] = True
            districts.append(stops)
        return districts, gates

    def _negative_edges(self, prices: ReducedCosts) -> tuple[Ints, Ints]:
        """Return the ends of those with a negative reduced cost, and that cost."""
        edges = prices.edges_below(0)
        reduced = prices.reduced(edges)
        is_negative = reduced < 0
        self._allowance.hold(_BYTES_FOR_A_SAVING * int(np.count_nonzero(is_negative)))
        return edges[:, is_negative].astype(np.int64), reduced[is_negative]


def read_for_cycles(
    claim: Claim, content: dict[str, Any], allowance: Allowance
) -> ProofTree | DistrictProof:
    return (DistrictProof if "districts" in content else ProofTree)(claim, content, allowance)


def _gate(stop: int) -> DerivedCut:
    """x(δ(v)) ≥ 0, whose multiplier comes off each edge at the stop."""
    return DerivedCut([(1, shore_of([stop]))], 0)
