"""Writing a certificate for several rounds, and the proofs that need no search."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from cspbench.arrays import Bools
from cspbench.fleet.costs import farthest_set
from cspbench.fleet.network import RoundNetwork
from cspbench.fleet.reasons import NO_REASON, Reason, by_demands
from cspbench.problem.model import Problem
from cspbench.problem.rounds import check_rounds, rounds_of
from cspbench.proof.certificate import encode, serialise
from cspbench.proof.checker import is_within_limits
from cspbench.proof.rounds.network import FAR

Proofs = Iterator[tuple[int, dict[str, Any]]]  # each with its claim; ever shorter and weaker
Proving = Callable[[int], Proofs]  # takes a claim, up to the bound that it came with

NO_PLAN = FAR - 1  # a claim past the cost of every plan

_BITS_FOR_A_LISTED_STOP = 16  # that take as much text


def write_certificate(problem: Problem, tour: Sequence[int], lb: int, proving: Proving) -> bytes:
    """Certify the bound, or a lower one if its whole proof is past the format's limits."""
    ub = check_rounds(problem, rounds_of(problem, tour)) if len(tour) else None
    heading = {"n": problem.n, "fingerprint": problem.fingerprint}
    for claim, proof in _with_the_weakest(proving, lb):
        bounds = {"lb": claim, "ub": ub, "tour": list(tour) or None}
        data = encode(serialise({**heading, **bounds, **proof}))
        if is_within_limits(problem, data):
            break
    return data


def _with_the_weakest(proving: Proving, claim: int) -> Proofs:
    yield from proving(claim)
    yield from by_nothing(0)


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
    """Write a large set as bits, which are shorter and quicker to read than a list."""
    if stops[1:].all():
        return None
    numbers = network.numbers[stops]
    if _BITS_FOR_A_LISTED_STOP * len(numbers) < len(stops):
        return list(numbers.tolist())
    return np.packbits(np.bincount(numbers, minlength=1), bitorder="little")[::-1].tobytes().hex()
