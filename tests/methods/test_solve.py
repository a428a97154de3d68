import pytest

import cspbench
from tests.oracle import optimum, random_instance


@pytest.mark.parametrize(
    ("method", "solver"), [("CSP-Priced", "auto"), ("fh-x", "SCIP"), ("compact", "gurobi")]
)
def test_solve_touches_no_file_and_prints_nothing(tmp_path, monkeypatch, capfd, method, solver):
    monkeypatch.chdir(tmp_path)
    instance = random_instance(0, n=7, k=1)
    result = cspbench.solve(instance, method, time_limit=60, solver=solver, seed=3)
    assert (result.status, result.seed, result.time_limit) == ("optimal", 3, 60)
    assert result.lb == result.ub == optimum(instance)
    assert capfd.readouterr() == ("", "")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"instance": "eil51"}, "takes an Instance"),
        ({"method": "pricd"}, "did you mean 'priced'"),
        ({"method": None}, "must be a name"),
        ({"time_limit": 0}, "positive number"),
        ({"time_limit": float("nan")}, "positive number"),
        ({"time_limit": "60"}, "positive number"),
        ({"solver": "cplex"}, "unknown solver"),
        ({"seed": 1.5}, "whole number"),
        ({"certify": True}, "writes no certificate"),
    ],
)
def test_wrong_arguments_are_refused(arguments, cause):
    with pytest.raises(cspbench.InputError, match=cause):
        cspbench.solve(**{"instance": random_instance(0), "method": "fh", **arguments})
