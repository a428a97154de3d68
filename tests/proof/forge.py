"""Instances and certificates that are made by hand, with no solver."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from cspbench.errors import CheckError
from cspbench.proof.allowance import Allowance
from cspbench.proof.checker import check_certificate
from cspbench.proof.units import SCALE
from cspbench.reading.instance import Instance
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
        "version": 2,
        "fingerprint": instance.fingerprint,
        "lb": lb,
        "ub": oracle.length(instance, tour),
        "tour": tour,
        "regions": regions,
        "cuts": cuts,
        "nodes": nodes,
    }


def step(multipliers):
    """Take whole multipliers by the numbers of their cuts."""
    return [list(multipliers), [SCALE * multiplier for multiplier in multipliers.values()]]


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
    return Allowance(size=10**9, stops=0)


@cache
def tiny(seed, stops):
    """Return a plain or a general instance, and the 0/1 matrix of each tour of three or more."""
    is_plain = seed % 3 == 0
    instance = (
        oracle.random_instance(seed, stops) if is_plain else oracle.general_instance(seed, stops)
    )
    tours = list(oracle.feasible_tours(instance, fewest=3))
    used = np.zeros((len(tours), stops, stops), np.int64)
    for matrix, tour in zip(used, tours, strict=True):
        matrix[tour, tour[1:] + tour[:1]] = 1
    return instance, used + used.transpose(0, 2, 1)


def members(shore):
    return np.frombuffer(shore, np.uint16).tolist()


def left_side(inequality, used):
    """Return Σ weight · x(δ(S)) for each tour."""
    coefficients = np.zeros(used.shape[1:], np.int64)
    for weight, shore in inequality.terms:
        inside = np.zeros(len(coefficients), bool)
        inside[members(shore)] = True
        coefficients += weight * np.outer(inside, ~inside)
    return np.tensordot(used, coefficients)
