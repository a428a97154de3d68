"""Compact is checked against brute force with the paper's methods, in test_paper.py."""

from dataclasses import replace

import numpy as np
import pytest

from cspbench.methods.compact import COMPACT
from cspbench.methods.run import Run, Settings
from cspbench.mip.choice import SOLVERS
from cspbench.paper.methodologies import PAPER_METHODS
from tests.oracle import random_instance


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
