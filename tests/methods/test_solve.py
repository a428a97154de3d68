from dataclasses import replace

import pytest

import cspbench
from tests.oracle import optimum, random_instance


@pytest.mark.parametrize(
    ("method", "solver"), [("CSP-Priced", "auto"), ("fh-x", "SCIP"), ("compact", "gurobi")]
)
def test_solve_touches_no_file_and_prints_nothing(tmp_path, monkeypatch, capfd, method, solver):
    monkeypatch.chdir(tmp_path)
    instance = random_instance(0, n=7, k=1)
    result = cspbench.solve(instance, method, time_limit=3600, solver=solver, seed=3)
    assert (result.status, result.seed, result.time_limit) == ("optimal", 3, 3600)
    assert result.lb == result.ub == optimum(instance)
    assert capfd.readouterr() == ("", "")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"instance": "eil51"}, "takes an Instance"),
        ({"method": "pricd"}, "did you mean 'priced'"),
        ({"method": 7}, "must be a name"),
        ({"time_limit": 0}, "positive number"),
        ({"time_limit": float("nan")}, "positive number"),
        ({"time_limit": "60"}, "positive number"),
        ({"solver": "cplex"}, "unknown solver"),
        ({"seed": 1.5}, "whole number"),
        ({"threads": 0}, "whole number from 1"),
        ({"certify": True}, "writes no certificate"),
    ],
)
def test_wrong_arguments_are_refused(arguments, cause):
    with pytest.raises(cspbench.InputError, match=cause):
        cspbench.solve(**{"instance": random_instance(0), "method": "fh", **arguments})


@pytest.mark.parametrize("method", ["i", "fvp", "fh", "fvp-x", "fh-x", "exact"])
def test_a_method_for_the_plain_problem_refuses_a_general_instance(lab, method):
    instance = replace(random_instance(0), required=(1,))
    with pytest.raises(cspbench.InputError, match=r"only the plain .* has required vertices; use"):
        cspbench.solve(instance, method)


def test_a_plugin_may_declare_that_it_is_general_and_parallel(lab):
    instance = replace(random_instance(0), required=(1,))
    result = cspbench.solve(instance, "counts_threads", threads=3)
    assert (result.status, result.threads, result.nodes) == ("feasible", 3, 3)


def test_a_method_that_has_one_thread_says_so(lab):
    with pytest.warns(UserWarning, match="everything runs on one thread, not 2"):
        assert cspbench.solve(random_instance(0), "everything", threads=2).threads == 1
