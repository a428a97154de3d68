"""Writing a certificate for several rounds, and the proofs that need no search."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from cspbench.arrays import Bools
from cspbench.fleet.costs import farthest_set
from cspbench.fleet.network import RoundNetwork
from cspbench.fleet.reasons import NO_REASON, Reason, by_demands
from cspbench.priced.brevity import Proofs, as_bits_if_shorter, first_within_limits
from cspbench.problem.model import Problem
from cspbench.problem.rounds import check_rounds, rounds_of
from cspbench.proof.rounds.network import FAR

Proving = Callable[[int], Proofs]  # takes a claim, up to the bound that it came with

NO_PLAN = FAR - 1  # a claim past the cost of every plan


def write_certificate(problem: Problem, tour: Sequence[int], lb: int, proving: Proving) -> bytes:
    """Certify the bound, or a lower one if its whole proof is past the format's limits."""
    ub = check_rounds(problem, rounds_of(problem, tour)) if len(tour) else None
    heading = {"n": problem.n, "fingerprint": problem.fingerprint}
    contents = (
        {**heading, "lb": claim, "ub": ub, "tour": list(tour) or None, **proof}
        for claim, proof in chain(proving(lb), by_nothing(0))
    )
    return first_within_limits(problem, contents)


def by_columns(counts: list[Any], nodes: list[Any]) -> dict[str, Any]:
    return {"columns": [counts, nodes]}


def by_nothing(claim: int) -> Proofs:
    """Prove 0, or a bound that no single round is below."""
    yield claim, by_columns([], [["bound", 1, [], []]])


def by_an_impossible_count(count: list[Any]) -> Proving:
    return lambda claim: iter([(claim, by_columns([count], [["empty", 0]]))])


def by_the_farthest_set(network: RoundNetwork) -> Proving:
    def proofs(claim: int) -> Proofs:
        number, (start, item) = farthest_set(network), network.sets
        stops = np.isin(np.arange(len(network.stops)), item[start[number] : start[number + 1]])
        count = written_count(network, "rounds", stops, by_demands([number]))
        yield claim, by_columns([count], [["bound", 1, [0], [claim]]])

    return proofs


def by_too_few_vehicles(network: RoundNetwork, fewest: Reason) -> Proving:
    every_stop = np.ones(len(network.stops), bool)
    return by_an_impossible_count(written_count(network, "rounds", every_stop, fewest))


def written_count(
    network: RoundNetwork, kind: str, stops: Bools, reason: Reason = NO_REASON
) -> list[Any]:
    """A set with no owner is that of every stop, which needs no reason."""
    owners = network.owners[list(reason.sets)].tolist()
    weights = {owner: w for owner, w in zip(owners, reason.weights, strict=True) if owner >= 0}
    written = [list(weights), list(weights.values()), reason.unit]
    return [kind, _written_stops(network, stops), written]


def _written_stops(network: RoundNetwork, stops: Bools) -> list[int] | str | None:
    if stops[1:].all():
        return None
    numbers = network.numbers[stops]
    return as_bits_if_shorter(numbers, len(stops)) or list(numbers.tolist())
