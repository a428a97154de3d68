"""The regions and the cuts that a proof lists, and to which its steps refer by number."""

from typing import Any

from cspbench.proof.allowance import Allowance
from cspbench.proof.anchors import Fact
from cspbench.proof.certificate import MOST_CUTS, MOST_STEPS
from cspbench.proof.claim import Claim
from cspbench.proof.families import DerivedCut, Families
from cspbench.proof.fields import at, integer, integers, require, sequence, vertices
from cspbench.proof.packing import unpack_step
from cspbench.proof.units import LARGEST_LOAD


class CutList:
    def __init__(self, claim: Claim, content: dict[str, Any], allowance: Allowance) -> None:
        listed = sequence(content.get("regions"), "the regions", most=MOST_STEPS)
        self._regions = [vertices(region, "a region", claim.problem.stops) for region in listed]
        families = Families(claim, self._regions, allowance)
        self._cuts: list[DerivedCut] = []
        for number, cut in enumerate(sequence(content.get("cuts"), "the cuts", most=MOST_CUTS)):
            with at(f"cut {number}"):
                self._cuts.append(families.derive(cut))

    def region(self, number: object) -> list[int]:
        return self._regions[integer(number, "a region's number", len(self._regions))]

    def weighted(self, step: object, facts: frozenset[Fact]) -> list[tuple[DerivedCut, int]]:
        """Return a step's cuts with their multipliers, if the cuts hold under the facts."""
        if isinstance(step, str):
            step = unpack_step(step, len(self._cuts))
        listed, factors = sequence(step, "a step", 2)
        numbers = integers(listed, "the cuts' numbers", len(self._cuts))
        multipliers = integers(factors, "the multipliers", LARGEST_LOAD + 1, len(numbers))
        require(len(set(numbers)) == len(numbers), "a cut is listed twice")
        stray = next((n for n in numbers if not self._cuts[n].needs <= facts), None)
        require(stray is None, f"cut {stray} rests on a branch that was not taken")
        return [(self._cuts[n], m) for n, m in zip(numbers, multipliers, strict=True)]
