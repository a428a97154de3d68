"""Proofs for several rounds that are ordinary proofs for one of their `relaxations`."""

from typing import Any

import numpy as np

from cspbench.arrays import Bools
from cspbench.errors import CheckError
from cspbench.problem.model import Problem
from cspbench.problem.relaxations import HUBS, as_circuit, as_one_tour, has_own_stops, own_stops
from cspbench.proof.allowance import TERM, Allowance
from cspbench.proof.claim import Claim, Weighted, check_short_tours, worst_objective
from cspbench.proof.division import read_for_cycles
from cspbench.proof.fields import require, vertex_set
from cspbench.proof.rounds.riders import RiderCount
from cspbench.proof.tree import Progress, ProofTree


class OneTourProof:
    def __init__(self, problem: Problem, lb: int, proof: object, allowance: Allowance) -> None:
        relaxed, keys = as_one_tour(problem), _keys(proof)
        Claim.check_limits(relaxed)
        self._claim = Claim(relaxed, min(lb, worst_objective(relaxed) + 1))
        self._proof = read_for_cycles(self._claim, keys, allowance)

    def check(self, progress: Progress) -> None:
        check_short_tours(self._claim.problem, self._claim.cost)
        self._proof.check(progress)


class CircuitProof(ProofTree):
    def __init__(self, problem: Problem, lb: int, proof: object, allowance: Allowance) -> None:
        super().__init__(CircuitClaim(problem, lb), _keys(proof), allowance)


def _keys(proof: object) -> dict[str, Any]:
    if not isinstance(proof, dict):
        raise CheckError("the proof must be an object")
    return proof


class CircuitClaim(Claim):
    """No circuit whose rounds keep the limits on stops, seats and vehicles costs less."""

    hubs = HUBS

    def __init__(self, rounds: Problem, lb: int) -> None:
        circuit = as_circuit(rounds)
        self.check_limits(circuit)
        require(has_own_stops(circuit), "a plan may have no stop between its ends")
        super().__init__(circuit, lb)
        self._rounds, self._stops = rounds, own_stops(rounds)
        self._riders = RiderCount(rounds, self._marked(np.ones(circuit.stops, bool)))

    def own_cut(self, cut: object, allowance: Allowance) -> tuple[list[Weighted], int]:
        rounds = self._rounds
        allowance.spend(TERM * rounds.n)
        match cut:
            case ["vehicles"] if rounds.vehicles is not None:
                return [(-1, list(range(HUBS)))], -2 * rounds.vehicles
            case ["load", stops] if rounds.max_stops is not None:
                inside, shore = self._away_from_hubs(stops)
                visits = [(-1, [stop]) for stop in np.flatnonzero(inside).tolist()]
                return [(rounds.max_stops, shore), *visits], 0
            case ["seats", stops]:
                allowance.spend(rounds.covers.size // 64)
                inside, shore = self._away_from_hubs(stops)
                return [(1, shore)], 2 * self._riders.rounds_for(self._marked(inside))
        return super().own_cut(cut, allowance)

    def _away_from_hubs(self, stops: object) -> tuple[Bools, list[int]]:
        """Mark a set, and list the smaller side of its border."""
        inside = np.zeros(self.problem.stops, bool)
        inside[list(vertex_set(stops, "the set", len(inside)))] = True
        require(not inside[:HUBS].any(), "the set holds a hub")
        return inside, np.flatnonzero(inside ^ (inside.mean() > 0.5)).tolist()

    def _marked(self, inside: Bools) -> Bools:
        """Go from the circuit's stops to those of the rounds."""
        return np.isin(np.arange(self._rounds.stops), self._stops[inside[HUBS:]])
