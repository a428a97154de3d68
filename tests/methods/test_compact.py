"""On plain instances Compact is checked against brute force in test_methodologies.py."""

from dataclasses import replace

import numpy as np
import pytest

import cspbench
from cspbench.instance.model import Instance
from cspbench.methods.compact import COMPACT
from cspbench.methods.run import Run, Settings
from cspbench.mip.choice import SOLVERS
from cspbench.paper.methodologies import PAPER_METHODS
from tests.oracle import general_instance, is_feasible, optimum, random_instance


@pytest.mark.parametrize("solver", SOLVERS)
def test_flow_joins_two_distant_triangles(solver):
    side = np.arange(6) // 3
    costs = np.where(side[:, None] == side, 1, 100) * ~np.eye(6, dtype=bool)
    instance = replace(random_instance(0, n=6, k=0), costs=costs)
    assert Run(instance, COMPACT, Settings(solver=solver)).execute().lb == 204


@pytest.mark.parametrize("seed", range(5))
def test_agrees_with_branch_and_cut_beyond_brute_force(seed):
    instance, settings = random_instance(seed, n=14, k=2), Settings(solver="gurobi")
    compact, cutting = (Run(instance, m, settings).execute() for m in (COMPACT, PAPER_METHODS[1]))
    assert compact.status == cutting.status == "optimal"
    assert compact.ub == cutting.ub


@pytest.mark.parametrize("solver", SOLVERS)
def test_general_instances_equal_brute_force(solver, capfd):
    sizes = set()
    for seed in range(60):
        instance = general_instance(seed, stops=3 + seed % 5)
        result, best = cspbench.solve(instance, "Compact", solver=solver), optimum(instance)
        assert (result.status, result.lb, result.ub) == ("optimal", best, best), instance.name
        assert is_feasible(instance, [label - 1 for label in result.tour])
        sizes.add(len(result.tour))
    assert sizes >= {1, 2, 3, 4, 5}
    assert capfd.readouterr() == ("", "")


def test_homes_with_like_needs_do_not_outgrow_the_free_gurobi_licence():
    few = general_instance(1, stops=6)
    homes = np.tile(np.eye(6, dtype=bool)[:, :4], 1000)
    instance = Instance(
        name="town",
        costs=few.costs,
        covers=np.hstack((np.eye(6, dtype=bool), homes)),
        labels=tuple(range(4006)),
        demands=np.repeat([0, 1], [6, 4000]),
    )
    assert cspbench.solve(instance, "Compact", solver="gurobi").ub == optimum(instance)
