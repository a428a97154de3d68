"""Instances and certificates that are made by hand, with no solver."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from cspbench.errors import CheckError
from cspbench.instance.model import Instance
from cspbench.problem.model import NO_ROAD
from cspbench.proof.allowance import Allowance
from cspbench.proof.checker import check_certificate, claim_of
from cspbench.proof.claim import Claim
from cspbench.proof.units import SCALE
from tests import oracle

# Written by format version 1, which every later release must read.
VERSION_1 = Path(__file__).with_name("berlin52-k2-version-1.cert")

NO_CUTS = [[], []]  # a step that goes by the costs alone
LEAF = [[], None]


def with_homes(costs, *homes, **sites):
    """Each home is a cover set and its demand. The stops have no demand."""
    stops = len(costs)
    covers = np.eye(stops, stops + len(homes), dtype=bool)
    for home, (members, _) in enumerate(homes, stops):
        covers[list(members), home] = True
    return Instance(
        name="by hand",
        costs=np.array(costs),
        covers=covers,
        labels=tuple(range(stops + len(homes))),
        demands=np.array([0] * stops + [demand for _, demand in homes]),
        **sites,
    )


def equal_costs(stops, cost):
    return cost * (1 - np.eye(stops, dtype=np.int64))


def roads(stops, arcs):
    """Return costs with no road but these, each a pair of stops and its cost."""
    costs = equal_costs(stops, NO_ROAD)
    for arc, cost in arcs.items():
        costs[arc] = cost
    return costs


def ring(length, *homes):
    """Eight stops, where the tour 0, 1, …, length − 1 is free and every other costs 10 or more.

    Home 8, which is anchor `COVER_OF_RING` if there is no other home, wants that whole ring.
    """
    costs = equal_costs(8, 10)
    for u in range(length):
        costs[u, (u + 1) % length] = costs[(u + 1) % length, u] = 0
    return with_homes(costs, (range(length), length), *homes)


COVER_OF_RING = 9 + 8


def certificate(instance, lb, nodes=(LEAF,), cuts=(), regions=(), tour=None):
    """By default the tour visits every stop in order."""
    tour = list(range(instance.stops)) if tour is None else tour
    return {
        "format": "cspbench-certificate",
        "version": 3,
        "fingerprint": instance.fingerprint,
        "lb": lb,
        "ub": oracle.objective(instance, tour),
        "tour": tour,
        "regions": regions,
        "cuts": cuts,
        "nodes": nodes,
    }


def without_tour(instance, lb, nodes=(LEAF,), cuts=(), regions=()):
    return {**certificate(instance, lb, nodes, cuts, regions), "tour": None, "ub": None}


def step(multipliers):
    """Take multipliers by the numbers of their cuts."""
    return [list(multipliers), [int(SCALE * multiplier) for multiplier in multipliers.values()]]


def check(instance, content):
    return check_certificate(instance, json.dumps(content).encode())


def refusal(function, *arguments):
    """Return the message of the `CheckError`, or None if there is none."""
    try:
        function(*arguments)
    except CheckError as error:
        return str(error)
    return None


def ample_allowance():
    return Allowance(10**9, ring(3))


@dataclass(frozen=True)
class Tiny:
    """An instance, and its tours of three or more stops that beat a claim.

    For each tour, `arcs` is the 0/1 matrix of its cycle, and `missed` marks the unmet demands.
    """

    instance: Instance
    claim: Claim
    arcs: np.ndarray
    missed: np.ndarray
    lengths: np.ndarray

    @property
    def used(self):
        return self.arcs + self.arcs.transpose(0, 2, 1)


KINDS = {
    "plain": oracle.random_instance,
    "sites": oracle.general_instance,
    "roads": oracle.road_instance,
    "budget": oracle.budget_instance,
}


@cache
def tiny(kind, seed, stops):
    """The claim admits about a third of the tours under a budget, and else all of them."""
    instance = KINDS[kind](seed, stops)
    tours = list(oracle.feasible_tours(instance, fewest=3))
    values = [oracle.objective(instance, tour) for tour in tours]
    lb = 1 + (sorted(values)[len(values) // 3 if kind == "budget" else -1] if tours else 0)
    tours = [tour for tour, value in zip(tours, values, strict=True) if value < lb]
    arcs = np.zeros((len(tours), stops, stops), np.int64)
    for matrix, tour in zip(arcs, tours, strict=True):
        matrix[tour, tour[1:] + tour[:1]] = 1
    missed = arcs.sum(axis=2) @ instance.covers < instance.demands
    lengths = np.array([oracle.length(instance, tour) for tour in tours])
    return Tiny(instance, claim_of(instance, lb), arcs, missed, lengths)


def members(shore):
    return np.frombuffer(shore, np.uint16).tolist()


def left_side(inequality, tours):
    """Return it for each tour."""
    stops = tours.instance.stops
    coefficients = np.zeros((stops, stops), np.int64)
    for weight, shore in inequality.terms:
        inside = np.isin(np.arange(stops), members(shore))
        coefficients += weight * (inside[:, None] != inside)
    if inequality.flow is not None:
        coefficients[inequality.flow] += 1
        coefficients[:, inequality.flow] -= 1
    misses = sum(2 * weight * tours.missed[:, group] for weight, group in inequality.misses)
    return np.tensordot(tours.arcs, coefficients) + misses
