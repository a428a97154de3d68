"""The check of a certificate, in integer arithmetic. docs/certificates.md gives the argument."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cspbench.arrays import Ints
from cspbench.errors import CheckError
from cspbench.problem.instance import Instance
from cspbench.problem.tour import best_short_tour, check_tour
from cspbench.proof.certificate import (
    DEEPEST_TREE,
    LARGEST_LOAD,
    MOST_CUTS,
    MOST_STEPS,
    SCALE,
    decode,
)
from cspbench.proof.families import Fact, Families, Inequality
from cspbench.proof.fields import integer, require, sequence, vertices
from cspbench.proof.step import Edges, apply_step


@dataclass(frozen=True)
class Proved:
    """The optimum lies between these, in the units of `Instance.costs`."""

    lb: int
    ub: int


@dataclass(frozen=True)
class _Case:
    """The tours of three or more vertices, shorter than the claim, that meet the facts.

    All of them lie on `edges`, and none is shorter than `bound`.
    """

    edges: Edges
    facts: frozenset[Fact] = frozenset()
    bound: int = 0


def check_certificate(instance: Instance, data: bytes) -> Proved:
    """Return what a certificate proves, or raise `CheckError` at the first step that fails."""
    content, n = decode(data), instance.n
    if content.get("fingerprint") != instance.fingerprint:
        stated = f"n = {content.get('n')!r:.10}, k = {content.get('k')!r:.10}"
        raise CheckError(f"it is for other costs or cover sets (it states {stated})")
    require(SCALE * int(instance.costs.max()) <= LARGEST_LOAD, "the costs are too large")
    with _at("tour"):
        ub = check_tour(instance, vertices(content.get("tour"), "the tour", n))
        require(content.get("ub") == ub, f"its length is {ub}, not {content.get('ub')!r:.30}")
    claim = integer(content.get("lb"), "the lower bound", below=ub + 1)
    if (short := best_short_tour(instance)) is not None:
        length = check_tour(instance, short)
        require(length >= claim, f"a tour of one or two vertices has length {length} < {claim}")
    nodes = _read_tree(content.get("nodes"))
    listed = sequence(content.get("regions"), "the regions", most=MOST_STEPS)
    regions = [vertices(region, "a region", n) for region in listed]
    families, cuts = Families(instance, regions), []
    for number, cut in enumerate(sequence(content.get("cuts"), "the cuts", most=MOST_CUTS)):
        with _at(f"cut {number}"):
            cuts.append(families.derive(cut))
    _check_tree(instance.costs, nodes, regions, cuts, claim)
    return Proved(claim, ub)


def _read_tree(value: object) -> list[Any]:
    """Return the nodes, if they are a whole binary tree in preorder."""
    nodes, depths, size = sequence(value, "the nodes"), [0], 0
    for number, node in enumerate(nodes):
        with _at(f"node {number}"):
            require(depths, "it follows the end of the tree")
            depth = depths.pop()
            require(depth <= DEEPEST_TREE, f"the tree is over {DEEPEST_TREE} levels deep")
            steps, split = sequence(node, "a node", 2)
            size += 1 + len(sequence(steps, "the steps"))
            require(size <= MOST_STEPS, f"nodes and steps are more than the limit of {MOST_STEPS}")
            depths += [] if split is None else [depth + 1] * 2
    require(not depths, f"the tree is incomplete: it lacks {len(depths)} of its branches")
    return nodes


def _check_tree(
    costs: Ints, nodes: list[Any], regions: list[list[int]], cuts: list[Inequality], claim: int
) -> None:
    """Show that no tour of three or more vertices is shorter than the claim."""
    waiting = [_Case(np.array(np.triu_indices(len(costs), 1), np.int16))]
    for number, (steps, split) in enumerate(nodes):
        with _at(f"node {number}"):
            case = waiting.pop()
            for count, step in enumerate(steps):
                with _at(f"step {count}"):
                    weighted = _read_step(step, cuts, case.facts)
                    if case.bound < claim:
                        bound, edges = apply_step(costs, case.edges, weighted, claim)
                        case = replace(case, edges=edges, bound=max(case.bound, bound))
            if split is None:
                fault = f"this leaf's bound is {case.bound}, below the claimed {claim}"
                require(case.bound >= claim or case.edges.shape[1] < 3, fault)
            else:
                waiting += reversed(_split(case, split, regions, len(costs)))


def _read_step(
    step: object, cuts: list[Inequality], facts: frozenset[Fact]
) -> list[tuple[Inequality, int]]:
    numbers, multipliers = (sequence(part, "each part") for part in sequence(step, "a step", 2))
    require(len(numbers) == len(multipliers), "there must be one multiplier for each cut")
    weighted = []
    for number, multiplier in zip(numbers, multipliers, strict=True):
        cut = cuts[integer(number, "a cut's number", len(cuts))]
        require(cut.needs <= facts, f"cut {number} rests on a branch that was not taken")
        weighted.append((cut, integer(multiplier, "a multiplier", LARGEST_LOAD + 1)))
    require(len(set(numbers)) == len(numbers), "a cut is listed twice")
    return weighted


def _split(case: _Case, split: Any, regions: list[list[int]], n: int) -> tuple[_Case, _Case]:
    """Return the tours that avoid a region or an edge, and those that do not."""
    fact: Fact
    match split:
        case ["region", number]:
            fact = 2 * n + integer(number, "a region's number", len(regions))
            avoided = np.isin(case.edges, regions[number]).any(axis=0)
        case ["edge", *ends]:
            fact = frozenset(vertices(ends, "the edge", n, 2))
            avoided = np.isin(case.edges, ends).all(axis=0)
        case _:
            raise CheckError("the split is of no known kind")
    return replace(case, edges=case.edges[:, ~avoided]), replace(case, facts=case.facts | {fact})


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except CheckError as error:
        raise CheckError(f"{place}: {error}") from None
