from dataclasses import replace

import numpy as np
import pytest

import cspbench
from cspbench.contract import Inequality, report_nothing
from cspbench.errors import CheckError
from cspbench.methods.run import Run, Settings
from cspbench.paper.formulation import Formulation
from cspbench.paper.methodologies import variant
from cspbench.paper.own_cuts import OwnCuts
from cspbench.paper.point import Point

INSTANCE = cspbench.Instance.from_coordinates(
    np.random.default_rng(3).integers(0, 100, (16, 2)), k=3, decimals=0
)
LINKS = """
from cspbench import Inequality

def links(instance, x, y, slack):
    for i, j in zip(*(x > y[:, None] + slack).nonzero()):
        yield Inequality(x={(i, j): 1}, y={i: -1}, at_most=0)
"""


def solve(separate=None, solver="scip"):
    cuts = separate and ("mine", separate)
    method = variant("Cuts", root="none", nodes="none", own_cuts=cuts)
    return Run(INSTANCE, method, Settings(solver=solver)).execute()


def links(instance, x, y):
    assert np.array_equal(x, x.T)
    assert np.allclose(x.sum(axis=1), 2 * y, atol=1e-5)
    # Most are not violated, and an edge is given from both its ends.
    return [
        Inequality(x={(i, j): 0.5, (j, i): 0.5}, y={i: -1}, at_most=0, name="link")
        for i, j in zip(*x.nonzero(), strict=True)
    ]


@pytest.mark.parametrize("solver", ["scip", "gurobi"])
def test_valid_cuts_raise_the_root_and_leave_the_optimum(solver):
    plain, result = solve(solver=solver), solve(links, solver)
    assert (result.status, result.ub) == ("optimal", plain.ub)
    assert result.root_lp > plain.root_lp + 1
    assert result.statistics["cuts"]["link"] > 0


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"x": {(0, 16): 1}}, "a vertex or an edge that the instance lacks"),
        ({"x": {(2, 2): 1}}, "a vertex or an edge that the instance lacks"),
        ({"y": {-1: 1}}, "a vertex or an edge that the instance lacks"),
        ({"y": {0: float("nan")}}, "make no sense"),
        ({"at_least": 2, "at_most": 1}, "make no sense"),
        ({"name": "7"}, "which is the paper's"),
    ],
)
def test_a_malformed_inequality_is_an_error(change, cause):
    with pytest.raises(CheckError, match=cause):
        solve(lambda *_: [replace(Inequality(), **change)])


def test_an_inequality_that_cuts_off_a_tour_of_the_run_is_an_error():
    formulation = Formulation(INSTANCE)
    cuts = OwnCuts("mine", lambda *_: [Inequality(y={0: 1}, at_most=0)], formulation)
    ring = np.arange(16)
    assert len(cuts.rows(Point(np.full(16, 0.5), ring, np.roll(ring, 1), np.full(16, 0.5)))) == 1
    report = cuts.watching(report_nothing)
    report(tour=ring[1:])
    with pytest.raises(CheckError, match="an inequality of mine cuts off a checked tour"):
        report(tour=ring)


def test_a_configs_cuts_are_counted_under_their_functions_name(lab):
    lab.instance("sixteen", INSTANCE.coordinates.tolist())
    lab.write("cuts.py", LINKS)
    entry = "name: Cuts, root: none, nodes: none, cuts: 'cuts.py:links', with: {slack: [0.01, 9]}"
    lab.config(instances="sixteen.tsp", k=3, methodologies=f"[{{{entry}}}]", solver="scip")
    assert lab.run().exit_code == 0
    found = {name: (r.ub, r.statistics["cuts"]["links"] > 0) for name, r in lab.results().items()}
    assert found == {"Cuts slack=0.01": (solve().ub, True), "Cuts slack=9": (solve().ub, False)}
