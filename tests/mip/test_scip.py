"""What is built on SCIP: the order of branching, and the dives."""

import math

import numpy as np
import pytest
from pyscipopt import Model

from cspbench.instance.load import load
from cspbench.methods.run import Run, Settings
from cspbench.mip import scip
from cspbench.paper.methodologies import PAPER_METHODS

CSP_I, FVP, FH = PAPER_METHODS[:3]


def test_every_branching_is_on_a_fractional_column(monkeypatch, tmp_path):
    class Reporting(Model):
        def free(self):
            self.writeStatistics(str(tmp_path / "statistics"))
            super().free()

    monkeypatch.setattr(scip, "Model", Reporting)
    result = Run(load("berlin52", 2), FH, Settings(solver="scip")).execute()
    table = (tmp_path / "statistics").read_text().split("Branching Rules")[1].split("Primal H")[0]
    header, *rules = (line.split(":")[1].split() for line in table.strip().splitlines())
    calls = dict(zip(header, np.array(rules, dtype=float).sum(axis=0), strict=True))
    assert (result.status, result.lb) == ("optimal", 5409)
    assert calls["BranchLP"] > 0
    assert calls["BranchPS"] == 0  # on a pseudo solution, which ignores the LP


def test_dives_give_integer_separation_a_tour_and_a_bound_at_the_root():
    tours_by_nodes = {}

    def watch(run):
        result = run.result("feasible")
        tours_by_nodes[result.nodes] = result.ub or math.inf

    result = Run(load("eil51", 7), CSP_I, Settings(solver="scip"), watch).execute()
    assert (result.status, result.lb) == ("optimal", 164)
    assert result.root_lp < 164 / 2
    assert result.root_lb == pytest.approx(164, rel=0.1)
    assert tours_by_nodes[1] < 1.2 * 164
