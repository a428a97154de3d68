"""Instances with rounds and their certificates, made with no solver."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from cspbench.problem.model import NO_ROAD
from cspbench.proof.allowance import Allowance
from cspbench.proof.rounds.network import Network
from tests.proof.forge import equal_costs, with_homes

NO_REASON = [[], [], 1]
ALL_ROUNDS = ["rounds", None, NO_REASON]


def from_a_depot(costs, *homes, required=(), **limits):
    """The depot is stop 0. Each home is a cover set and its demand, and has a load of 1."""
    limits = {"max_stops": len(costs)} | limits
    ends = [0] if limits.get("end") is None else [0, limits["end"]]
    return with_homes(costs, *homes, depot=0, required=(*ends, *required), **limits)


def four_stops(*homes, **limits):
    """Each leg between the depot and these costs 10."""
    return from_a_depot(equal_costs(5, 10), *homes, **limits)


def by_demands(*demands):
    return [list(demands), [1] * len(demands), 1]


def by_columns(instance, lb, counts, *nodes):
    heading = {"format": "cspbench-certificate", "version": 4, "fingerprint": instance.fingerprint}
    return {**heading, "lb": lb, "ub": None, "tour": None, "columns": [counts, list(nodes)]}


def bound(multipliers, scale=1):
    """Take multipliers by the numbers of their counts."""
    return ["bound", scale, list(multipliers), list(multipliers.values())]


def network_of(instance):
    return Network(instance, Allowance(10**9, instance))


def cost_of(instance, stops):
    """Return that of a round through these, or infinity if it breaks a limit on stops or cost."""
    end = instance.depot if instance.end is None else instance.end
    legs = [int(instance.costs[leg]) for leg in pairwise([instance.depot, *stops, end])]
    cost = sum(legs) + int(instance.visit_costs[[*{instance.depot, end}, *stops]].sum())
    is_too_dear = instance.max_cost is not None and cost > instance.max_cost
    is_too_long = instance.max_stops is not None and len(stops) > instance.max_stops
    return math.inf if NO_ROAD in legs or is_too_dear or is_too_long else cost


def with_weights(instance, *weights):
    return replace(instance, weights=np.array([0] * instance.stops + list(weights)))
