import hashlib
import pickle
import struct
from dataclasses import replace

import numpy as np
import pytest

from cspbench.problem.model import NO_ROAD, Problem
from tests import oracle
from tests.proof.forge import equal_costs

PLAIN = Problem(costs=equal_costs(3, 7), covers=np.eye(3, dtype=bool))
FROM_0 = replace(PLAIN, required=(1, 0), depot=0)


def numbers(*values):
    return struct.pack(f"<{len(values)}q", *values)


def test_the_fingerprint_is_as_the_manual_defines_it():
    start = b"3 0\n" + numbers(0, 7, 7, 7, 0, 7, 7, 7, 0) + bytes([0b10001000, 0b10000000])
    sites = start + b"sites 3 0\n" + numbers(1, 1, 1, 0, 0, 0, 0, 1)
    for problem, text in [
        (PLAIN, start),
        (replace(PLAIN, weights=np.arange(3)), start),
        (FROM_0, sites),
        (replace(FROM_0, end=1), sites + b"path 0 1\n"),
        (replace(FROM_0, open=True), sites + b"path 0 open\n"),
        (replace(PLAIN, budget=0, weight_decimals=2), start + b"budget 0 2\n" + numbers(1, 1, 1)),
        (replace(FROM_0, max_stops=4, vehicles=2), sites + b"rounds 0 4 None 2\n"),
    ]:
        assert problem.fingerprint == hashlib.sha256(text).hexdigest()


def test_each_feature_makes_a_problem_other_than_the_papers():
    changes = [
        {"covers": np.ones((3, 4), bool), "demands": np.ones(4, int)},
        {"required": (0,)},
        {"exactly_once": True},
        {"demands": np.array([1, 0, 1])},
        {"visit_costs": np.array([0, 1, 0])},
        {"costs": np.triu(PLAIN.costs)},
        {"costs": equal_costs(3, NO_ROAD)},
        {"open": True},
        {"end": 0},
        {"budget": 0},
        {"max_stops": 1},
        {"max_cost": 0},
    ]
    others = [replace(PLAIN, **change) for change in changes]
    assert PLAIN.is_plain
    assert not any(other.is_plain for other in others)
    assert len({problem.fingerprint for problem in (PLAIN, *others)}) == 1 + len(others)


@pytest.mark.parametrize("pair", [(0, 1), (129, 0), (63, 64), (64, 63), (128, 129)])
def test_one_cost_that_differs_by_direction_is_found(pair):
    costs, covers = equal_costs(130, 1), np.eye(130, dtype=bool)
    assert not Problem(costs=costs.copy(), covers=covers).has_roads
    costs[pair] = 2
    assert Problem(costs=costs, covers=covers).has_roads


def test_a_problem_is_the_same_after_pickling_and_stays_read_only():
    for seed in range(6):
        instance = oracle.mixed_instance(seed)
        copy = pickle.loads(pickle.dumps(instance))
        assert copy.fingerprint == instance.fingerprint
        assert not any(array.flags.writeable for array in (copy.costs, copy.covers, copy.weights))


def test_only_a_vertex_with_a_demand_has_weight_to_serve():
    assert replace(PLAIN, demands=np.arange(3), weights=np.array([1, 2, 4])).total_weight == 6


def test_the_objective_has_the_units_of_cost_or_of_weight():
    problem = replace(PLAIN, decimals=1, weight_decimals=2)
    assert problem.objective.in_user_units(150) == problem.in_user_units(150) == 15
    assert replace(problem, budget=0).objective.in_user_units(150) == 1.5


def test_the_defaults_of_a_bare_problem():
    problem = Problem(costs=PLAIN.costs, covers=np.ones((3, 4), bool), weight_decimals=2)
    assert problem.demands.tolist() == problem.weights.tolist() == [1] * 4
    assert problem.visit_costs.tolist() == [0] * 3
    assert problem.called(2) == "2"
    assert problem.weight_in_user_units(150) == 1.5


def test_weights_in_a_unit_above_one_come_back_whole():
    problem = Problem(costs=np.zeros((1, 1), int), covers=np.ones((1, 1), bool), weight_decimals=-5)
    assert repr(problem.weight_in_user_units(3)) == "300000"
